// Scatters the charges, runs the earlier stages of the method, and checks the field that results.
#pragma once

#include <cmath>

#include "../common/study.hpp"
#include "cells.h"

inline Cell *buildCell(Random &random, Complex centre, double half, size_t nodes) {
  if (nodes < 5) {
    auto *leaf = create<Leaf>(centre, half);
    leaf->count = random_between(&random, 1, Leaf::Capacity);
    for (int i = 0; i < leaf->count; i++) {
      Complex offset{2 * random_unit(&random) - 1, 2 * random_unit(&random) - 1};
      Particle &particle = leaf->particles[i];
      particle.position = centre + offset * half;
      particle.charge = random_unit(&random) - 0.5;
      add(leaf->multipole, shiftMultipole({Complex{particle.charge, 0}}, particle.position - centre));
    }
    return leaf;
  }
  auto *branch = create<Branch>(centre, half);
  size_t total = heap.nodes + nodes - 1;
  for (int i = 0; i < 4; i++) {
    Complex offset = Complex{i & 1 ? 0.5 : -0.5, i & 2 ? 0.5 : -0.5} * half;
    branch->quadrants[i] = buildCell(random, centre + offset, half / 2, (total - heap.nodes) / (4 - i));
    add(branch->multipole, shiftMultipole(branch->quadrants[i]->multipole, offset));
  }
  return branch;
}

inline Complex directField(const Particle &target, const Leaf &source) {
  Complex field;
  for (int i = 0; i < source.count; i++) {
    const Particle &other = source.particles[i];
    if (&other != &target) field += (target.position - other.position).inverse() * other.charge;
  }
  return field;
}

// Accounts for the field of `source` in `target`: by a series if they are far apart, else directly.
inline void interact(Cell &target, const Cell &source) {
  Complex offset = target.centre - source.centre;
  double reach = 1.9 * (target.half + source.half);
  if (offset.norm() > reach * reach) {
    add(target.incoming, toLocal(source.multipole, offset));
  } else if (!target.isLeaf() && (source.isLeaf() || target.half >= source.half)) {
    for (Cell *quadrant : static_cast<Branch &>(target).quadrants) {
      if (source.isLeaf())
        interact(*quadrant, source);
      else
        for (const Cell *other : static_cast<const Branch &>(source).quadrants) interact(*quadrant, *other);
    }
  } else if (!source.isLeaf()) {
    for (const Cell *quadrant : static_cast<const Branch &>(source).quadrants) interact(target, *quadrant);
  } else {
    auto &leaf = static_cast<Leaf &>(target);
    for (int i = 0; i < leaf.count; i++)
      leaf.particles[i].near += directField(leaf.particles[i], static_cast<const Leaf &>(source));
  }
}

template <class Visit> void forEachCell(const Cell &cell, Visit &&visit) {
  visit(cell);
  if (!cell.isLeaf())
    for (const Cell *quadrant : static_cast<const Branch &>(cell).quadrants) forEachCell(*quadrant, visit);
}

// Compares one particle's field with the sum over all the others.
inline void checkAccuracy(const Cell &root) {
  const Cell *cell = &root;
  for (int i = 0; !cell->isLeaf(); i++) cell = static_cast<const Branch *>(cell)->quadrants[i % 4];
  const Particle &probe = static_cast<const Leaf *>(cell)->particles[0];
  Complex exact;
  double scale = 0;
  forEachCell(root, [&](const Cell &source) {
    if (!source.isLeaf()) return;
    Complex part = directField(probe, static_cast<const Leaf &>(source));
    exact += part;
    scale += part.norm();
  });
  if (std::sqrt((probe.field - exact).norm()) <= 0.01 * std::sqrt(scale)) return;
  fputs("the field differs from the direct sum by more than 1%\n", stderr);
  exit(1);
}

inline uint64_t checksum(const Cell *root) {
  checkAccuracy(*root);
  uint64_t sum = 0;
  auto note = [&](Complex value) { sum = mix_real(mix_real(sum, value.re), value.im); };
  forEachCell(*root, [&](const Cell &cell) {
    for (Complex term : cell.local) note(term);
    if (cell.isLeaf())
      for (const Particle &particle : static_cast<const Leaf &>(cell).particles) note(particle.field);
  });
  return sum;
}

template <class Run> int runStudy(int argc, char **argv, Run run) {
  static const char *const kinds[] = {"uniform", nullptr};
  Study study = study_begin(argc, argv, kinds);
  auto build = [&] {
    Random random{4};
    Cell *root = buildCell(random, {}, 1, study.nodes);
    interact(*root, *root);
    return root;
  };
  return measure(study, build, run, checksum);
}

// A quadtree of charged particles, and the two downward passes of the fast multipole method.
#pragma once

#include <grafter.h>

#include "expansion.h"

struct Particle {
  Complex position;
  double charge = 0;
  Complex near;  // The field of the particles that are too close for a series.
  Complex field; // The result.
};

struct GRAFTER_TREE Cell {
  Complex centre;
  double half;
  Series multipole; // The field of this cell's particles, far away.
  Series incoming;  // The field of the cells that are far from this one but not from its parent.
  Series local;     // The field of all far cells.

  Cell(Complex centre, double half) : centre(centre), half(half) {}
  virtual ~Cell() = default;
  GRAFTER_TRAVERSAL virtual void passDown(const Series &outer, Complex outerCentre) = 0;
  GRAFTER_TRAVERSAL virtual void evaluate() = 0;
  virtual bool isLeaf() const = 0;

  void inherit(const Series &outer, Complex outerCentre) {
    Series sum = shiftLocal(outer, centre - outerCentre);
    add(sum, incoming);
    local = sum;
  }
};

struct Branch final : Cell {
  GRAFTER_CHILD Cell *quadrants[4] = {};

  explicit Branch(Complex centre = {}, double half = 0) : Cell(centre, half) {}
  ~Branch() override {
    for (Cell *quadrant : quadrants) delete quadrant;
  }

  void passDown(const Series &outer, Complex outerCentre) override {
    inherit(outer, outerCentre);
    for (Cell *quadrant : quadrants) quadrant->passDown(local, centre);
  }

  void evaluate() override {
    for (Cell *quadrant : quadrants) quadrant->evaluate();
  }

  bool isLeaf() const override { return false; }
};

struct Leaf final : Cell {
  static constexpr int Capacity = 3;

  int count = 0;
  Particle particles[Capacity];

  using Cell::Cell;

  void passDown(const Series &outer, Complex outerCentre) override { inherit(outer, outerCentre); }

  void evaluate() override {
    for (int i = 0; i < count; i++) {
      Particle &particle = particles[i];
      particle.field = particle.near + evaluateLocal(local, particle.position - centre);
    }
  }

  bool isLeaf() const override { return true; }
};

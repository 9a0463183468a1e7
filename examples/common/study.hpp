// The C++ studies' way to allocate nodes and to time their passes.
#pragma once

#include <new>
#include <utility>

#include "study.h"

// `new T(...)`, in the allocation order that the command line asks for.
template <class T, class... Arguments> T *create(Arguments &&...arguments) {
  static_assert(sizeof(T) <= HEAP_LARGEST_NODE);
  return new (heap_node(sizeof(T))) T(std::forward<Arguments>(arguments)...);
}

// Links a cell to the end of a list and moves `tail` past it.
template <class List, class Cell> Cell *append(List **&tail, Cell *cell) {
  *tail = cell;
  tail = &cell->next;
  return cell;
}

// Times `run` on one tree again and again.
template <class Build, class Run, class Checksum> int measure(Study study, Build build, Run run, Checksum checksum) {
  heap_start_tree();
  auto *tree = build();
  while (study.done < study.repeats) {
    study_start_repeat(&study);
    run(tree);
    study_stop_repeat(&study);
  }
  return study_end(&study, tree, checksum(tree));
}

// Times `run` on a fresh tree for each repeat, for passes that rewrite it.
template <class Build, class Run, class Checksum>
int measureRewrite(Study study, Build build, Run run, Checksum checksum) {
  decltype(build()) tree = nullptr;
  while (study.done < study.repeats) {
    delete tree;
    heap_start_tree();
    tree = build();
    study_start_repeat(&study);
    run(tree);
    study_stop_repeat(&study);
  }
  return study_end(&study, tree, checksum(tree));
}

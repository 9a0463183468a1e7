/* Builds a lumpy cloud of bodies, and times steps of its simulation. */
#pragma once

#include "../common/study.h"
#include "octree.h"

static float random_signed(Random *random) { return (float)(2 * random_unit(random) - 1); }

static Vector random_vector(Random *random, float reach) {
  Vector v;
  v.x = random_signed(random) * reach;
  v.y = random_signed(random) * reach;
  v.z = random_signed(random) * reach;
  return v;
}

static void add_bodies(Random *random, Node *leaf) {
  leaf->body_count = random_between(random, 1, LEAF_CAPACITY);
  leaf->bodies = heap_data(leaf->body_count * sizeof(Body));
  for (int i = 0; i < leaf->body_count; i++) {
    Body *body = &leaf->bodies[i];
    body->position = vector_add(leaf->centre, random_vector(random, leaf->half));
    body->velocity = random_vector(random, leaf->half);
    body->mass = 1.5f + random_signed(random);
    body->radius = leaf->half / 16;
  }
}

static Node *build_cell(Random *random, Vector centre, float half, size_t nodes) {
  Node *node = heap_node(sizeof *node);
  *node = (Node){.centre = centre, .half = half};
  if (nodes == 1) {
    add_bodies(random, node);
    return node;
  }

  size_t left = nodes - 1, occupied = random_between(random, 2, 6);
  if (occupied > left) occupied = left;
  for (int i = 0; i < OCTANTS; i++) {
    if (random_below(random, OCTANTS - i) >= occupied) continue;
    /* At least one node for each octant, and up to twice an even share of the rest. */
    size_t share = occupied == 1 ? left : 1 + random_below(random, 2 * (left - occupied) / occupied + 1);
    Vector corner = {i & 1 ? 1 : -1, i & 2 ? 1 : -1, i & 4 ? 1 : -1};
    node->children[i] = build_cell(random, vector_add(centre, vector_scale(corner, half / 2)), half / 2, share);
    left -= share;
    occupied--;
  }
  return node;
}

static uint64_t mix_vector(uint64_t sum, Vector v) { return mix_real(mix_real(mix_real(sum, v.x), v.y), v.z); }

static uint64_t mix_box(uint64_t sum, Box box) { return mix_vector(mix_vector(sum, box.low), box.high); }

static uint64_t mix_report(uint64_t sum, Report report) {
  sum = mix_real(mix_vector(mix_box(sum, report.bounds), report.mass.moment), report.mass.total);
  return mix(mix_real(sum, report.energy), report.strays);
}

static uint64_t mix_tree(uint64_t sum, const Node *node) {
  if (!node) return sum;
  sum = mix_real(mix_vector(mix_box(sum, node->bounds), node->centre_of_mass), node->mass);
  for (int i = 0; i < node->body_count; i++)
    sum = mix_vector(mix_vector(sum, node->bodies[i].position), node->bodies[i].velocity);
  for (int i = 0; i < OCTANTS; i++) sum = mix_tree(sum, node->children[i]);
  return sum;
}

static int run_study(int argc, char **argv, Report (*step)(Node *, const World *)) {
  static const char *const kinds[] = {"cloud", NULL};
  Study study = study_begin(argc, argv, kinds);
  const Vector origin = {0, 0, 0};
  const float half = 1000;
  const World world = {box_around(origin, half), {0, 0, -9.81f}, 1.0f / 1024};

  Random random = {6};
  heap_start_tree();
  Node *root = build_cell(&random, origin, half, study.nodes);
  uint64_t sum = 0;
  while (study.done < study.repeats) {
    study_start_repeat(&study);
    Report report = step(root, &world);
    study_stop_repeat(&study);
    sum = mix_report(sum, report);
  }
  return study_end(&study, root, mix_tree(sum, root));
}

/* The five passes of one simulation step. */
#pragma once

#include "octree.h"

GRAFTER_TRAVERSAL static void advance(Node *node, const World *world) {
  for (int i = 0; i < node->body_count; i++) body_advance(&node->bodies[i], world);
  for (int i = 0; i < OCTANTS; i++)
    if (node->children[i]) advance(node->children[i], world);
}

/* Updates the boxes that collision queries use. */
GRAFTER_TRAVERSAL static Box refit(Node *node) {
  Box bounds = box_empty();
  for (int i = 0; i < node->body_count; i++)
    bounds = box_join(bounds, box_around(node->bodies[i].position, node->bodies[i].radius));
  for (int i = 0; i < OCTANTS; i++)
    if (node->children[i]) bounds = box_join(bounds, refit(node->children[i]));
  node->bounds = bounds;
  return bounds;
}

/* Updates the summaries that a Barnes-Hut force calculation uses. */
GRAFTER_TRAVERSAL static Mass weigh(Node *node) {
  Mass mass = {{0, 0, 0}, 0};
  for (int i = 0; i < node->body_count; i++) mass = mass_add(mass, body_mass(&node->bodies[i]));
  for (int i = 0; i < OCTANTS; i++) {
    Node *child = node->children[i];
    if (!child) continue;
    mass = mass_add(mass, weigh(child));
  }
  node->mass = mass.total;
  node->centre_of_mass = vector_scale(mass.moment, 1 / mass.total);
  return mass;
}

GRAFTER_TRAVERSAL static double kinetic_energy(const Node *node) {
  double energy = 0;
  for (int i = 0; i < node->body_count; i++) energy += body_energy(&node->bodies[i]);
  for (int i = 0; i < OCTANTS; i++)
    if (node->children[i]) energy += kinetic_energy(node->children[i]);
  return energy;
}

/* Bodies that have left their cells. When there are many, the tree is due to be rebuilt. */
GRAFTER_TRAVERSAL static int count_strays(const Node *node) {
  int strays = 0;
  for (int i = 0; i < node->body_count; i++)
    strays += !box_contains(box_around(node->centre, node->half), node->bodies[i].position);
  for (int i = 0; i < OCTANTS; i++)
    if (node->children[i]) strays += count_strays(node->children[i]);
  return strays;
}

/* An octree of moving bodies. Empty octants are null, and only leaves hold bodies. */
#pragma once

#include <grafter.h>

#include "geometry.h"

enum { OCTANTS = 8, LEAF_CAPACITY = 3 };

typedef struct {
  Vector position, velocity;
  float mass, radius;
} Body;

typedef struct {
  Vector moment; /* The sum of position times mass. */
  float total;
} Mass;

typedef struct GRAFTER_TREE Node {
  Vector centre;
  float half;
  int body_count;
  GRAFTER_OWNED Body *bodies;
  Box bounds; /* Around the bodies, which may have strayed from the cell. */
  Vector centre_of_mass;
  float mass;
  GRAFTER_CHILD struct Node *children[OCTANTS];
} Node;

typedef struct {
  Box walls;
  Vector gravity;
  float step;
} World;

/* What one step of the simulation reports. */
typedef struct {
  Box bounds;
  Mass mass;
  double energy;
  int strays;
} Report;

static inline float bounce(float position, float velocity, float low, float high) {
  return (position < low && velocity < 0) || (position > high && velocity > 0) ? -velocity : velocity;
}

static inline void body_advance(Body *body, const World *world) {
  Vector p = body->position, v = vector_add(body->velocity, vector_scale(world->gravity, world->step));
  v.x = bounce(p.x, v.x, world->walls.low.x, world->walls.high.x);
  v.y = bounce(p.y, v.y, world->walls.low.y, world->walls.high.y);
  v.z = bounce(p.z, v.z, world->walls.low.z, world->walls.high.z);
  body->velocity = v;
  body->position = vector_add(p, vector_scale(v, world->step));
}

static inline float body_energy(const Body *body) {
  return 0.5f * body->mass * vector_dot(body->velocity, body->velocity);
}

static inline Mass body_mass(const Body *body) { return (Mass){vector_scale(body->position, body->mass), body->mass}; }

static inline Mass mass_add(Mass a, Mass b) { return (Mass){vector_add(a.moment, b.moment), a.total + b.total}; }

/* Vectors and axis-aligned boxes. */
#pragma once

#include <float.h>
#include <stdbool.h>

typedef struct {
  float x, y, z;
} Vector;

typedef struct {
  Vector low, high;
} Box;

static inline float smaller(float a, float b) { return a < b ? a : b; }

static inline float larger(float a, float b) { return a > b ? a : b; }

static inline Vector vector_add(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y, a.z + b.z}; }

static inline Vector vector_scale(Vector v, float factor) { return (Vector){v.x * factor, v.y * factor, v.z * factor}; }

static inline float vector_dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static inline Box box_empty(void) { return (Box){{FLT_MAX, FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX, -FLT_MAX}}; }

static inline Box box_around(Vector centre, float half) {
  return (Box){{centre.x - half, centre.y - half, centre.z - half},
               {centre.x + half, centre.y + half, centre.z + half}};
}

static inline Box box_join(Box a, Box b) {
  return (Box){{smaller(a.low.x, b.low.x), smaller(a.low.y, b.low.y), smaller(a.low.z, b.low.z)},
               {larger(a.high.x, b.high.x), larger(a.high.y, b.high.y), larger(a.high.z, b.high.z)}};
}

static inline bool box_contains(Box box, Vector point) {
  return box.low.x <= point.x && point.x <= box.high.x && box.low.y <= point.y && point.y <= box.high.y &&
         box.low.z <= point.z && point.z <= box.high.z;
}

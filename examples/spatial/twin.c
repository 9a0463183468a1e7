/* The five passes manually fused into one walk: coordinates in vector registers, leaves inlined,
   and the children gathered without branches and prefetched. */
#define _DEFAULT_SOURCE

#include "cloud.h"

#define INLINE static inline __attribute__((always_inline))

typedef float Floats __attribute__((vector_size(16)));
typedef int Masks __attribute__((vector_size(16)));

/* The fourth lane of `mass` is the total. In the other vectors it is unused. */
typedef struct {
  Floats low, high, mass;
  double energy;
} Sums;

typedef struct {
  Floats low, high, kick;
  float step;
  int strays;
} Walk;

INLINE Floats widen(Vector v) { return (Floats){v.x, v.y, v.z, 0}; }

INLINE Vector narrow(Floats v) { return (Vector){v[0], v[1], v[2]}; }

INLINE Floats lowest(Floats a, Floats b) {
  return (Floats){smaller(a[0], b[0]), smaller(a[1], b[1]), smaller(a[2], b[2]), smaller(a[3], b[3])};
}

INLINE Floats highest(Floats a, Floats b) {
  return (Floats){larger(a[0], b[0]), larger(a[1], b[1]), larger(a[2], b[2]), larger(a[3], b[3])};
}

INLINE Sums no_sums(void) { return (Sums){widen(box_empty().low), widen(box_empty().high), {0}, 0}; }

INLINE void store(Node *node, Sums sums) {
  node->bounds = (Box){narrow(sums.low), narrow(sums.high)};
  node->centre_of_mass = narrow(sums.mass * (1 / sums.mass[3]));
  node->mass = sums.mass[3];
}

INLINE Sums visit_leaf(Node *restrict leaf, Walk *restrict walk) {
  Sums sums = no_sums();
  const Floats low = widen(leaf->centre) - leaf->half, high = widen(leaf->centre) + leaf->half;
  for (Body *body = leaf->bodies, *end = body + leaf->body_count; body != end; body++) {
    Floats p = widen(body->position), v = widen(body->velocity) + walk->kick;
    Masks turn = ((p < walk->low) & (v < 0)) | ((p > walk->high) & (v > 0));
    v = (Floats)((Masks)v ^ (turn & INT32_MIN));
    p += v * walk->step;
    body->position = narrow(p);
    body->velocity = narrow(v);

    sums.low = lowest(sums.low, p - body->radius);
    sums.high = highest(sums.high, p + body->radius);
    sums.mass += (Floats){p[0], p[1], p[2], 1} * body->mass;
    Floats squares = v * v;
    sums.energy += 0.5f * body->mass * (squares[0] + squares[1] + squares[2]);
    walk->strays += !__builtin_reduce_and((low <= p) & (p <= high));
  }
  store(leaf, sums);
  return sums;
}

static Sums visit_inner(Node *node, Walk *walk) {
  Node *children[OCTANTS];
  int count = 0;
  for (int i = 0; i < OCTANTS; i++) {
    children[count] = node->children[i];
    count += node->children[i] != NULL;
  }
  for (int i = 0; i < count; i++) {
    __builtin_prefetch(children[i]);
    __builtin_prefetch(children[i]->children);
    __builtin_prefetch(&children[i]->children[OCTANTS - 1]);
  }

  Sums sums = no_sums();
  for (int i = 0; i < count; i++) {
    __builtin_prefetch(children[i + (i + 1 < count)]->bodies);
    Sums part = children[i]->body_count ? visit_leaf(children[i], walk) : visit_inner(children[i], walk);
    sums = (Sums){lowest(sums.low, part.low), highest(sums.high, part.high), sums.mass + part.mass,
                  sums.energy + part.energy};
  }
  store(node, sums);
  return sums;
}

__attribute__((noinline)) static Report step(Node *root, const World *world) {
  Walk walk = {widen(world->walls.low), widen(world->walls.high), widen(world->gravity) * world->step, world->step, 0};
  Sums sums = root->body_count ? visit_leaf(root, &walk) : visit_inner(root, &walk);
  return (Report){root->bounds, {narrow(sums.mass), sums.mass[3]}, sums.energy, walk.strays};
}

int main(int argc, char **argv) { return run_study(argc, argv, step); }

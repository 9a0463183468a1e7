// Trees as C programs hold them.
// RUN: %S/Inputs/run-cases %grafter %s -O1 -O3 '-Os -g'
#include "cases.h"
#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define NEW(type) ((type *)calloc(1, sizeof(type)))
#define OUT_OF_LINE __attribute__((noinline))
#define unlikely(condition) __builtin_expect(!!(condition), 0)

typedef struct {
  float x, y, z;
} Vector;

typedef struct GRAFTER_TREE Cell {
  struct Cell *parent;
  GRAFTER_CHILD struct Cell *kids[4];
  GRAFTER_OWNED float *samples;
  GRAFTER_OWNED char *label;
  size_t used, room;
  unsigned value, trail, dirty : 1, level : 5;
  Vector centre;
  float matrix[16];
  char path[32];
} Cell;

OUT_OF_LINE static Cell *grow_cells(Cell *parent, int depth) {
  Cell *cell = NEW(Cell);
  cell->parent = parent, cell->value = draw();
  for (int i = 0; depth && i < 4; i++)
    cell->kids[i] = i == 2 && draw() % 2 ? NULL : grow_cells(cell, depth - 1);
  return cell;
}

#define CELLS(name, first, second)                                                                                     \
  GRAFTER_TRAVERSAL static void first_##name(Cell *cell) {                                                             \
    if (unlikely(!cell))                                                                                               \
      return;                                                                                                          \
    visit(1);                                                                                                          \
    first;                                                                                                             \
    for (int i = 0; i < 4; i++)                                                                                        \
      first_##name(cell->kids[i]);                                                                                     \
  }                                                                                                                    \
  GRAFTER_TRAVERSAL static unsigned second_##name(unsigned trail, Cell *cell) {                                        \
    visit(2);                                                                                                          \
    second;                                                                                                            \
    for (unsigned char i = 0; i < 4; i++)                                                                              \
      if (cell->kids[i])                                                                                               \
        trail = second_##name(trail, cell->kids[i]);                                                                   \
    return mix(trail, cell->trail);                                                                                    \
  }                                                                                                                    \
  CASE(name) {                                                                                                         \
    Cell *root = grow_cells(NULL, 4);                                                                                  \
    first_##name(root);                                                                                                \
    return second_##name(0, root);                                                                                     \
  }

static void append(Cell *cell, float sample) {
  if (cell->used == cell->room) {
    cell->samples = realloc(cell->samples, (cell->room = 2 * cell->room + 1) * sizeof(float));
    if (!cell->samples) {
      fprintf(stderr, "out of memory\n");
      abort();
    }
  }
  cell->samples[cell->used++] = sample;
}
OUT_OF_LINE static void translate(float *matrix, const Vector *by) {
  for (int i = 0; i < 16; i++)
    matrix[i] = i % 5 ? by->x : by->y;
}
static Vector scaled(Vector vector, float by) { return (Vector){vector.x * by, vector.y * by, vector.z * by}; }

CELLS(Reallocating, append(cell, cell->value); append(cell, 2), cell->trail = cell->samples[0] + cell->used)
CELLS(Labels, free(cell->label); cell->label = strdup("cell"); cell->label[0] = toupper(cell->label[0]),
      cell->trail = strlen(cell->label) + isdigit(cell->label[1]) + strtol(cell->label, NULL, 16))
CELLS(Paths, snprintf(cell->path, sizeof cell->path, "%.9s/%u", cell->parent ? cell->parent->path : "", cell->value),
      cell->trail = strlen(cell->path))
CELLS(Matrices, cell->centre = scaled((Vector){1, 2, 3}, cell->value); translate(cell->matrix, &cell->centre),
      cell->trail = cell->matrix[5] + sqrtf(cell->centre.z))
CELLS(StructFromParent, if (cell->parent) cell->centre = scaled(cell->parent->centre, 2); cell->centre.x += 1,
      cell->trail = cell->centre.x)
CELLS(BitFields, cell->dirty = 0; cell->level = cell->parent ? cell->parent->level + 1 : 0, cell->trail = cell->value)

typedef struct Expr Expr;
struct GRAFTER_TREE Expr {
  enum { NUMBER, NEGATE, ADD, MULTIPLY, CALL } kind;
  union {
    long number;
    struct {
      GRAFTER_CHILD Expr *operand;
    } unary;
    struct {
      GRAFTER_CHILD Expr *left, *right;
    } binary;
    struct {
      uint8_t count;
      GRAFTER_CHILD Expr **arguments;
    } call;
  } as;
  unsigned value;
};

OUT_OF_LINE static Expr *grow_expression(int depth) {
  Expr *expr = NEW(Expr);
  expr->kind = depth ? 1 + draw() % 4 : NUMBER;
  if (expr->kind == NUMBER)
    expr->as.number = draw();
  else if (expr->kind == NEGATE)
    expr->as.unary.operand = grow_expression(depth - 1);
  else if (expr->kind != CALL)
    expr->as.binary.left = grow_expression(depth - 1), expr->as.binary.right = grow_expression(depth - 1);
  else
    for (expr->as.call.arguments = malloc(3 * sizeof expr); expr->as.call.count < 3;)
      expr->as.call.arguments[expr->as.call.count++] = grow_expression(depth - 1);
  return expr;
}

GRAFTER_TRAVERSAL static unsigned evaluate(Expr *expr) {
  visit(1);
  switch (expr->kind) {
  case NUMBER:
    return expr->value = expr->as.number;
  case NEGATE:
    return expr->value = -evaluate(expr->as.unary.operand);
  case ADD:
    return expr->value = evaluate(expr->as.binary.left) + evaluate(expr->as.binary.right);
  case MULTIPLY:
    return expr->value = evaluate(expr->as.binary.left) * evaluate(expr->as.binary.right);
  case CALL:
    for (uint8_t i = 0; i < expr->as.call.count; i++)
      expr->value += evaluate(expr->as.call.arguments[i]);
    return expr->value;
  }
  assert(!"a known kind");
  return 0;
}

struct Emitter {
  unsigned *code;
  size_t length;
};

GRAFTER_TRAVERSAL static void fold(const Expr *expr, unsigned *trail) {
  visit(2);
  if (expr->kind == ADD || expr->kind == MULTIPLY)
    fold(expr->as.binary.left, trail), fold(expr->as.binary.right, trail);
  else if (expr->kind == NEGATE)
    fold(expr->as.unary.operand, trail);
  else if (expr->kind == CALL)
    for (int i = 0; i < expr->as.call.count; i++)
      fold(expr->as.call.arguments[i], trail);
  *trail = mix(*trail, expr->value);
}

CASE(TaggedUnion) {
  Expr *root = grow_expression(8);
  unsigned trail = 0, value = evaluate(root);
  fold(root, &trail);
  return mix(value, trail);
}

struct GRAFTER_TREE Item {
  unsigned value, slot;
  int count;
  GRAFTER_CHILD struct Item *kids[];
};

OUT_OF_LINE static struct Item *grow_items(int depth) {
  struct Item *item = calloc(1, sizeof *item + 3 * sizeof item);
  for (item->value = draw(); depth && item->count < 3;)
    item->kids[item->count++] = grow_items(depth - 1);
  return item;
}
GRAFTER_TRAVERSAL static void total(struct Item *item) {
  visit(1);
  for (int i = 0; i < item->count; i++)
    total(item->kids[i]), item->value += item->kids[i]->value;
}
GRAFTER_TRAVERSAL static void emit(struct Item *item, struct Emitter *out) {
  visit(2);
  for (struct Item **kid = item->kids; kid != item->kids + item->count; kid++)
    emit(*kid, out);
  out->code[item->slot = out->length++] = item->value;
}
GRAFTER_TRAVERSAL static unsigned *flatten(struct Item *item, unsigned *out) {
  visit(2);
  for (int i = 0; i < item->count; i++)
    out = flatten(item->kids[i], out);
  *out = item->value;
  return out + 1;
}
CASE(BufferInContext) {
  struct Item *root = grow_items(4);
  unsigned code[128];
  struct Emitter out = {code, 0};
  total(root);
  emit(root, &out);
  return code[out.length - 2];
}
CASE(BufferOnTheHeap) {
  struct Item *root = grow_items(4);
  struct Emitter out = {malloc(128 * sizeof(unsigned)), 0};
  total(root);
  emit(root, &out);
  return out.code[out.length - 2];
}
CASE(MovingCursor) {
  struct Item *root = grow_items(4);
  unsigned code[128];
  total(root);
  return flatten(root, code)[-2];
}

struct GRAFTER_TREE Link {
  unsigned value, offset;
  struct Link *previous;
  GRAFTER_CHILD struct Link *first, *next;
};
OUT_OF_LINE static struct Link *grow_links(struct Link *previous, int depth, int count) {
  if (!depth || !count)
    return NULL;
  struct Link *link = NEW(struct Link);
  link->value = draw(), link->previous = previous;
  link->first = grow_links(NULL, depth - 1, 3), link->next = grow_links(link, depth, count - 1);
  return link;
}
GRAFTER_TRAVERSAL static void raise_list(struct Link *link) {
  for (; link; link = link->next)
    visit(1), raise_list(link->first), link->offset = link->previous ? link->previous->offset + link->value : 0;
}
GRAFTER_TRAVERSAL static unsigned fold_list(const struct Link *link) {
  unsigned trail = 0;
  while (link) {
    visit(2), trail = mix(trail, fold_list(link->first)) + link->value;
    link = link->next;
  }
  return trail;
}
CASE(LoopOverOwnSiblings) {
  struct Link *root = grow_links(NULL, 5, 3);
  raise_list(root);
  return fold_list(root);
}

// Inheritance by a first member.
struct GRAFTER_TREE Shape {
  bool is_group;
  unsigned area;
};
struct Group {
  struct Shape base;
  struct {
    GRAFTER_CHILD struct Shape **items;
    unsigned length;
  } members;
};
OUT_OF_LINE static struct Shape *grow_shapes(int depth) {
  struct Group *group = NEW(struct Group);
  group->base = (struct Shape){depth > 0, draw()}, group->members.items = malloc(3 * sizeof group);
  while (depth && group->members.length < 3)
    group->members.items[group->members.length++] = grow_shapes(depth - 1);
  return &group->base;
}
#define SHAPES(name, pass)                                                                                             \
  GRAFTER_TRAVERSAL static int name(struct Shape *shape, unsigned *trail) {                                            \
    struct Group *group = (struct Group *)shape;                                                                       \
    int status = 0;                                                                                                    \
    visit(pass);                                                                                                       \
    if (!shape->is_group)                                                                                              \
      goto done;                                                                                                       \
    for (unsigned i = 0; i < group->members.length; i++)                                                               \
      if ((status = name(group->members.items[i], trail)) != 0)                                                        \
        return status;                                                                                                 \
  done:                                                                                                                \
    *trail = mix(*trail, shape->area++);                                                                               \
    return shape->area > 1000 ? -1 : status;                                                                           \
  }
SHAPES(check_shapes, 1)
SHAPES(count_shapes, 2)
CASE(ErrorCodes) {
  struct Shape *root = grow_shapes(4);
  unsigned first = 0, second = 0;
  int status = check_shapes(root, &first);
  status |= count_shapes(root, &second);
  return mix(first, second) + status;
}

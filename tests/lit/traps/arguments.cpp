// Arguments that look separate, but lead to the same memory.
// RUN: %S/../idioms/Inputs/run-cases %grafter %s -O2
#include "trees.h"
#include <cstring>
#include <memory>
#include <string>
#include <vector>

#define OUT_OF_LINE __attribute__((noinline))
#define BOTH(call) (left ? left->call : void()), (right ? right->call : void())

using Cells = std::vector<long>;
struct Owner {
  std::unique_ptr<long> cell = std::make_unique<long>();
};
struct Link {
  long *cell;
};
static long global, *global_view;
static Cells global_cells(1);

static long &cell_of(long &cell) { return cell; }
static long &cell_of(Cells &cells) { return cells[0]; }
static long &cell_of(Owner &owner) { return *owner.cell; }
static long &cell_of(Link &link) { return *link.cell; }
static long &cell_of(Owner *&owner) { return *owner->cell; }

// Writes are made on the way up and reads on the way down, so that a missed dependence shows.
struct GRAFTER_TREE Node {
  DATA;
  GRAFTER_CHILD Node *left = nullptr, *right = nullptr;
  Cells own = Cells(1);
  long *view = &global;

  GRAFTER_TRAVERSAL void write(auto &to) { BOTH(write(to)), cell_of(to) = cell_of(to) % 1009 * 3 + v; }
  GRAFTER_TRAVERSAL void read(const long &from) { b = from, BOTH(read(from)); }
  GRAFTER_TRAVERSAL void read_global() { b = global, BOTH(read_global()); }
  GRAFTER_TRAVERSAL void read_global_view() { b = *global_view, BOTH(read_global_view()); }
  GRAFTER_TRAVERSAL void read_view() { b = *view, BOTH(read_view()); }
  GRAFTER_TRAVERSAL void read_own() { b = own[0], BOTH(read_own()); }
  GRAFTER_TRAVERSAL void keep(auto &from) { view = &cell_of(from), BOTH(keep(from)); }
  GRAFTER_TRAVERSAL void copy(Link &from) { std::memcpy(&view, &from, sizeof view), BOTH(copy(from)); }
  GRAFTER_TRAVERSAL void lend(Link &to) { to.cell = &own[0], BOTH(lend(to)); }
  GRAFTER_TRAVERSAL void take(Cells &from) { left ? left->take(from) : void(own = std::move(from)); }
  GRAFTER_TRAVERSAL long *find() { return left ? left->find() : &own[0]; }
};

#define CALLS(name, ...)                                                                                               \
  CASE(name) {                                                                                                         \
    Node *root = grow<Node>();                                                                                         \
    long cell = 0;                                                                                                     \
    Cells cells(1), others(1);                                                                                         \
    Owner owner;                                                                                                       \
    __VA_ARGS__;                                                                                                       \
    return digest(root, cell);                                                                                         \
  }

OUT_OF_LINE void host(Node *root, auto &to, long &from) { root->write(to), root->read(from); }
OUT_OF_LINE static void internal_host(Node *root, auto &to, long &from) { root->write(to), root->read(from); }
CALLS(ParameterInVector, host(root, cells, cells[0]))
CALLS(ParameterInOwner, host(root, owner, *owner.cell))
CALLS(ParameterBehindLink, Link link{&cell}; host(root, link, cell))
CALLS(KnownParameterBehindLink, Link link{&cell}; internal_host(root, link, cell))
CALLS(KnownParameterInVector, internal_host(root, global_cells, global_cells[0]))

CALLS(LinkToGlobal, Link link{&global}; root->write(link), root->read_global())
CALLS(LinkToOwner, Owner *link = &owner; root->write(link), root->read(*owner.cell))
CALLS(ViewInGlobal, global_view = &cells[0], root->write(cells), root->read_global_view())
CALLS(ViewKept, root->keep(cells), root->write(cells), root->read_view())
CALLS(LinkKept, Link link{new long()}; root->keep(link), root->write(link), root->read_view())
CALLS(LinkCopied, Link link{&cell}; root->copy(link), root->write(cell), root->read_view())
CALLS(LinkIntoTree, Link link{&cell}; root->lend(link), root->write(link), root->read_own())
CALLS(ResultInTree, root->write(*root->find()), root->read_own())
CALLS(BufferTaken, long &held = cells[0]; root->take(cells), root->write(held), root->read_own())
CALLS(BufferSwapped, long &held = cells[0]; cells.swap(others), root->write(others), root->read(held))
CALLS(OwnerMoved, long &held = *owner.cell; Owner heir = std::move(owner); root->write(heir), root->read(held))
CALLS(RowMoved, std::vector<Cells> rows; long &held = cells[0]; rows.push_back(std::move(cells));
      root->write(rows[0]), root->read(held))
CALLS(GlobalBufferTaken, global_view = &global_cells[0]; Cells heir = std::move(global_cells);
      root->write(heir), root->read_global_view())

OUT_OF_LINE static Cells make_viewed() {
  Cells first(1), second;
  global_view = first.data();
  second = std::move(first);
  if (draw() > 100)
    return first;
  return second;
}
CALLS(BufferFromHelper, Cells made = make_viewed(); root->write(made), root->read_global_view())

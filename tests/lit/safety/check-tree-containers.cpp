// The checking mode follows every kind of child field, through virtual calls, helpers and second bases.
//
// RUN: %grafter c++ -O1 -mllvm -grafter-check-tree -fverify-intermediate-code %s -o checked
// RUN: ./checked none | FileCheck %s
// CHECK: caught
// CHECK: size 16
// CHECK: size 16
//
// RUN: for field in array raw pointers shared owned; do \
// RUN:   not --crash ./checked $field 2>&1 | FileCheck %s --check-prefix=SHARED -DFIELD=Group::$field; \
// RUN: done
// SHARED: a shared child: {{.*}}[[FIELD]] of node
//
// RUN: not --crash ./checked values 2>&1 | FileCheck %s --check-prefix=VALUES
// VALUES: a shared child: Group::pointers of node {{.*}} and Group::values of node
// RUN: not --crash ./checked second-base 2>&1 | FileCheck %s --check-prefix=CYCLE
// CYCLE: a cycle: Labelled::inner of node

#include <grafter.h>
#include <memory>
#include <stdio.h>
#include <string.h>
#include <vector>

struct GRAFTER_TREE Node {
  bool throws = false;
  virtual ~Node() = default;
  GRAFTER_TRAVERSAL virtual int size() {
    if (throws)
      throw 0;
    return 1;
  }
};

struct Label {
  virtual ~Label() = default;
  long text = 0;
};

struct Labelled : Label, Node {
  GRAFTER_CHILD Node *inner = new Node;
  int size() override { return Node::size() + inner->size(); }
};

template <class Range> int size_of_all(Range &range) {
  int sum = 0;
  for (auto &child : range)
    sum += child->size();
  return sum;
}

struct Group : Node {
  GRAFTER_CHILD Node *array[2] = {new Node, new Node};
  GRAFTER_CHILD Node **raw = new Node *[2]{new Node, new Node};
  GRAFTER_CHILD std::vector<Node *> pointers = {new Node, new Node};
  GRAFTER_CHILD std::vector<std::shared_ptr<Node>> shared = {std::make_shared<Node>(), std::make_shared<Node>()};
  GRAFTER_CHILD std::vector<Node> values{3};
  GRAFTER_CHILD std::unique_ptr<Node> owned{new Node};
  GRAFTER_CHILD Labelled embedded;
  GRAFTER_CHILD Node *last = new Node;

  int size() override {
    int sum = 1 + size_of_all(array) + size_of_all(pointers) + size_of_all(shared);
    for (int i = 0; i < 2; ++i)
      sum += raw[i]->size();
    for (Node &child : values)
      sum += child.size();
    sum += owned->size();
    sum += embedded.size();
    return sum + last->size();
  }
};

int main(int, char **argv) {
  auto is = [&](const char *name) { return !strcmp(argv[1], name); };
  Group &group = *new Group;
  if (is("array"))
    group.array[1] = group.array[0];
  if (is("raw"))
    group.raw[1] = group.raw[0];
  if (is("pointers"))
    group.pointers.push_back(group.pointers[0]);
  if (is("shared"))
    group.shared.push_back(group.shared[1]);
  if (is("owned"))
    group.last = group.owned.get();
  if (is("values"))
    group.pointers.push_back(&group.values[2]);
  if (is("second-base")) {
    Labelled *loop = new Labelled;
    group.last = loop->inner = loop;
  }

  // A walk that ends in an exception leaves nothing behind for the next.
  Node *root = &group;
  group.last->throws = is("none");
  try {
    root->size();
  } catch (int) {
    puts("caught");
  }
  group.last->throws = false;
  for (int i = 0; i < 2; ++i)
    printf("size %d\n", root->size());
}

struct Leaf : Node {
  void count() override { size = 1; }
};

Node *make() { return new Box<int>(); }

int run(Node *root) {
  root->count();
  return root->size;
}

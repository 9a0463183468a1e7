// Sums up a made-up file system in three passes. docs/tutorial.md fuses them.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <memory>
#include <vector>

struct Entry {
  std::vector<std::unique_ptr<Entry>> children;
  long id = 0, nameLength = 0, bytes = 0, modified = 0;
  long totalBytes = 0, newest = 0, pathLength = 0;
};

void warn(long id, const char *problem) { std::fprintf(stderr, "entry %ld: %s\n", id, problem); }

void sumBytes(Entry &entry) {
  if (entry.bytes < 0) warn(entry.id, "negative size");
  entry.totalBytes = entry.bytes;
  for (auto &child : entry.children) {
    sumBytes(*child);
    entry.totalBytes += child->totalBytes;
  }
}

void findNewest(Entry &entry) {
  entry.newest = entry.modified;
  for (auto &child : entry.children) {
    findNewest(*child);
    if (child->newest > entry.newest) entry.newest = child->newest;
  }
}

void measurePaths(Entry &entry, long prefix) {
  entry.pathLength = prefix + 1 + entry.nameLength;
  if (entry.pathLength > 4096) warn(entry.id, "path too long");
  for (auto &child : entry.children) measurePaths(*child, entry.pathLength);
}

void summarize(Entry &root) {
  sumBytes(root);
  findNewest(root);
  measurePaths(root, 0);
}

// Files are made in no order, so the entries of a folder lie all over memory.
std::unique_ptr<Entry> makeDisk(long size) {
  auto root = std::make_unique<Entry>();
  std::vector<Entry *> all{root.get()};
  unsigned long random = 1;
  for (long id = 1; id < size; ++id) {
    random = random * 6364136223846793005 + 1442695040888963407;
    auto &siblings = all[(random >> 33) % all.size()]->children;
    Entry &entry = *siblings.emplace_back(std::make_unique<Entry>());
    entry.id = id;
    entry.nameLength = 3 + id % 10;
    entry.bytes = id % 1000;
    entry.modified = id;
    all.push_back(&entry);
  }
  return root;
}

int main() {
  const auto root = makeDisk(1'000'000);
  auto best = std::chrono::duration<double, std::milli>::max();
  for (int run = 0; run < 3; ++run) {
    const auto start = std::chrono::steady_clock::now();
    summarize(*root);
    best = std::min<decltype(best)>(best, std::chrono::steady_clock::now() - start);
  }
  std::printf("%ld bytes, newest %ld, first path %ld\n", root->totalBytes, root->newest, root->children[0]->pathLength);
  std::printf("%.0f ms\n", best.count());
}

// Passes that use helpers, and the containers and strings that a node owns.
// RUN: %S/Inputs/run-cases %grafter %s -O2
#include "trees.h"
#include <algorithm>
#include <array>
#include <bitset>
#include <cassert>
#include <cmath>
#include <cstring>
#include <deque>
#include <list>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>

// The first pass works on its way up, and the second after it.
#define OWNS(Node, members, first, second)                                                                             \
  struct GRAFTER_TREE Node {                                                                                           \
    DATA;                                                                                                              \
    Node *parent = nullptr;                                                                                            \
    GRAFTER_CHILD std::vector<Node *> kids;                                                                            \
    members;                                                                                                           \
    GRAFTER_TRAVERSAL void one() {                                                                                     \
      visit(1);                                                                                                        \
      for (Node *kid : kids)                                                                                           \
        kid->one();                                                                                                    \
      first;                                                                                                           \
    }                                                                                                                  \
    GRAFTER_TRAVERSAL void two() {                                                                                     \
      visit(2);                                                                                                        \
      for (Node *kid : kids)                                                                                           \
        kid->two();                                                                                                    \
      second;                                                                                                          \
    }                                                                                                                  \
  };                                                                                                                   \
  ONE_THEN_TWO(Node)

using std::string, std::vector;
using Numbers = vector<unsigned>;
struct Point {
  float x, y;
};
static unsigned sum(const auto &all) { return std::accumulate(all.begin(), all.end(), 0u); }

OWNS(Gathering, Numbers all,
     all.push_back(v); for (auto *kid : kids) all.insert(all.end(), kid->all.begin(), kid->all.end()),
     b = sum(all))
OWNS(Resizing, Numbers all; Numbers more, all.assign(v % 5, v); all.resize(8); all.reserve(20),
     more = all; more.emplace_back(1); more.erase(more.begin()); b = sum(more); all.clear(); all.shrink_to_fit())
OWNS(Sorting, Numbers all = Numbers({draw(), draw(), draw()}), std::sort(all.begin(), all.end()),
     std::reverse(all.begin(), all.end()); all.erase(std::unique(all.begin(), all.end()), all.end());
     b = all.front() + *std::max_element(all.begin(), all.end()))
OWNS(Scratch, , Numbers own; for (auto *kid : kids) own.push_back(kid->v); a = sum(own),
     Numbers own(3, a); b = sum(own))
OWNS(MovedIn, Numbers all, Numbers own(2, v); own.push_back(1); all = std::move(own), b = sum(all))
OWNS(Records, vector<Point> points, points.push_back({1.f * v, 2}); points.emplace_back(),
     for (const Point &point : points) b += point.x * point.y)
OWNS(Nested, vector<Numbers> rows, rows.resize(2); rows[1].push_back(v), b = rows[1][0])
OWNS(Joining, string text, text = "(" + std::to_string(v); for (auto *kid : kids) text += ' ' + kid->text; text += ")",
     b = text.size() + text.find('1') + (text == "(3)"))
OWNS(Path, string name = "node"; string path, a = name.size(), path = parent ? parent->name + "/" + name : name;
     b = sum(path))
OWNS(TextAndPath, string text; string path, text = std::to_string(v * .5),
     path = parent ? parent->path + "/" : "root"; b = path.size() + text.size())
struct Attribute {
  string name;
  unsigned value;
};
OWNS(Attributes, vector<Attribute> all, all.push_back(Attribute({"width", v})),
     for (auto &attribute : all) b += attribute.name == "width" ? attribute.value : 0)
OWNS(Letters, string text = "some words that do not fit in place",
     for (char &letter : text) letter = toupper(letter); std::replace(text.begin(), text.end(), ' ', '_'),
     b = strlen(text.c_str()) + std::count(text.begin(), text.end(), 'O') + std::hash<string>()(text) % 1)
OWNS(Prefix, string text = "some words"; string start, start = text.substr(0, 4); text.insert(0, "x"),
     b = start.compare("some") + std::string_view(text).starts_with("xs") + text.size())
OWNS(Words, vector<string> words, words.push_back("a rather long first word"); words.emplace_back(v, 'x'),
     for (const string &word : words) b += word.size() + word[0])
OWNS(Formatted, char text[16], snprintf(text, sizeof text, "%u", v), b = atoi(text) + strlen(text))

using Table = std::map<unsigned, unsigned>;
using Hashed = std::unordered_map<unsigned, unsigned>;
using Named = std::map<string, unsigned>;
using HashedNames = std::unordered_map<string, unsigned>;
OWNS(Map, Table table, table[v]++; for (auto *kid : kids) for (auto [key, n] : kid->table) table[key] += n,
     auto found = table.find(7); b = table.size() + (found == table.end() ? 0 : found->second))
OWNS(HashMap, Hashed table, table[v] = 1; table.emplace(3, 4),
     for (auto &entry : table) b += entry.second * table.count(3))
OWNS(MapOfNames, Named table, table["width"] = v; table.emplace("height", 2),
     auto found = table.find("width"); b = table.count("depth") + (found != table.end() ? found->second : 0))
OWNS(HashMapOfNames, HashedNames table, table["width"] = v, b = table["width"] + table.size())
OWNS(Set, std::set<unsigned> seen,
     seen.insert(v); for (auto *kid : kids) seen.insert(kid->seen.begin(), kid->seen.end()),
     b = sum(seen))
OWNS(SetOfNames, std::set<string> seen,
     seen.insert("x"); for (auto *kid : kids) for (auto &name : kid->seen) seen.insert(name + "y"),
     b = seen.size())
static Named global_table;
static Numbers global_log;
OWNS(Globals, , a = ++global_table["nodes"], global_log.push_back(a); b = global_log.size())
OWNS(SetCopied, std::set<unsigned> seen; std::set<unsigned> copy, seen.insert(v), copy = seen; b = sum(copy))
OWNS(Lists, std::list<unsigned> list; std::deque<unsigned> queue, list.push_back(v); queue.push_front(v),
     b = sum(list) + queue[0] + queue.back())

using Either = std::variant<int, float>;
using Four = std::array<unsigned, 4>;
OWNS(Optional, std::optional<unsigned> best, if (v % 2) best = v; else best.reset(),
     b = best.value_or(3) + (best ? *best : 0))
OWNS(Variant, Either value, if (v % 2) value = 1.5f * v; else value = int(v),
     if (auto *real = std::get_if<float>(&value)) b = *real)
OWNS(Cached, std::unique_ptr<Point> cache, cache = std::make_unique<Point>(Point{1.f * v, 1}),
     if (cache) b = cache->x; cache.reset())
OWNS(FixedSize, Four four; std::bitset<64> bits, four.fill(v); bits[v % 64] = true, b = sum(four) + bits.count())
OWNS(SharedStyle, std::shared_ptr<const Point> style = std::make_shared<Point>(), a = style->x + v, b = a + style->y)
OWNS(BitFields, bool dirty : 1 = true; unsigned level : 7 = 0, dirty = false; level = v,
     b = level + dirty + (parent ? parent->v : 0))
OWNS(Mathematics, double real, real = std::hypot(v, 2.) + std::pow(v, .5) + std::lerp(0., 1., .5) + std::gcd(v, 6u),
     assert(std::isfinite(real) && "finite"); b = std::clamp<long>(std::lround(real), 3, 50) + std::max({v, a, 4u}))
OWNS(Swapping, unsigned spare = 1, std::swap(a, spare); std::tie(a, spare) = std::make_pair(spare + v, a),
     b = std::minmax(a, spare).second)
OWNS(Ancestors, , a = v, for (auto *above = parent; above; above = above->parent) b += above->v)
OWNS(ParentByReference, , a = std::max(v, 9u), b = parent ? std::min(parent->v, a) : 0)
OWNS(ParentsChildren, , a = v, if (parent) b = parent->kids.size() + parent->kids[0]->v)
OWNS(CrossLink, const Point *anchor = new Point(); float at, at = anchor->x + v, b = at + anchor->y)

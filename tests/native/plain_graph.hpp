// A graph with the plainest method for each question: the oracle of the native tests.
#pragma once

#include <algorithm>
#include <bit>
#include <functional>
#include <iterator>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "support/hash.hpp"

namespace duckclique::testing {

using Vertices = std::vector<int>;  // ascending
using Joined = std::function<bool(int, int)>;

inline Joined at_random(int percent) {
  return [=](int u, int v) { return std::cmp_less(mix(u * 1000 + v) % 100, percent); };
}

class PlainGraph {
 public:
  // `joined` is asked only about u < v.
  PlainGraph(int size, const Joined& joined) : neighbors(size) {
    for (int u = 0; u < size; u++)
      for (int v = u + 1; v < size; v++)
        if (joined(u, v)) neighbors[u].push_back(v), neighbors[v].push_back(u);
  }

  std::vector<Vertices> neighbors;

  int size() const { return static_cast<int>(neighbors.size()); }

  Vertices common_neighbors(const Vertices& clique) const {
    Vertices common = neighbors[clique[0]];
    for (size_t i = 1; i < clique.size(); i++)
      common = intersection(common.data(), common.size(), neighbors[clique[i]]);
    return common;
  }

  // In ascending order.
  std::vector<Vertices> cliques(size_t k) const {
    std::vector<Vertices> found;
    Vertices clique;
    std::function<void(const Vertices&)> grow = [&](const Vertices& candidates) {
      if (clique.size() == k) return found.push_back(clique);
      for (size_t i = 0; clique.size() + candidates.size() - i >= k; i++) {
        clique.push_back(candidates[i]);
        grow(intersection(candidates.data() + i + 1, candidates.size() - i - 1, neighbors[candidates[i]]));
        clique.pop_back();
      }
    };
    for (int v = 0; v < size(); v++)
      if (!neighbors[v].empty())
        clique = {v}, grow({std::ranges::upper_bound(neighbors[v], v), neighbors[v].end()});
    return found;
  }

  // Of at least `k` vertices; the largest come last.
  std::vector<Vertices> maximal_cliques(size_t k) const {
    std::vector<Vertices> found;
    for (std::vector<Vertices> all; !(all = cliques(k)).empty(); k++)
      std::ranges::copy_if(all, std::back_inserter(found),
                           [&](auto& c) { return common_neighbors(c).empty(); });
    return found;
  }

  // Floods from clique to clique, by swapping one vertex. The largest community comes first.
  std::vector<Vertices> communities(size_t k) const {
    const std::vector<Vertices> all = cliques(k);
    std::set<Vertices> unseen(all.begin(), all.end());
    std::vector<Vertices> found;
    while (!unseen.empty()) {
      std::set<int> members;
      for (std::vector<Vertices> stack{unseen.extract(unseen.begin()).value()}; !stack.empty();) {
        const Vertices clique = std::move(stack.back());
        stack.pop_back();
        members.insert(clique.begin(), clique.end());
        for (int omitted : clique) {
          Vertices face = clique;
          std::erase(face, omitted);
          for (int v : common_neighbors(face)) {
            Vertices next = face;
            next.insert(std::ranges::upper_bound(next, v), v);
            if (unseen.erase(next)) stack.push_back(next);
          }
        }
      }
      found.emplace_back(members.begin(), members.end());
    }
    std::ranges::sort(found,
                      [](auto& a, auto& b) { return a.size() != b.size() ? a.size() > b.size() : a < b; });
    return found;
  }

  // Peels the cliques of k vertices, by the number of cliques of k + 1 that hold each. With k = 1 the levels
  // are core numbers, and with k = 2 they are truss numbers less 2.
  std::map<Vertices, int> peeling_levels(size_t k) const {
    PlainGraph rest = *this;
    std::map<Vertices, int> levels;
    std::vector<Vertices> left = cliques(k);
    for (size_t level = 0; !left.empty();) {
      const size_t removed = std::erase_if(left, [&](const Vertices& clique) {
        if (rest.common_neighbors(clique).size() > level) return false;
        levels[clique] = static_cast<int>(level);
        for (int other : k == 1 ? rest.neighbors[clique[0]] : Vertices{clique[1]}) {
          std::erase(rest.neighbors[clique[0]], other);
          std::erase(rest.neighbors[other], clique[0]);
        }
        return true;
      });
      level += removed == 0;
    }
    return levels;
  }

 private:
  // A loop on pointers, as std::set_intersection crawls in an unoptimised build.
  static Vertices intersection(const int* first, size_t size, const Vertices& second) {
    Vertices common;
    const int *other = second.data(), *const other_end = other + second.size();
    for (const int* const end = first + size; first < end; first++) {
      while (other < other_end && *other < *first) other++;
      if (other < other_end && *other == *first) common.push_back(*first);
    }
    return common;
  }
};

}  // namespace duckclique::testing

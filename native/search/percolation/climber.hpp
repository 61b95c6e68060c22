// Finds the group of a clique by climbing from it, and records what the climbs show.
#pragma once

#include "search/percolation/groups.hpp"
#include "search/percolation/peaks.hpp"

namespace duckclique {

class Climber {
 public:
  Climber(const Swaps& swaps, const Peaks& peaks, const Neighborhood& here, Groups& groups, Effort& effort)
      : swaps_(swaps), peaks_(peaks), here_(here), groups_(groups), effort_(effort) {}

  // The cliques of every higher root are settled (see sweep.cpp).
  Vertex root = kNoVertex;

  // Merges the groups that a clique's rises lead to, and gives them its vertices. With `only_if_pass`, a
  // clique is left alone if its rises plainly meet again.
  template <int Words>
  void follow_rises(MatrixView<Words> graph, const SwapNode<Words>& leaf, bool only_if_pass) {
    read_clique(here_, leaf.held, clique_);
    choose_rises(graph, leaf);
    if (rises_.size() > (only_if_pass ? 1 : 0)) follow_chosen_rises();
  }

  // Settles the root if it is a follower (see peaks.hpp), given its highest k - 1 neighbours.
  void follow(std::span<const Vertex> highest, Vertex replacement);

  // Wanders from a group's own peak, and merges it with the groups met on the way.
  void explore(Group group, int64_t climbs);

 private:
  struct Rise {
    int leaving;  // an index in the clique
    Vertex entering;
  };

  // Two rises meet again if the entering vertices are joined, or if both can replace the root. One rise of
  // each such family is enough.
  template <int Words>
  void choose_rises(MatrixView<Words> graph, const SwapNode<Words>& leaf) {
    using Set = VertexSet<Words>;
    Set unmet = leaf.entering;
    auto meet = [&](Set reached) {
      for (unmet -= reached.data(); !reached.empty() && !unmet.empty(); effort_.spend(graph.words())) {
        const Word* row = graph[reached.pop_last()];
        (unmet & row).each([&](int y) { reached.add(y); });
        unmet -= row;
      }
    };

    rises_.clear();
    if (!leaf.common.empty()) {
      rises_.push_back({0, here_.members[Set(leaf.common).pop_last()]});
      meet(leaf.common);
    } else if (const Vertex outsider = swaps_.root_replacement(clique_, effort_); outsider != kNoVertex) {
      rises_.push_back({0, outsider});
      Set joined(graph.words());
      unmet.each([&](int y) { joined.add(y, swaps_.are_joined(outsider, here_.members[y])); });
      meet(joined);
    }
    while (!unmet.empty()) {
      const int y = unmet.pop_last(), leaving = (leaf.held - graph[y]).pop_last();
      rises_.push_back({1 + leaf.held.below(leaving).size(), here_.members[y]});
      meet(unmet & graph[y]);
    }
  }

  void follow_chosen_rises();
  Group climb(RankedClique& clique);
  std::optional<Group> only_group_with(const RankedClique& clique);

  const Swaps& swaps_;
  const Peaks& peaks_;
  const Neighborhood& here_;
  Groups& groups_;
  Effort& effort_;
  Random random_{0, 0};
  std::vector<Rise> rises_;
  RankedClique clique_, climbing_;
};

}  // namespace duckclique

// Searches one root's k-cliques for the few that climbing cannot explain. See percolation.hpp for the terms.
//
// It is Bron and Kerbosch's search with another kind of pivot. Take a vertex y that could enter the held
// vertices by a rise. Every clique below this node that avoids y and its non-neighbours has that rise too, so
// a search for cliques without one need only branch on y and its non-neighbours.
//
// Positions in the matrix ascend with rank, and the root is below them all.
#pragma once

#include "search/bits/pruning.hpp"
#include "search/percolation/effort.hpp"

namespace duckclique {

enum class Sought {
  // The cliques with no rise that keeps the root.
  Peaks,
  // Every clique, except some that have a common neighbour y above their two lowest vertices. Such a clique
  // has a rise that keeps any one vertex, so it brings no new member. It is no pass either, if y is joined to
  // every higher vertex that can enter: then y can follow each rise, and so they all meet again.
  PeaksAndPasses,
};

template <int Words>
struct SwapNode {
  using Set = VertexSet<Words>;

  Set held;        // without the root
  Set candidates;  // from which `need` more are taken
  Set common;      // the vertices joined to all the held ones, candidates or not
  Set entering;    // those joined to all but one, and higher than that one
  int need;
  int lowest = kLargestNeighborhood;  // held position

  static SwapNode top(const Set& all, int need) {
    return {Set(all.words()), all, all, Set(all.words()), need};
  }

  DC_INLINE SwapNode holding(MatrixView<Words> graph, int v) const {
    SwapNode next{held,     candidates & graph[v], common & graph[v], entering & graph[v],
                  need - 1, std::min(lowest, v)};
    next.held.add(v);
    (above(common, v) - graph[v]).each([&](int y) { next.entering.add(y); });
    return next;
  }

  DC_INLINE static Set above(const Set& set, int v) { return set - set.below(v + 1).data(); }
};

template <Sought Kind, int Words>
class SwapSearch {
 public:
  using Node = SwapNode<Words>;
  using Set = VertexSet<Words>;

  SwapSearch(MatrixView<Words> graph, Effort& effort) : graph_(graph), effort_(effort) {}

  // Calls visit(node) for each clique sought, and returns true if it stopped early: because `visit` returned
  // true, or because the effort was spent.
  bool run(Node node, auto& visit) {
    if (effort_.is_spent()) return true;
    if (node.need == 0) {
      effort_.spend(graph_.words());
      const bool rises = !node.entering.empty() || !Node::above(node.common, node.lowest).empty();
      return !(Kind == Sought::Peaks && rises) && visit(node);
    }
    for (;;) {
      const int size = node.need >= kTightenFromNeed ? tighten(graph_, node.candidates, node.need)
                                                     : node.candidates.size();
      if (size < node.need) return false;
      effort_.spend((size + 8) * graph_.words());

      // With no pivot, the highest candidate is tried. It may serve as one afterwards.
      const int pivot = choose_pivot(node);
      Set branches = pivot < 0 ? node.candidates : node.candidates - graph_[pivot];
      while (!branches.empty()) {
        const int v = branches.pop_last();
        if (run(node.holding(graph_, v), visit)) return true;
        node.candidates.remove(v);
        if (pivot < 0) break;
      }
      if (pivot >= 0) return false;
    }
  }

 private:
  // With fewer vertices to find, the bounds cost more than they save.
  static constexpr int kTightenFromNeed = 4;

  // The pivot that leaves the fewest branches, or -1.
  int choose_pivot(const Node& node) const {
    // Each clique below has a vertex, other than the root, at or under `floor`.
    int floor = 0;
    Set rest = node.candidates;
    for (int i = 0; i < node.need; i++) floor = rest.pop_last();
    floor = std::min(floor, node.lowest);

    int pivot = -1, most = -1;
    auto consider = [&](int y) {
      const int joined = node.candidates.count_in(graph_[y]);
      if (joined >= most && (Kind == Sought::Peaks || !has_rival(node, y))) pivot = y, most = joined;
    };
    Node::above(node.common, floor - 1).each(consider);
    if constexpr (Kind == Sought::Peaks) node.entering.each(consider);
    return pivot;
  }

  // Whether a higher vertex that is not joined to y might enter a clique below the node.
  bool has_rival(const Node& node, int y) const {
    auto any_joined_to = [&](const Set& vertices, int least) {
      for (Set rivals = Node::above(vertices, y) - graph_[y]; !rivals.empty();)
        if (node.candidates.count_in(graph_[rivals.pop_last()]) >= least) return true;
      return false;
    };
    return any_joined_to(node.entering, node.need) || any_joined_to(node.common, node.need - 1);
  }

  const MatrixView<Words> graph_;
  Effort& effort_;
};

}  // namespace duckclique

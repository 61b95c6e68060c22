// Algorithms 1 and 2 of Gianinazzi, Besta, Schaffner and Hoefler, "Parallel Algorithms for Finding Large
// Cliques in Sparse Graphs" (SPAA 2021), as printed. Read this first: c3list_tuned.hpp is the same search
// with everything that makes it fast. `clique_search_profile` runs this one for pruning := 'none' and
// 'distance'.
//
// The vertices are in a total order. The community C(u, v) of an edge is the set of common neighbours that
// lie between its ends. A clique's supporting edge joins its first vertex to its last, and the rest of it is
// a smaller clique in the community of that edge. So a search can add two vertices a step, and meets each
// clique exactly once.
//
// The paper's saving is the distance rule: u and v can be the ends of a clique of c vertices only if at least
// c - 2 candidates lie between them. Such a pair is "relevant", and no other pair is probed for an edge.
//
// The search runs under one root at a time. `graph` is the bit matrix of that root's later neighbours,
// `Words` words wide, and u and v are positions in it. graph[v] is the set of v's neighbours, and
// set.below(v) is the members of a set that come before v.
#pragma once

#include "search/roots/neighborhood.hpp"

namespace duckclique {

// The work that the paper's analysis bounds.
struct SearchCounters {
  uint64_t calls = 0, pairs = 0;

  void call() { calls++; }
  void probe(uint64_t count) { pairs += count; }
};

class PlainC3List {
 public:
  PlainC3List(Control& control, bool distance_rule) : ticker_(control), distance_rule_(distance_rule) {}

  SearchCounters counters;
  uint64_t cliques = 0;

  // Counts the cliques of one root, which lack `here.need` vertices. A root that is already an edge goes
  // straight to Algorithm 2, and so does one that lacks so few that a base case applies.
  void search(const Neighborhood& here) {
    here.visit([&](auto graph, auto candidates) {
      if (here.need >= 3 && here.needs_supporting_edge())
        algorithm1(graph, candidates, here.need);
      else
        recurse_if_large_enough(graph, candidates, here.need);
    });
  }

 private:
  // Algorithm 1, for the edges from the root to each of its later neighbours v. Besides the root, a clique
  // needs `need` vertices: v, and the rest from the community of that edge.
  template <int Words>
  void algorithm1(MatrixView<Words> graph, const VertexSet<Words>& later_neighbors, int need) {
    counters.probe(later_neighbors.size());
    later_neighbors.each(
        [&](int v) { recurse_if_large_enough(graph, later_neighbors.below(v) & graph[v], need - 1); });
  }

  // The distance rule for a supporting edge: its community must be large enough.
  template <int Words>
  void recurse_if_large_enough(MatrixView<Words> graph, const VertexSet<Words>& community, int c) {
    if (!distance_rule_ || community.size() >= c) algorithm2(graph, community, c);
  }

  // Algorithm 2: counts the cliques of c vertices among the candidates, the paper's I.
  template <int Words>
  void algorithm2(MatrixView<Words> graph, VertexSet<Words> candidates, int c) {
    const int64_t size = candidates.size();
    counters.call();
    ticker_.tick(size * graph.words() + 1);

    // The base cases: the clique is complete, or any candidate completes it, or any edge does. For
    // an edge the distance is 0, so every pair is relevant.
    if (c == 2) counters.probe(size * (size - 1) / 2);
    if (c <= 2) {
      cliques += c == 0 ? 1 : c == 1 ? size : count_edges(graph, candidates);
      return;
    }

    // For each relevant pair (u, v) that is an edge, recurse on I ∩ C(u, v).
    const int distance = distance_rule_ ? c - 2 : 0;
    for (int64_t after_u = size - 1; after_u > distance; after_u--) {
      const int u = candidates.pop_first();
      VertexSet<Words> far_enough = candidates;
      for (int i = 0; i < distance; i++) far_enough.pop_first();
      counters.probe(after_u - distance);
      const VertexSet<Words> joined_to_u = candidates & graph[u];
      (far_enough & graph[u]).each([&](int v) { algorithm2(graph, joined_to_u.below(v) & graph[v], c - 2); });
    }
  }

  Ticker ticker_;
  const bool distance_rule_;
};

}  // namespace duckclique

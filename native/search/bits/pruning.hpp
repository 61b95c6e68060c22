// Bounds that show a candidate set cannot hold a clique of `need` vertices. They are what makes k near the
// clique number quick; the paper's distance rule alone is not enough there.
#pragma once

#include "search/bits/bit_matrix.hpp"

namespace duckclique {

struct Peeled {
  int size;  // below `need` if there is no clique
  bool complete;
};

// Removes, again and again, the candidates with fewer than need - 1 neighbours among the others. Under a
// root vertex this is truss reduction: such a candidate's edge to the root has too few triangles.
template <int Words>
Peeled peel(MatrixView<Words> graph, VertexSet<Words>& candidates, int need) {
  for (int size = candidates.size(); size >= need;) {
    VertexSet<Words> kept = candidates;
    int least = size;
    candidates.each([&](int v) {
      const int degree = candidates.count_in(graph[v]);
      least = std::min(least, degree);
      kept.remove(v, degree < need - 1);
    });
    if (least >= need - 1 || size == 0) return {size, least >= size - 1};
    candidates = kept;
    size = candidates.size();
  }
  return {0, false};
}

// Takes one colour class, a greedy independent set, out of `uncolored`. Later vertices go first: in a
// degeneracy order they are the hard ones to colour.
template <int Words>
DC_INLINE void take_color(MatrixView<Words> graph, VertexSet<Words>& uncolored, auto visit) {
  for (VertexSet<Words> free = uncolored; !free.empty();) {
    const int v = free.pop_last();
    free -= graph[v];
    uncolored.remove(v);
    visit(v);
  }
}

// A clique's vertices all differ in colour.
template <int Words>
bool has_enough_colors(MatrixView<Words> graph, VertexSet<Words> candidates, int need) {
  for (int colors = 1; colors < need && !candidates.empty(); colors++)
    take_color(graph, candidates, [](int) {});
  return need <= 0 || !candidates.empty();
}

// Both bounds. Returns the number of candidates left, or 0 if they hold no clique.
template <int Words>
int tighten(MatrixView<Words> graph, VertexSet<Words>& candidates, int need) {
  const Peeled peeled = peel(graph, candidates, need);
  return peeled.size >= need && (peeled.complete || has_enough_colors(graph, candidates, need)) ? peeled.size
                                                                                                : 0;
}

}  // namespace duckclique

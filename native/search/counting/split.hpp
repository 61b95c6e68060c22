// Counts the cliques of a dense candidate set by size, by splitting it along the components of its missing
// edges.
//
// Vertices in different components are all joined, so a clique is any choice of one clique from each, and the
// polynomials of the components multiply. A vertex that misses no edge is a component of its own, 1 + x.
// Pivoting makes use of only that case, and so repeats the work of one component at each leaf of another.
//
// A set that does not split is branched on the vertex v with the most strangers: its cliques are those
// without v, and those of v's neighbours with v added. That removes the most missing edges from both
// branches, so they soon fall apart. It is the wrong choice in a sparse set, which is why pivot.hpp decides
// when to come here.
#pragma once

#include "search/counting/candidates.hpp"
#include "search/counting/polynomial.hpp"

namespace duckclique {

// Whether to branch on the vertex with the most strangers rather than to pivot. `size` leaves out the
// universal vertices, and a clique may still take `room` more.
template <int Words>
DC_INLINE bool suits_splitting(const Strangers<Words>& strangers, int size, int room) {
  // All three are measured, on friendship and co-occurrence graphs, and none is sharp. With less room or
  // fewer candidates, pivoting soon reaches its closed forms.
  constexpr int kLeastRoom = 5, kLeastSize = 8;
  constexpr double kMostMissing = 0.4;  // as a share of all pairs
  return room >= kLeastRoom && size >= kLeastSize && strangers.total <= kMostMissing * size * size;
}

// A wide set that is still in one piece is better left to the pivot search: its leaves need no big numbers,
// and its top branches are shared among threads.
template <int Words>
DC_INLINE bool is_ready_to_split(MatrixView<Words> graph, const VertexSet<Words>& candidates,
                                 const Strangers<Words>& strangers, int room) {
  // With less room, the search ends while the sets are still wide, and the pivot search is faster on those.
  constexpr int kLeastRoomWhenWide = 7;
  const int size = candidates.size();
  return size <= 64 ||
         (room >= kLeastRoomWhenWide && component_of(graph, candidates, strangers.most_at).size() < size);
}

// Calls search(view, set) in one of the two widths that splitting is compiled for: one word, or any number.
template <int Words>
DC_INLINE void in_splitting_width(MatrixView<Words> graph, const VertexSet<Words>& candidates, auto search) {
  if constexpr (Words == 1)
    search(graph, candidates);
  else if (const int size = candidates.size(); size <= 64)
    narrow_to<1>(graph, candidates, size, search);
  else
    search(MatrixView<kWide>{graph.rows, graph.labels, graph.words()},
           VertexSet<kWide>(candidates.data(), graph.words()));
}

class Splitter {
 public:
  Splitter(Control& control, int limbs, std::function<void()> on_tick = {})
      : scratch(control, limbs), ticker(control, std::move(on_tick)) {}

  Scratch scratch;
  Ticker ticker;

  // Adds the polynomial of the candidates to `sum`. Returns a bound on its degree, of at most sizes.most.
  template <int Words>
  int add(MatrixView<Words> graph, VertexSet<Words> candidates, Sizes sizes, Polynomial<Words> sum);

 private:
  template <int Words>
  int add_holding(MatrixView<Words> graph, VertexSet<Words>& candidates, int v, Sizes sizes,
                  Polynomial<Words> sum);
  template <int Words>
  int add_product(MatrixView<Words> graph, VertexSet<Words> candidates, const Strangers<Words>& strangers,
                  VertexSet<Words> part, Sizes sizes, Polynomial<Words> sum);
};

}  // namespace duckclique

// Small operations on bit matrices that the searches for a largest clique share.
//
// Two vertices are in conflict if no edge joins them. In every matrix here, the vertices that are hardest to
// colour come last, since colouring starts from the end.
#pragma once

#include "graph/adjacency.hpp"
#include "search/bits/pruning.hpp"

namespace duckclique::maximum {

using WideSet = VertexSet<kWide>;

// A graph of at most this many vertices is searched in microseconds, so that nothing is worth preparing.
constexpr int kOneWord = 64;

inline WideSet all_of(const BitMatrix& graph) { return WideSet::first(graph.size(), graph.words()); }

// Visits the members of `set` whose bit in `row` is clear, ascending, without making a set of them.
template <int Words>
DC_INLINE void each_outside(const VertexSet<Words>& set, const Word* row, auto visit) {
  for (int i = 0; i < set.words(); i++)
    for (Word word = set.word(i) & ~row[i]; word; word &= word - 1) visit(64 * i + std::countr_zero(word));
}

// How many members of a set have their bit set in a row, as far as two, and which if it is one.
struct Overlap {
  int count = 0, only = 0;
};

// With `Outside`, it is the members whose bit is clear that count.
template <bool Outside = false, int Words>
DC_INLINE Overlap overlap(const VertexSet<Words>& set, const Word* row) {
  auto word = [&](int i) { return set.word(i) & (Outside ? ~row[i] : row[i]); };
  Overlap found;
  for (int i = 0; i < set.words() && (Words != kWide || found.count < 2); i++)
    found.count += std::popcount(word(i));
  if (found.count == 1)
    for (int i = 0; i < set.words(); i++) found.only += word(i) ? 64 * i + std::countr_zero(word(i)) : 0;
  return found;
}

namespace detail {

// Goes down word `At` of a colour class in the making, and then down the words below it.
template <int At, int Words>
DC_INLINE void sweep_color(MatrixView<Words> graph, Word (&color)[Words]) {
  for (Word word = color[At]; word;) {
    const int bit = std::countl_zero(word) ^ 63;
    const Word* row = graph[64 * At + bit];
    word = (word ^ Word{1} << bit) & ~row[At];
    for (int i = 0; i <= At; i++) color[i] &= ~row[i];
  }
  if constexpr (At > 0) sweep_color<At - 1>(graph, color);
}

}  // namespace detail

// Makes `color` the class that `take_color` would take out of `uncolored`. It allocates nothing, and keeps a
// narrow set in registers.
template <int Words>
DC_INLINE void find_color(MatrixView<Words> graph, const VertexSet<Words>& uncolored,
                          VertexSet<Words>& color) {
  if constexpr (Words == kWide) {
    color = uncolored;
    for (int i = graph.words(); i--;)
      for (Word word = color.word(i); word;) {
        const int bit = std::countl_zero(word) ^ 63;
        color -= graph[64 * i + bit];
        word = color.word(i) & ((Word{1} << bit) - 1);
      }
  } else {
    Word words[Words];
    std::copy_n(uncolored.data(), Words, words);
    detail::sweep_color<Words - 1>(graph, words);
    color = VertexSet<Words>(words, Words);
  }
}

std::vector<Position> positions_of(const WideSet& set);

// Makes `out` the submatrix of the `picks`, in their order and with their labels.
void copy_submatrix(const BitMatrix& graph, std::span<const Position> picks, BitMatrix& out, Ticker& ticker);

// Makes `out` the submatrix of the `members`, in their degeneracy order.
void sort_by_degeneracy(const BitMatrix& graph, const Word* members, BitMatrix& out, Ticker& ticker);

// The number of colours in a greedy colouring, which no clique exceeds.
int count_colors(const BitMatrix& graph);

// The labels of a maximal clique, taken greedily from the last position down.
std::vector<Vertex> greedy_clique(const BitMatrix& graph);

}  // namespace duckclique::maximum

// The adjacency matrix of one neighbourhood, a bit per pair. Every search runs on these: an intersection
// with a community is an AND, and a degree is a population count.
#pragma once

#include <span>

#include "search/bits/vertex_set.hpp"

namespace duckclique {

using Position = uint16_t;  // of a vertex in its neighbourhood
constexpr int kLargestNeighborhood = 65'000;

constexpr int words_for(int size) {
  return size <= 64 ? 1 : size <= 128 ? 2 : size <= 256 ? 4 : (size + 127) / 128 * 2;
}

// Unrolled loops may read, but ignore, the row and label of the position just past the last word.
template <int Words>
struct MatrixView {
  using Set = VertexSet<Words>;

  const Word* rows;
  const uint32_t* labels;  // what a kernel reports for each position
  int stride;

  DC_INLINE int words() const { return Words == kWide ? stride : Words; }
  DC_INLINE const Word* operator[](int v) const { return rows + static_cast<size_t>(v) * words(); }
};

class BitMatrix {
 public:
  std::vector<uint32_t> labels;

  // A new matrix has no bit set; one that is reused keeps its old bits.
  void resize(int size);
  int size() const { return size_; }
  int words() const { return words_; }
  Word* operator[](int v) { return rows_.data() + static_cast<size_t>(v) * words_; }
  const Word* operator[](int v) const { return rows_.data() + static_cast<size_t>(v) * words_; }

  // Completes a matrix of which only the part above the diagonal is set.
  void mirror();

  template <int Words>
  MatrixView<Words> view() const {
    return {rows_.data(), labels.data(), words_};
  }

  // Calls visit(view, set) in the matrix's own width.
  DC_INLINE void visit(const Word* members, auto visit) const {
    if (words_ == 1) return visit(view<1>(), VertexSet<1>(members, 1));
    if (words_ == 2) return visit(view<2>(), VertexSet<2>(members, 2));
    if (words_ == 4) return visit(view<4>(), VertexSet<4>(members, 4));
    visit(view<kWide>(), VertexSet<kWide>(members, words_));
  }

 private:
  int size_ = 0, words_ = 1;
  std::vector<Word> rows_;
};

// Writes the submatrix of the `picks`, in their order.
void pick_submatrix(const Word* rows, int words, std::span<const Position> picks, Word* out, int out_words);

// Calls search(view, set) on a copy, `To` words wide, of the submatrix of the `size` members, in their order.
template <int To, int From>
DC_NOINLINE void narrow_to(MatrixView<From> graph, const VertexSet<From>& members, int size, auto& search) {
  auto fill = [&](Position* picks, uint32_t* labels, Word* rows, int words) {
    int count = 0;
    members.each([&](int v) { labels[count] = graph.labels[picks[count] = v], count++; });
    pick_submatrix(graph.rows, graph.words(), {picks, picks + size}, rows, words);
    search(MatrixView<To>{rows, labels, words}, VertexSet<To>::first(size, words));
  };
  if constexpr (To == kWide) {
    BitMatrix matrix;
    matrix.resize(size);
    fill(std::vector<Position>(size).data(), matrix.labels.data(), matrix[0], matrix.words());
  } else {
    Position picks[64 * To];
    uint32_t labels[64 * To + 1];
    Word rows[(64 * To + 1) * To];
    labels[64 * To] = rows[64 * To * To] = 0;
    fill(picks, labels, rows, To);
  }
}

// For fewer members, the copy costs more than it saves.
constexpr int kNarrowFromSize = 12;

// If the `size` members fit a much narrower matrix, calls search(view, set) on a copy of that width and
// returns true. This is why a huge neighbourhood is slow only near the top of its search.
template <int Words>
DC_INLINE bool narrow(MatrixView<Words> graph, const VertexSet<Words>& members, int size, auto search) {
  if constexpr (Words != 1)
    if (size <= 64) return narrow_to<1>(graph, members, size, search), true;
  if constexpr (Words == 4 || Words == kWide)
    if (size <= 128) return narrow_to<2>(graph, members, size, search), true;
  if constexpr (Words == kWide) {
    if (size <= 256) return narrow_to<4>(graph, members, size, search), true;
    if (size <= 16 * graph.words()) return narrow_to<kWide>(graph, members, size, search), true;
  }
  return false;
}

// The number of edges among `members`: the innermost loop of every count.
template <int Words>
DC_INLINE uint64_t count_edges(MatrixView<Words> graph, const VertexSet<Words>& members) {
  uint64_t edges = 0;
  if constexpr (Words == 1) {
    // Four at a time, since the exit is what mispredicts. An empty `rest` reads row 64 and adds nothing.
    Word rest = members.word(0);
    for (int left = std::popcount(rest); left > 1; left -= 4)
      for (int step = 0; step < 4; step++) {
        edges += std::popcount(rest & graph.rows[std::countr_zero(rest)]);
        rest &= rest - 1;
      }
  } else {
    for (int i = 0; i < graph.words(); i++)
      for (Word rest = members.word(i); rest; rest &= rest - 1) {
        const Word* row = graph[64 * i + std::countr_zero(rest)];
        edges += std::popcount(rest & row[i]);
        for (int j = i + 1; j < graph.words(); j++) edges += std::popcount(members.word(j) & row[j]);
      }
  }
  return edges;
}

}  // namespace duckclique

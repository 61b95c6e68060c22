// Collects cliques as rows of a small block that stays in the first-level cache.
//
// A vertex shared by many cliques is written as a streak when it changes, not once a row. A full block is put
// in ascending order by a sorting network that works on whole columns, so that the processor sorts eight
// rows in each instruction, and is then handed on.
#pragma once

#include <cstring>

#include "graph/adjacency.hpp"
#include "search/bits/bit_matrix.hpp"

namespace duckclique {

// Column j of `size` ascending rows starts at cells + j * stride.
struct SortedRows {
  const Vertex* cells;
  size_t stride, size;
  int k;

  const Vertex* column(int j) const { return cells + j * stride; }
};

using RowConsumer = std::function<void(const SortedRows&)>;

// The Sink of C3List that lists.
class CliqueBlock {
 public:
  CliqueBlock(int k, RowConsumer consume);

  DC_INLINE void hold(int c, Vertex v) {
    Streak& streak = streaks_[c - 1];
    if (streak.since != rows_) extend(c - 1);
    streak.vertex = v;
  }

  template <int Words>
  DC_INLINE void vertices(MatrixView<Words> graph, const VertexSet<Words>& set) {
    for (int i = 0; i < graph.words(); i++) {
      rows_ += write_word(graph.labels + 64 * i, set.word(i), cells_.data() + rows_, [](size_t) {});
      if (rows_ >= capacity_) flush(1);
    }
    streaks_[0].since = rows_;
  }

  template <int Words>
  DC_INLINE void edges(MatrixView<Words> graph, VertexSet<Words> set) {
    Vertex *first = cells_.data(), *second = first + kStride;
    size_t rows = rows_;
    for (int left = set.size(); left > 1; left--) {
      const int u = set.pop_first();
      const Vertex label = graph.labels[u];
      for (int i = Words == 1 ? 0 : u / 64; i < graph.words(); i++) {
        rows += write_word(graph.labels + 64 * i, set.word(i) & graph[u][i], first + rows,
                           [=](size_t at) { std::fill_n(second + rows + at, 4, label); });
        if (rows >= capacity_) [[unlikely]] {
          rows_ = std::exchange(rows, 0);
          flush(2);
        }
      }
    }
    streaks_[0].since = streaks_[1].since = rows_ = rows;
  }

  template <int Words>
  void whole(MatrixView<Words> graph, const VertexSet<Words>& set) {
    int c = 0;
    set.each([&](int v) { hold(++c, graph.labels[v]); });
    rows_++;
    for (int column = 0; column < std::min(c, 2); column++)
      extend(column);  // the others write these in place
    if (rows_ >= capacity_) flush(0);
  }

  // Hands on the rows so far. The first `written` columns are complete already.
  void flush(int written = 0);

 private:
  static constexpr size_t kMostRows = 256;
  static constexpr size_t kStride = kMostRows + 64 + 16;  // a word's worth may follow, and vector overshoot

  struct Streak {
    Vertex vertex = 0;
    uint32_t since = 0;  // the first row not yet written
  };

  // Writes the labels of a word's bits, four at a time and overshooting, to spare mispredicted branches.
  DC_INLINE static size_t write_word(const uint32_t* labels, Word word, Vertex* out, auto also) {
    const size_t count = std::popcount(word);
    size_t at = 0;
    do {
      also(at);
      for (int step = 0; step < 4; step++, word &= word - 1) out[at++] = labels[std::countr_zero(word)];
    } while (at < count);
    return count;
  }

  DC_INLINE void extend(int column) {
    Streak& streak = streaks_[column];
    const Vertex vertex = streak.vertex;
    Vertex* cells = cells_.data() + column * kStride;
    for (size_t row = std::exchange(streak.since, rows_), end = rows_; row < end; row += 16)
      std::fill_n(cells + row, 16, vertex);
  }

  const int k_;
  const size_t capacity_;
  size_t rows_ = 0;
  Buffer<Vertex> cells_;
  std::vector<Streak> streaks_;
  std::vector<std::pair<int, int>> network_;
  RowConsumer consume_;
};

}  // namespace duckclique

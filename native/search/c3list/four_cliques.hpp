// The last two steps of c3List when it only counts: the 4-cliques of a candidate set, many to an instruction.
//
// Algorithm 2 would take each edge of the set, and count the edges of its community row by row, with a
// population count for each vertex. Here each pair of vertices is one bit of a long string instead, and each
// vertex v has the string of the edges among its earlier neighbours. The 4-cliques whose last two vertices
// are u and v are then the bits that their strings share. Every clique is still visited, as one bit, but the
// words are full rather than part empty, and they lie side by side for vector instructions.
#pragma once

#include "search/bits/bit_matrix.hpp"

namespace duckclique {

class FourCliqueCounter {
 public:
  // Smaller sets do not repay making the strings, and those of larger sets outgrow the cache.
  static bool suits(int size) { return size >= kFewestVertices && size <= kMostVertices; }

  template <int Words>
  uint64_t count(MatrixView<Words> graph, const VertexSet<Words>& candidates) {
    int size = 0;
    candidates.each([&](int v) { picks_[size++] = v; });
    pick_submatrix(graph.rows, graph.words(), {picks_, picks_ + size}, rows_, words_for(size));
    return count_picked(size);
  }

 private:
  static constexpr int kFewestVertices = 12, kMostVertices = 256;

  uint64_t count_picked(int size);
  template <int Words>
  uint64_t count_in_width(int size);

  Position picks_[kMostVertices];
  Word rows_[kMostVertices * words_for(kMostVertices)];
  std::vector<uint8_t> strings_;
};

}  // namespace duckclique

#include "search/counting/split.hpp"

namespace duckclique {
namespace {

constexpr int kTinySize = 6;  // its 64 subsets are the bits of one word

// Counts the cliques of a tiny set with no branch: all its subsets are candidates at once, and each missing
// edge strikes out those that hold both of its ends. Most sets in a search are this small.
DC_INLINE int add_tiny(MatrixView<1> graph, Word members, int size, Sizes sizes, Polynomial<1> sum) {
  static constexpr auto kSubsets = [] {
    struct {
      Word holding[kTinySize] = {}, of_size[kTinySize + 1] = {};
    } subsets;
    for (unsigned subset = 0; subset < 64; subset++) {
      subsets.of_size[std::popcount(subset)] |= Word{1} << subset;
      for (int i = 0; i < kTinySize; i++) subsets.holding[i] |= Word{subset >> i & 1} << subset;
    }
    return subsets;
  }();
  Word bit[kTinySize], cliques = ~Word{0} >> (64 - (1 << size));
#pragma GCC unroll 6
  for (int i = 0; i < kTinySize; i++, members &= members - 1) {
    bit[i] = members & (0 - members);
    const Word row = graph.rows[std::countr_zero(members)];
    Word with_stranger = 0;
#pragma GCC unroll 6
    for (int j = 0; j < i; j++) with_stranger |= kSubsets.holding[j] & (Word{(row & bit[j]) != 0} - 1);
    cliques &= ~(with_stranger & kSubsets.holding[i]);
  }
  int degree = 0;
#pragma GCC unroll 7
  for (int j = 0; j <= kTinySize; j++) {
    const Word found = j <= sizes.most ? cliques & kSubsets.of_size[j] : 0;
    sum.cells[j] += std::popcount(found);  // past the end it adds 0, to cells that a Scratch always has
    degree += j > 0 && found;
  }
  return degree;
}

}  // namespace

template <int Words>
int Splitter::add(MatrixView<Words> graph, VertexSet<Words> candidates, Sizes sizes, Polynomial<Words> sum) {
  for (int degree = 0;;) {
    const int size = candidates.size();
    if (size < sizes.least) return degree;
    if constexpr (Words == 1) {
      if (size <= kTinySize) return std::max(degree, add_tiny(graph, candidates.word(0), size, sizes, sum));
    } else if (size <= 64) {
      const Scratch::Frame frame(scratch);
      const Polynomial<1> own = scratch.zero<1>(std::min(size, sizes.most));
      int own_degree = 0;
      auto narrowed = [&](auto narrower, auto all) { own_degree = add(narrower, all, sizes, own); };
      narrow_to<1>(graph, candidates, size, narrowed);
      sum.add(own, {sizes.least, own_degree});
      return std::max(degree, own_degree);
    }
    ticker.tick(size * graph.words());
    if (sizes.most <= 3) {
      const auto cliques = count_small_cliques(graph, candidates, size, sizes.most, ticker);
      for (int j = 0; j <= sizes.most; j++) sum.add_small(j, cliques[j]);
      return sizes.most;
    }

    const Strangers<Words> strangers = count_strangers(graph, candidates, size);
    if (lacks_colors(graph, candidates, strangers, sizes.least)) return degree;
    const VertexSet<Words> part = component_of(graph, candidates, strangers.most_at);
    if (part.size() < size)
      return std::max(degree, add_product(graph, candidates, strangers, part, sizes, sum));
    degree = std::max(degree, add_holding(graph, candidates, strangers.most_at, sizes, sum));
  }
}

// Adds the cliques that hold v, and removes v from the candidates.
template <int Words>
DC_INLINE int Splitter::add_holding(MatrixView<Words> graph, VertexSet<Words>& candidates, int v, Sizes sizes,
                                    Polynomial<Words> sum) {
  candidates.remove(v);
  return 1 + add(graph, candidates & graph[v], sizes.less_one(), sum.shifted());
}

// The candidates are the universal vertices, `part`, which is the component of the vertex with the most
// strangers, and any other components.
template <int Words>
int Splitter::add_product(MatrixView<Words> graph, VertexSet<Words> candidates,
                          const Strangers<Words>& strangers, VertexSet<Words> part, Sizes sizes,
                          Polynomial<Words> sum) {
  const Scratch::Frame frame(scratch);
  const int universal = strangers.universal.size();
  Polynomial<Words> factor = scratch.binomials<kLimbsIn<Words>>(universal, sizes.most);
  int factor_degree = std::min(universal, sizes.most);
  if (strangers.most == 0) return sum.add(factor, {sizes.least, factor_degree}), factor_degree;

  candidates -= strangers.universal.data();
  const bool is_connected = !grow_part(graph, candidates, part);
  const int size = part.size();
  if (const VertexSet<Words> others = candidates - part.data(); !others.empty()) {
    const Polynomial<Words> own = scratch.zero<kLimbsIn<Words>>(std::min(others.size(), sizes.most));
    const int degree = add(graph, others, sizes.beside(universal + size), own);
    const Polynomial<Words> both =
        universal ? scratch.zero<kLimbsIn<Words>>(std::min(degree + universal, sizes.most)) : own;
    if (universal) both.add_product(own, degree, factor, factor_degree, sizes.beside(size));
    factor = both;
    factor_degree = std::min(degree + universal, sizes.most);
  }

  const Sizes own_sizes = sizes.beside(factor_degree);
  const Polynomial<Words> own = scratch.zero<kLimbsIn<Words>>(std::min(size, sizes.most));
  int degree = 0;
  if (is_connected && size > kTinySize) degree = add_holding(graph, part, strangers.most_at, own_sizes, own);
  degree = std::max(degree, add(graph, part, own_sizes, own));
  sum.add_product(own, degree, factor, factor_degree, sizes);
  return std::min(degree + factor_degree, sizes.most);
}

template int Splitter::add(MatrixView<1>, VertexSet<1>, Sizes, Polynomial<1>);
template int Splitter::add(MatrixView<kWide>, VertexSet<kWide>, Sizes, Polynomial<kWide>);

}  // namespace duckclique

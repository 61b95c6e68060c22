// Counts the k-cliques at each vertex or edge of a dense candidate set, by the same steps as split.hpp.
#pragma once

#include "search/counting/split.hpp"

namespace duckclique {

// Element j is the number of ways in which the vertices outside a set complete a j-clique of it to a
// k-clique.
using Weights = Coefficients<kAnyLimbs>;

// sum += Σ weights[j] · cliques[j], over the sizes.
template <int Limbs, int CliqueLimbs>
DC_INLINE void add_weighted(Limb* sum, Coefficients<Limbs> weights, Coefficients<CliqueLimbs> cliques,
                            Sizes sizes) {
  auto add_terms = [&](Limb* total) {
    for (int j = sizes.first(); j <= sizes.most; j++)
      add_limb_product(total, weights.limbs(), weights[j], cliques[j], cliques.limbs());
  };
  if constexpr (Limbs == kAnyLimbs) {
    add_terms(sum);
  } else {
    Limb in_registers[Limbs] = {};
    add_terms(in_registers);
    add_limbs(sum, Limbs, in_registers, Limbs);
  }
}

// What the search finds for a set of candidates. It lives in the splitter's Scratch.
template <int Words>
struct Polynomials {
  Polynomial<Words> all;
  // By edge only: for each position, the polynomial of the cliques that hold it.
  Polynomial<Words> rows;
  size_t stride;

  DC_INLINE Polynomial<Words> holding(int v) const { return rows.shifted(v * stride); }
  DC_INLINE Polynomials shifted() const { return {all.shifted(), rows.shifted(), stride}; }
};

// Takes the k-cliques at the edge between two positions or, if they are equal, at that vertex.
using Credit = std::function<void(int u, int v, const Limb* cliques)>;

// Credits every edge among the candidates, or else every candidate. Lowers sizes.most to a bound on the
// degree of the polynomials that it returns.
template <bool ByEdge, int Words>
Polynomials<Words> split_locally(Splitter& splitter, MatrixView<Words> graph,
                                 const VertexSet<Words>& candidates, Sizes& sizes, Weights weights,
                                 const Credit& credit);

}  // namespace duckclique

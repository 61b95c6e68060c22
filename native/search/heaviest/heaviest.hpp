// The k-cliques with the greatest sum, or the greatest minimum, of their edges' weights.
#pragma once

#include <string_view>

#include "search/heaviest/ranking.hpp"

namespace duckclique {

enum class Scoring { Sum, Min };
constexpr std::string_view kScoringNames[] = {"sum", "min"};

// The best `n` cliques of `k` vertices, where k is at least 2. `weights` has a finite value for each arc of
// `graph`, the same in both directions. A sum is exact until it is rounded, once, to a double.
Ranking heaviest_cliques(Control& control, const Adjacency& graph, std::span<const double> weights, int k,
                         uint64_t n, Scoring scoring);

}  // namespace duckclique

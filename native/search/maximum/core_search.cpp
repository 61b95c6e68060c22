#include "search/maximum/core_search.hpp"

#include "search/maximum/subgraphs.hpp"

namespace duckclique::maximum {

BitMatrix dense_top(Control& control, const Dag& dag) {
  // Sparser graphs are easy root by root. Those with a clique hidden among groups start at one half.
  constexpr double kLeastDensity = 0.4;
  Vertex top = 0;
  uint64_t edges = 0;
  for (Vertex size = 1; size <= std::min<Vertex>(dag.size(), kLargestNeighborhood); size++) {
    edges += dag.later.degree(dag.size() - size);
    if (edges >= kLeastDensity * size * (size - 1) / 2) top = size;
  }
  // The top, its reduced form and a part of that in two orders; and each thread's copies and candidate sets.
  const double matrices = 4 + 4 * control.threads();
  control.hold_memory(matrices * top * top / 8, "the bit matrices");
  BitMatrix matrix = matrix_from(control, dag.later, dag.size() - top);
  std::copy_n(dag.vertex.end() - top, top, matrix.labels.begin());
  return matrix;
}

Score coloring_bound(Control& control, const Dag& dag, Weights weights) {
  Buffer<uint32_t> color(dag.size());
  std::vector<Score> heaviest;     // by colour
  std::vector<Vertex> barred_for;  // by colour: the last rank that had a neighbour of that colour
  Ticker ticker(control);
  for (Vertex rank = dag.size(); rank--;) {
    ticker.tick(dag.later.degree(rank) + 1);
    for (Vertex later : dag.later[rank]) barred_for[color[later]] = rank;
    const size_t free =
        std::ranges::find_if(barred_for, [&](Vertex v) { return v != rank; }) - barred_for.begin();
    if (free == heaviest.size()) heaviest.push_back(0), barred_for.push_back(kNoVertex);
    color[rank] = static_cast<uint32_t>(free);
    heaviest[free] = std::max(heaviest[free], weights(dag.vertex[rank]));
  }
  return std::reduce(heaviest.begin(), heaviest.end());
}

}  // namespace duckclique::maximum

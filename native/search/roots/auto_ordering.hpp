// What ordering := 'auto' chooses. `python -m benchmarks orderings` has the measurements behind it.
#pragma once

#include "search/roots/roots.hpp"

namespace duckclique {

// The edge orders are never chosen: ranking the edges costs more than their smaller neighbourhoods save,
// since each vertex root is peeled to the same truss anyway.
inline Ordering choose_ordering(const Adjacency& graph, int k, bool enumerates) {
  // A deep enumeration lives on its colour bounds, which are tightest in each neighbourhood's own order.
  if (enumerates && k >= 12) return Ordering::Hybrid;
  // On a large sparse graph the order is much of the work, and the approximate one takes few rounds.
  const bool is_large_and_sparse = graph.size() >= 100'000 && graph.arcs() < uint64_t{20} * graph.size();
  return is_large_and_sparse ? Ordering::ApproxDegeneracy : Ordering::Degeneracy;
}

}  // namespace duckclique

// The k-cliques that have no rise. Every community has one, and most have few more.
#pragma once

#include "search/percolation/swap_search.hpp"
#include "search/percolation/swaps.hpp"
#include "search/roots/neighborhood.hpp"

namespace duckclique {

// Peaks are numbered from the highest root down.
class Peaks {
 public:
  Peaks(Control& control, const Roots& roots, const Swaps& swaps);

  uint32_t size() const { return static_cast<uint32_t>(order_.size()); }
  std::span<const Vertex> operator[](uint32_t number) const { return stored(order_[number]); }
  uint32_t number_of(const RankedClique& peak) const;
  bool has_cliques(Vertex root) const { return has_cliques_[root]; }

 private:
  std::span<const Vertex> stored(size_t index) const { return {&ranks_[index * k_], k_}; }

  size_t k_;
  std::vector<Vertex> ranks_;
  std::vector<uint32_t> order_;
  Buffer<bool> has_cliques_;
};

// Writes the clique that the root and the `held` positions form.
template <int Words>
void read_clique(const Neighborhood& here, const VertexSet<Words>& held, RankedClique& clique) {
  clique.assign(1, static_cast<Vertex>(here.root));
  held.each([&](int v) { clique.push_back(here.members[v]); });
}

}  // namespace duckclique

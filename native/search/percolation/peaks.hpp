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

  // What the search saw of a root, which spares the sweep most bit matrices of a sparse graph.
  struct Survey {
    enum : uint8_t { Nothing, Follower, General } kind;
    // A follower's later neighbours are a clique, and so its k-cliques are in one community. It is that of
    // the highest k - 1 of them with this vertex. A root whose only k-clique is a peak has Nothing left to
    // settle.
    Vertex replacement;
  };
  const Survey& survey(Vertex root) const { return surveys_[root]; }

 private:
  std::span<const Vertex> stored(size_t index) const { return {&ranks_[index * k_], k_}; }

  size_t k_;
  std::vector<Vertex> ranks_;
  std::vector<uint32_t> order_;
  Buffer<Survey> surveys_;
};

// Writes the clique that the root and the `held` positions form.
template <int Words>
void read_clique(const Neighborhood& here, const VertexSet<Words>& held, RankedClique& clique) {
  clique.assign(1, static_cast<Vertex>(here.root));
  held.each([&](int v) { clique.push_back(here.members[v]); });
}

}  // namespace duckclique

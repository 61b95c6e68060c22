#include "search/percolation/peaks.hpp"

#include "search/roots/schedule.hpp"

namespace duckclique {
namespace {

bool precedes(std::span<const Vertex> a, std::span<const Vertex> b) {
  return std::ranges::lexicographical_compare(b, a);
}

}  // namespace

Peaks::Peaks(Control& control, const Roots& roots, const Swaps& swaps)
    : k_(roots.k), has_cliques_(Buffer<bool>::zeros(roots.size())) {
  control.begin_phase("finding communities");
  std::mutex mutex;
  auto store = [&](const RankedClique& peak) {
    const std::lock_guard lock(mutex);
    if (order_.size() == std::numeric_limits<uint32_t>::max())
      throw Refusal("the communities start from over 4 billion cliques. Choose a smaller k");
    // A vector that grows may take twice the room of its elements.
    control.hold_memory(2.0 * sizeof(Vertex) * (k_ + 1), "the cliques that the communities start from");
    ranks_.insert(ranks_.end(), peak.begin(), peak.end());
    order_.push_back(size());
  };
  auto search = [&](TaskStream& stream) {
    Effort effort(control);
    RankedClique clique;
    const Neighborhood& here = stream.neighborhood;
    while (stream.next())
      here.visit([&]<int Words>(MatrixView<Words> graph, const VertexSet<Words>& all) {
        auto visit = [&](const SwapNode<Words>& node) {
          has_cliques_[here.root] = true;
          if (!node.common.empty()) return false;  // one of them can replace the root
          read_clique(here, node.held, clique);
          if (swaps.root_replacement(clique, effort) == kNoVertex) store(clique);
          return false;
        };
        SwapSearch<Sought::Peaks, Words>(graph, effort).run(SwapNode<Words>::top(all, here.need), visit);
      });
  };
  search_roots(control, {roots}, search, /*share_roots=*/false);
  parallel_sort(control, order_.data(), order_.size(),
                [&](uint32_t a, uint32_t b) { return precedes(stored(a), stored(b)); });
}

uint32_t Peaks::number_of(const RankedClique& peak) const {
  const auto found =
      std::ranges::partition_point(order_, [&](uint32_t index) { return precedes(stored(index), peak); });
  return static_cast<uint32_t>(found - order_.begin());
}

}  // namespace duckclique

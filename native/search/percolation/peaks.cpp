#include "search/percolation/peaks.hpp"

#include "search/roots/schedule.hpp"

namespace duckclique {
namespace {

bool precedes(std::span<const Vertex> a, std::span<const Vertex> b) {
  return std::ranges::lexicographical_compare(b, a);
}

}  // namespace

Peaks::Peaks(Control& control, const Roots& roots, const Swaps& swaps) : k_(roots.k) {
  control.begin_phase("finding communities");
  control.hold_memory(sizeof(Survey) * static_cast<double>(roots.size()), "the oriented graph");
  surveys_ = Buffer<Survey>::zeros(roots.size());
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
        const int size = here.matrix.size();
        const bool is_clique =
            all.size() == size && count_edges(graph, all) == size * (size - uint64_t{1}) / 2;
        auto visit = [&](const SwapNode<Words>& node) {
          read_clique(here, node.held, clique);
          const Vertex replacement = node.common.empty()
                                         ? swaps.root_replacement(clique, effort)
                                         : here.members[VertexSet<Words>(node.common).pop_last()];
          if (replacement == kNoVertex) store(clique);
          if (!is_clique)
            surveys_[here.root].kind = Survey::General;
          else if (replacement != kNoVertex)
            surveys_[here.root] = {Survey::Follower, replacement};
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

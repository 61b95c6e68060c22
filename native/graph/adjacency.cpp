#include "graph/adjacency.hpp"

namespace duckclique {

uint32_t largest_degree(Control& control, const Adjacency& lists) {
  constexpr size_t kVerticesPerTask = 1 << 16;  // each takes under a nanosecond
  std::atomic<uint32_t> largest{0};
  parallel_for(control, lists.size(), kVerticesPerTask, [&](size_t begin, size_t end, int) {
    uint32_t here = 0;
    for (size_t v = begin; v < end; v++) here = std::max(here, lists.degree(v));
    atomic_max(largest, here);
  });
  return largest;
}

void ListSpace::grow(size_t bound) {
  // A tiny graph gets by with a block that malloc has at hand, and a small one with two more. Later ones fill
  // a huge page.
  constexpr size_t kBlocks[] = {1 << 8, 1 << 16, 1 << 16, 1 << 19};
  const size_t started = next_ - chunk_, usual = kBlocks[std::min(blocks_.size(), std::size(kBlocks) - 1)];
  Buffer<Vertex>& block = blocks_.emplace_back(std::max(2 * (started + bound), usual));
  next_ = std::copy_n(chunk_, started, block.data());
  chunk_ = block.data();
  end_ = block.end();
}

Buffer<Vertex> positions_in(Control& control, std::span<const Vertex> vertices, Vertex size) {
  Buffer<Vertex> position(size);
  if (vertices.size() < size) parallel_each(control, size, [&](size_t v) { position[v] = kNoVertex; });
  parallel_each(control, vertices.size(), [&](size_t i) { position[vertices[i]] = i; });
  return position;
}

Adjacency induced_subgraph(Control& control, const Adjacency& graph, std::span<const Vertex> vertices) {
  const Buffer<Vertex> position = positions_in(control, vertices, graph.size());
  return make_lists(control, vertices.size(), vertex_grain(graph), [&](Vertex i, ListSpace& space) {
    const auto neighbors = graph[vertices[i]];
    Vertex* out = space.reserve(neighbors.size() + kSelectSlack);
    for (size_t j = 0; j < neighbors.size(); j++) out[j] = position[neighbors[j]];
    return select(out, out, neighbors.size(), 0, kNoVertex - 1, out);
  });
}

Adjacency reversed(Control& control, const Adjacency& lists) {
  auto left = Buffer<uint32_t>::zeros(lists.size());
  parallel_each(control, lists.arcs(), [&](size_t arc) { atomic_add(left[lists.targets[arc]], 1); });
  Adjacency result{running_totals(control, lists.size(), [&](size_t v) { return left[v]; }),
                   make_targets(lists.arcs())};
  parallel_for(control, lists.size(), vertex_grain(lists), [&](size_t begin, size_t end, int) {
    for (size_t v = begin; v < end; v++)
      for (Vertex w : lists[v]) result.targets[result.offsets[w + 1] - atomic_add(left[w], ~0u)] = v;
  });
  return result;
}

}  // namespace duckclique

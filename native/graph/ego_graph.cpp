#include "graph/ego_graph.hpp"

namespace duckclique {

uint64_t most_edges_around(const Adjacency& graph, Vertex center) {
  const uint32_t degree = graph.degree(center);
  uint64_t arcs = degree;
  for (Vertex v : graph[center]) arcs += std::min(graph.degree(v), degree);
  return arcs / 2;
}

Graph EgoBuilder::build(Control& control, const Graph& graph, Vertex center) {
  constexpr size_t kListsPerTask = 1 << 10;  // most ego graphs are then one task, and wake no thread
  const Adjacency& lists = graph.neighbors;
  Buffer<Vertex> members(lists.degree(center) + 1);
  *std::ranges::copy(lists[center], members.begin()).out = center;
  parallel_sort(control, members.data(), members.size());

  if (place_.size() < graph.size()) place_ = Buffer<Vertex>::zeros(graph.size());
  for (Vertex i = 0; i < members.size(); i++) place_[members[i]] = i + 1;
  Graph ego;
  ego.neighbors = make_lists(control, members.size(), kListsPerTask, [&](Vertex i, ListSpace& space) {
    if (i + 4 < members.size()) DC_PREFETCH(lists[members[i + 4]].data());
    const auto neighbors = lists[members[i]];
    Vertex* out = space.reserve(neighbors.size() + kSelectSlack);
    for (size_t j = 0; j < neighbors.size(); j++) out[j] = place_[neighbors[j]] - 1;
    return select(out, out, neighbors.size(), 0, kNoVertex - 1, out);
  });
  for (Vertex member : members) place_[member] = 0;
  ego.ids = std::make_shared<Ids>(*graph.ids, std::move(members));
  return ego;
}

}  // namespace duckclique

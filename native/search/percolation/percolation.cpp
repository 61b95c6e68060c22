#include "search/percolation/percolation.hpp"

#include "search/percolation/sweep.hpp"

namespace duckclique {

std::vector<std::vector<Vertex>> clique_communities(Control& control, const Adjacency& graph, int k) {
  std::vector<std::vector<Vertex>> communities;
  if (std::cmp_greater(k, largest_degree(control, graph) + 1) || graph.size() == 0) return communities;
  if (k == 1) {  // any two vertices share the empty set
    std::vector<Vertex>& all = communities.emplace_back(graph.size());
    std::iota(all.begin(), all.end(), 0);
    return communities;
  }

  const Roots roots(control, graph, {k});
  const Swaps swaps(control, roots.dag);
  const Peaks peaks(control, roots, swaps);
  const Groups groups = sweep_roots(control, roots, swaps, peaks);

  Ticker ticker(control);
  for (Group group = 0; group < peaks.size(); group++, ticker.tick()) {
    if (groups.members(group).empty()) continue;
    std::vector<Vertex>& community = communities.emplace_back(groups.members(group));
    for (Vertex& member : community) member = roots.dag.vertex[member];
    parallel_sort(control, community.data(), community.size());
  }
  parallel_sort(control, communities.data(), communities.size(), [](const auto& a, const auto& b) {
    return a.size() != b.size() ? a.size() > b.size() : a < b;
  });
  return communities;
}

}  // namespace duckclique

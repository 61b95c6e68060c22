#include "search/roots/roots.hpp"

#include <cmath>

#include "order/edge_order.hpp"
#include "order/vertex_order.hpp"
#include "support/counts.hpp"

namespace duckclique {

Roots::Roots(Control& control, const Adjacency& graph, const RootOptions& options, bool reduce)
    : k(options.k), fixed(options.fixed), reduce(reduce) {
  if (is_fixed_only()) return;
  if (fixed.empty()) {
    order_vertices(control, graph, options);
  } else {
    const Buffer<Vertex> common = common_neighbors(control, graph, fixed).value();
    order_vertices(control, induced_subgraph(control, graph, common), options);
    parallel_each(control, dag.size(), [&](size_t rank) { dag.vertex[rank] = common[dag.vertex[rank]]; });
  }
  control.hold_memory(dag.later.bytes() + (4.0 + 2 * control.threads()) * dag.size(), "the oriented graph");
  if (options.ordering >= Ordering::Community && k - std::ssize(fixed) >= 2) order_edges(control, options);
  if (options.ordering == Ordering::Hybrid || options.ordering == Ordering::CommunityHybrid)
    local_order = LocalOrder::Degeneracy;
  check_size(control);
}

Roots::Roots(Control& control, Dag dag, int k) : k(k), dag(std::move(dag)) { check_size(control); }

void Roots::order_vertices(Control& control, const Adjacency& graph, const RootOptions& options) {
  const uint32_t min_core = reduce ? k - fixed.size() - 1 : 0;
  const bool exact = options.ordering == Ordering::Degeneracy || options.ordering == Ordering::Community;
  const VertexOrder order = exact ? degeneracy_order(control, graph, min_core)
                                  : approximate_degeneracy_order(control, graph, options.epsilon, min_core);
  rounds = order.rounds;
  dag = orient(control, graph, order.vertices);
}

// Algorithm 3, lines 2 and 3. An edge before the first root is in no clique, so it is left out.
void Roots::order_edges(Control& control, const RootOptions& options) {
  require_room_for_edges(control, dag, 60);
  const uint32_t least = reduce ? k - fixed.size() - 2 : 0;
  const Buffer<uint32_t> support = triangle_support(control, dag);
  EdgeOrder order = options.ordering == Ordering::Community
                        ? greedy_edge_order(control, dag, support, std::max(least, 1u) - 1)
                        : algorithm4_approximate_edge_order(control, dag, support, options.epsilon);
  rounds = order.rounds;
  edge_rank = std::move(order.rank);
  community = std::move(order.community);
  edges = indices_where(control, dag.edges(), [&](Edge e) { return community[e] >= least; });
  uint32_t first = kNoEdge;
  for (Edge e : edges) first = std::min(first, edge_rank[e]);
  incidence.emplace(control, dag,
                    indices_where(control, dag.edges(), [&](Edge e) { return edge_rank[e] >= first; }));
}

void Roots::check_size(Control& control) {
  uint32_t most = incidence ? 0 : largest_degree(control, dag.later);
  for (Edge e : edges) most = std::max(most, community[e]);
  if (most > kLargestNeighborhood)
    throw Refusal("one neighbourhood has " + std::to_string(most) + " vertices, and the limit is " +
                  std::to_string(kLargestNeighborhood) +
                  ". Use ordering := 'degeneracy', or filter the edges");
  largest = static_cast<int>(most);
  control.require_memory(control.threads() * (most / 2.0) * most, "the bit matrices");
  if (!incidence) pack_dense_top(control);
}

void Roots::pack_dense_top(Control& control) {
  constexpr uint32_t kLeastDegree = 256, kLeastDensity = 8;  // one in eight
  const uint32_t longest = std::min<uint32_t>({dag.size(), kLeastDensity * largest, kLargestNeighborhood});
  Vertex first = dag.size() - longest;
  while (first < dag.size() &&
         dag.later.degree(first) < std::max(kLeastDegree, (dag.size() - first) / kLeastDensity))
    first++;
  const double size = dag.size() - first;
  if (size == 0) return;
  control.hold_memory(size * size / 8, "the bit matrices");
  dense_from = first;
  dense_top.resize(dag.size() - first);
  parallel_for(control, dense_top.size(), 64, [&](size_t begin, size_t end, int) {
    for (size_t row = begin; row < end; row++)
      for (Vertex rank : dag.later[first + row])
        dense_top[row][(rank - first) / 64] |= Word{1} << (rank - first) % 64;
  });
}

double Roots::count_bits(int max_k) const {
  return std::log2(static_cast<double>(size()) + 1) + binomial_bits(largest, max_k - std::ssize(fixed) - 1);
}

std::optional<Buffer<Vertex>> common_neighbors(Control& control, const Adjacency& graph,
                                               std::span<const Vertex> clique) {
  auto joined_to = Buffer<uint32_t>::zeros(graph.size());
  for (Vertex v : clique)
    parallel_each(control, graph.degree(v), [&](size_t i) { joined_to[graph[v][i]]++; });
  for (Vertex v : clique)
    if (joined_to[v] + 1 < clique.size()) return std::nullopt;
  return indices_where(control, graph.size(), [&](Vertex v) { return joined_to[v] == clique.size(); });
}

}  // namespace duckclique

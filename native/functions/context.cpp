#include "functions/context.hpp"

#include <map>

#include "search/roots/auto_ordering.hpp"

namespace duckclique {

Query::Query(Job& job, PreparedGraph& prepared, const Arguments& arguments)
    : job(job), control(job.control), graph(prepared.graph), arguments(arguments), prepared_(prepared) {
  control.hold_memory(graph.neighbors.bytes() + graph.ids->bytes(), "the graph");
}

std::optional<std::vector<Vertex>> Query::fixed_clique() const {
  std::vector<Vertex> clique;
  for (const std::optional<IdKey>& key : arguments.containing) {
    const std::optional<Vertex> vertex = key ? graph.ids->find(*key) : std::nullopt;
    if (!vertex) return std::nullopt;
    clique.push_back(*vertex);
  }
  std::ranges::sort(clique);
  clique.erase(std::unique(clique.begin(), clique.end()), clique.end());
  if (clique.size() > 1 && !common_neighbors(control, graph.neighbors, clique)) return std::nullopt;
  return clique;
}

// Shards always start from the same order, so that every function cuts them alike.
Ordering Query::ordering(Purpose purpose) const {
  if (arguments.ordering) return *arguments.ordering;
  if (arguments.shards > 1 || purpose == Purpose::Maximal) return Ordering::Degeneracy;
  return choose_ordering(graph.neighbors, arguments.k, purpose == Purpose::Enumerate);
}

std::optional<Search> Query::plan_search(Purpose purpose) const {
  const bool maximal = purpose == Purpose::Maximal;
  const auto fixed = fixed_clique();
  if (!fixed || (!maximal && std::ssize(*fixed) > arguments.k)) return std::nullopt;
  const int held = static_cast<int>(fixed->size());
  const RootOptions options{maximal ? std::max({arguments.k, held + 1, 2}) : arguments.k, ordering(purpose),
                            arguments.epsilon, *fixed};
  auto make_roots = [&] {
    auto roots = std::make_shared<Roots>(control, graph.neighbors, options);
    if (maximal) roots->local_order = LocalOrder::Id;
    return roots;
  };
  if (arguments.shards == 1) return Search{make_roots(), std::nullopt};

  // Jobs that want a plan at the same time wait for the first to make it.
  std::unique_lock lock(prepared_.mutex, std::defer_lock);
  for (; !lock.try_lock(); control.checkpoint()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  std::optional<PreparedGraph::Sharding>& sharding = prepared_.sharding;
  if (!sharding || sharding->options != options || sharding->maximal != maximal ||
      sharding->shards != arguments.shards) {
    sharding.reset();
    const auto roots = make_roots();
    constexpr int kMaximalDepth = 4;
    const int depth = maximal ? kMaximalDepth : options.k - held - (roots->incidence ? 3 : 2);
    sharding = {options, maximal, arguments.shards, roots,
                std::make_shared<ShardPlan>(control, *roots, depth, arguments.shards)};
  }
  return Search{sharding->roots, sharding->plan->tasks_of(arguments.shard)};
}

void Query::write_edges(const Dag& dag, std::vector<ColumnType> types,
                        const std::function<void(PageWriter&, size_t)>& rest) const {
  types.insert(types.begin(), 2, ColumnType::Id);
  write(types, dag.edges(), [&](PageWriter& writer, size_t edge) {
    const size_t source = std::ranges::upper_bound(dag.later.offsets, edge) - dag.later.offsets.begin() - 1;
    const Vertex a = dag.vertex[source], b = dag.vertex[dag.later.targets[edge]];
    writer.id(0, std::min(a, b));
    writer.id(1, std::max(a, b));
    rest(writer, edge);
  });
}

QueryFunction find_query(std::string_view name) {
#define DC_QUERY(function)       \
  {                              \
    #function, queries::function \
  }
  static const std::map<std::string_view, QueryFunction> kQueries = {
      DC_QUERY(k_cliques),          DC_QUERY(maximal_cliques),
      DC_QUERY(sample_cliques),     DC_QUERY(k_clique_count),
      DC_QUERY(clique_counts),      DC_QUERY(vertex_clique_counts),
      DC_QUERY(edge_clique_counts), DC_QUERY(clique_search_profile),
      DC_QUERY(graph_summary),      DC_QUERY(community_degeneracy),
      DC_QUERY(core_numbers),       DC_QUERY(truss_numbers),
      DC_QUERY(vertex_order),       DC_QUERY(edge_order),
      DC_QUERY(maximum_clique),     DC_QUERY(clique_communities),
      DC_QUERY(densest_subgraph),
  };
#undef DC_QUERY
  const auto found = kQueries.find(name);
  if (found == kQueries.end()) throw std::invalid_argument("there is no such query");
  return found->second;
}

}  // namespace duckclique

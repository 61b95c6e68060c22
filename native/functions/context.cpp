#include "functions/context.hpp"

#include "search/roots/auto_ordering.hpp"

namespace duckclique {

Scope::Scope(Arguments& arguments, std::string_view size)
    : k(arguments.get<int>(size)),
      ordering(arguments.choice<Ordering>("ordering", kOrderingNames)),
      epsilon(arguments.optional<double>("epsilon").value_or(RootOptions().epsilon)),
      containing(arguments.optional<Arguments::IdList>("containing").value_or(Arguments::IdList())),
      has_anchor(arguments.optional<bool>("containing_each").has_value()),
      shard(arguments.optional<uint32_t>("shard").value_or(0)),
      shards(arguments.optional<uint32_t>("shards").value_or(1)) {}

std::optional<std::vector<Vertex>> Context::fixed_clique(const Arguments::IdList& ids) const {
  if (anchor == kNoVertex) return std::nullopt;
  std::vector<Vertex> clique;
  if (anchor) clique.push_back(*anchor);
  for (const std::optional<IdKey>& key : ids) {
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
Ordering Context::ordering(const Scope& scope, Purpose purpose) const {
  if (scope.ordering) return *scope.ordering;
  if (scope.shards > 1 || purpose == Purpose::Maximal) return Ordering::Degeneracy;
  return choose_ordering(graph.neighbors, scope.k, purpose == Purpose::Enumerate);
}

std::optional<Search> Context::plan_search(const Scope& scope, Purpose purpose) const {
  const bool maximal = purpose == Purpose::Maximal;
  const auto fixed = fixed_clique(scope.containing);
  if (!fixed || (!maximal && std::ssize(*fixed) > scope.k)) return std::nullopt;
  const int held = static_cast<int>(fixed->size());
  const RootOptions options{maximal ? std::max({scope.k, held + 1, 2}) : scope.k, ordering(scope, purpose),
                            scope.epsilon, *fixed};
  auto make_roots = [&] {
    auto roots = std::make_shared<Roots>(control, graph.neighbors, options);
    if (maximal) roots->local_order = LocalOrder::Id;
    return roots;
  };
  if (scope.shards == 1) return Search{make_roots(), std::nullopt};

  // Jobs that want a plan at the same time wait for the first to make it.
  std::unique_lock lock(prepared_.mutex, std::defer_lock);
  for (; !lock.try_lock(); control.checkpoint()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  std::optional<PreparedGraph::Sharding>& sharding = prepared_.sharding;
  if (!sharding || sharding->options != options || sharding->maximal != maximal ||
      sharding->shards != scope.shards) {
    sharding.reset();
    const auto roots = make_roots();
    constexpr int kMaximalDepth = 4;  // maximal cliques have no one size, so a shallow search stands in
    const int depth = maximal ? kMaximalDepth : options.k - held - (roots->incidence ? 3 : 2);
    sharding = {options, maximal, scope.shards, roots,
                std::make_shared<ShardPlan>(control, *roots, depth, scope.shards)};
  }
  return Search{sharding->roots, sharding->plan->tasks_of(scope.shard)};
}

void Context::write_edges(const Dag& dag, std::vector<ColumnType> types,
                          Callback<void(PageWriter&, size_t)> rest) const {
  types.insert(types.begin(), 2, ColumnType::Id);
  write(types, dag.edges(), [&](PageWriter& writer, size_t edge) {
    const size_t source = std::ranges::upper_bound(dag.later.offsets, edge) - dag.later.offsets.begin() - 1;
    const Vertex a = dag.vertex[source], b = dag.vertex[dag.later.targets[edge]];
    writer.id(0, std::min(a, b));
    writer.id(1, std::max(a, b));
    rest(writer, edge);
  });
}

}  // namespace duckclique

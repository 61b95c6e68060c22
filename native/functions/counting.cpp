// The functions that count cliques.
#include "functions/functions.hpp"
#include "order/vertex_order.hpp"
#include "search/c3list/enumerate.hpp"
#include "search/c3list/profile.hpp"
#include "search/counting/count.hpp"
#include "search/counting/local_counts.hpp"

namespace duckclique {

using enum ColumnType;

// Pivoting does the same work as c3List on the last levels and less above them, so it is 'auto'.
DC_FUNCTION(k_clique_count) {
  const Scope scope(arguments);
  const bool enumerates = arguments.get<std::string>("method") == "c3list";
  return [=](const Context& context) {
    const int k = scope.k;
    std::string cliques = "0";
    if (const auto search = context.plan_search(scope, enumerates ? Purpose::Enumerate : Purpose::Pivot)) {
      if (enumerates)
        cliques = std::to_string(enumerate_cliques(context.control, search->work()));
      else if (const Counts counts = count_cliques(context.control, search->work(), k); counts.size())
        cliques = counts.to_decimal(k);
    }
    context.write({Text}, 1, [&](PageWriter& writer, size_t) { writer.text(0, cliques); });
  };
}

DC_FUNCTION(clique_counts) {
  const Scope scope(arguments, "min_k");
  const int max_k = arguments.optional<int>("max_k").value_or(kAnyCliqueSize);
  return [=](const Context& context) {
    const size_t first = scope.k;
    const Counts counts =
        count_cliques(context.control, context.plan_search(scope, Purpose::Pivot)->work(), max_k);
    size_t rows = 0;
    while (first + rows < counts.size() && !counts.is_zero(first + rows)) rows++;
    context.write({Integer, Text}, rows, [&](PageWriter& writer, size_t row) {
      context.control.checkpoint();
      writer.integer(0, first + row);
      writer.text(1, counts.to_decimal(first + row));
    });
  };
}

DC_FUNCTION(vertex_clique_counts) {
  const Scope scope(arguments);
  return [=](const Context& context) {
    const Counts counts = count_by_vertex(context.control, context.plan_search(scope, Purpose::Pivot)->work(),
                                          context.graph.size());
    context.write({Id, Text}, counts.size(), [&](PageWriter& writer, size_t v) {
      writer.id(0, v);
      writer.text(1, counts.to_decimal(v));
    });
  };
}

DC_FUNCTION(edge_clique_counts) {
  const int k = arguments.get<int>("k");
  return [=](const Context& context) {
    const Adjacency& graph = context.graph.neighbors;
    const Roots roots(context.control,
                      orient(context.control, graph, degeneracy_order(context.control, graph).vertices), k);
    const Counts counts = count_by_edge(context.control, roots);
    context.write_edges(roots.dag, {Text},
                        [&](PageWriter& writer, size_t edge) { writer.text(2, counts.to_decimal(edge)); });
  };
}

DC_FUNCTION(clique_search_profile) {
  const Scope scope(arguments);
  const Pruning pruning = arguments.choice<Pruning>("pruning", kPruningNames).value();
  return [=](const Context& context) {
    const double began = seconds_now();
    const Ordering ordering = context.ordering(scope, Purpose::Enumerate);
    const Roots roots(context.control, context.graph.neighbors, {scope.k, ordering, scope.epsilon},
                      pruning == Pruning::All);
    const double ordered = seconds_now();
    const SearchProfile profile = profile_search(context.control, roots, pruning);
    const double searched = seconds_now();
    context.write({Text, Text, Integer, Integer, Integer, Integer, Real, Real}, 1,
                  [&](PageWriter& writer, size_t) {
                    writer.text(0, kOrderingNames[static_cast<int>(ordering)]);
                    writer.text(1, std::to_string(profile.cliques));
                    writer.integer(2, profile.largest_community);
                    writer.integer(3, roots.rounds);
                    writer.integer(4, profile.pairs_probed);
                    writer.integer(5, profile.recursive_calls);
                    writer.real(6, ordered - began);
                    writer.real(7, searched - ordered);
                  });
  };
}

}  // namespace duckclique

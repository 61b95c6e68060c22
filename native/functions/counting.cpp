// The functions that count cliques.
#include "functions/functions.hpp"
#include "order/vertex_order.hpp"
#include "search/c3list/enumerate.hpp"
#include "search/c3list/profile.hpp"
#include "search/counting/count.hpp"
#include "search/counting/local_counts.hpp"
#include "search/counting/triangle_counts.hpp"

namespace duckclique {
namespace {

using enum ColumnType;

constexpr int kTriangle = 3;  // up to this size, a plain count needs no search

// Element k is the number of k-cliques, from scope.k to max_k. The result may stop early: the rest are 0.
Counts count_by_size(const Context& context, const Scope& scope, int max_k) {
  if (scope.is_plain() && max_k <= kTriangle) {
    const Graph& graph = context.graph;
    Counts counts(kTriangle + 1, 1);
    counts.add_small(1, graph.size());
    if (max_k >= 2) counts.add_small(2, graph.edges());
    if (max_k == kTriangle) counts.add_small(kTriangle, count_triangles(context.control, graph.neighbors));
    return counts;
  }
  const auto search = context.plan_search(scope, Purpose::Pivot);
  return search ? count_cliques(context.control, search->work(), max_k) : Counts();
}

}  // namespace

// Pivoting does the same work as c3List on the last levels and less above them, so it is 'auto'.
DC_FUNCTION(k_clique_count) {
  const Scope scope(arguments);
  const bool enumerates =
      arguments.get<std::string>("method") == "c3list" && !(scope.is_plain() && scope.k <= kTriangle);
  return [=](const Context& context) {
    std::string cliques = "0";
    if (!enumerates) {
      if (const Counts counts = count_by_size(context, scope, scope.k); counts.size())
        cliques = counts.to_decimal(scope.k);
    } else if (const auto search = context.plan_search(scope, Purpose::Enumerate)) {
      cliques = std::to_string(enumerate_cliques(context.control, search->work()));
    }
    context.write({Text}, 1, [&](PageWriter& writer, size_t) { writer.text(0, cliques); });
  };
}

DC_FUNCTION(clique_counts) {
  const Scope scope(arguments, "min_k");
  const int max_k = arguments.optional<int>("max_k").value_or(kAnyCliqueSize);
  return [=](const Context& context) {
    const size_t first = scope.k;
    const Counts counts = count_by_size(context, scope, max_k);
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
    const Adjacency& graph = context.graph.neighbors;
    auto write = [&](auto digits_of) {
      context.write({Id, Text}, graph.size(), [&](PageWriter& writer, size_t v) {
        writer.id(0, v);
        writer.text(1, digits_of(v));
      });
    };
    if (!scope.is_plain() || scope.k > kTriangle) {
      const Counts counts =
          count_by_vertex(context.control, context.plan_search(scope, Purpose::Pivot)->work(), graph.size());
      write([&](Vertex v) { return counts.to_decimal(v); });
    } else if (scope.k == kTriangle) {
      const Buffer<uint64_t> triangles = count_triangles_by_vertex(context.control, graph);
      write([&](Vertex v) { return std::to_string(triangles[v]); });
    } else {
      write([&](Vertex v) { return std::to_string(scope.k == 1 ? 1 : graph.degree(v)); });
    }
  };
}

DC_FUNCTION(edge_clique_counts) {
  const int k = arguments.get<int>("k");
  return [=](const Context& context) {
    const Adjacency& graph = context.graph.neighbors;
    if (k < kTriangle)
      return context.write_edges(orient_by_degree(context.control, graph), {Text},
                                 [=](PageWriter& writer, size_t) { writer.text(2, k == 2 ? "1" : "0"); });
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

// The functions that count cliques.
#include "functions/context.hpp"
#include "order/vertex_order.hpp"
#include "search/c3list/enumerate.hpp"
#include "search/counting/count.hpp"
#include "search/counting/local_counts.hpp"

namespace duckclique::queries {

using enum ColumnType;

// Pivoting does the same work as c3List on the last levels and less above them, so it is 'auto'.
void k_clique_count(const Query& query) {
  const int k = query.arguments.k;
  std::string cliques = "0";
  const bool enumerates = query.arguments.method == Method::C3List;
  if (const auto search = query.plan_search(enumerates ? Purpose::Enumerate : Purpose::Pivot)) {
    if (enumerates)
      cliques = std::to_string(enumerate_cliques(query.control, search->work()));
    else if (const Counts counts = count_cliques(query.control, search->work(), k); counts.size())
      cliques = counts.to_decimal(k);
  }
  query.write({Text}, 1, [&](PageWriter& writer, size_t) { writer.text(0, cliques); });
}

void clique_counts(const Query& query) {
  const size_t first = query.arguments.k;
  const Counts counts =
      count_cliques(query.control, query.plan_search(Purpose::Pivot)->work(), query.arguments.max_k);
  size_t rows = 0;
  while (first + rows < counts.size() && !counts.is_zero(first + rows)) rows++;
  query.write({Integer, Text}, rows, [&](PageWriter& writer, size_t row) {
    query.control.checkpoint();
    writer.integer(0, first + row);
    writer.text(1, counts.to_decimal(first + row));
  });
}

void vertex_clique_counts(const Query& query) {
  const Counts counts =
      count_by_vertex(query.control, query.plan_search(Purpose::Pivot)->work(), query.graph.size());
  query.write({Id, Text}, counts.size(), [&](PageWriter& writer, size_t v) {
    writer.id(0, v);
    writer.text(1, counts.to_decimal(v));
  });
}

void edge_clique_counts(const Query& query) {
  const Adjacency& graph = query.graph.neighbors;
  const Roots roots(query.control,
                    orient(query.control, graph, degeneracy_order(query.control, graph).vertices),
                    query.arguments.k);
  const Counts counts = count_by_edge(query.control, roots);
  query.write_edges(roots.dag, {Text},
                    [&](PageWriter& writer, size_t edge) { writer.text(2, counts.to_decimal(edge)); });
}

void clique_search_profile(const Query& query) {
  const Arguments& arguments = query.arguments;
  const double began = seconds_now();
  const Ordering ordering = query.ordering(Purpose::Enumerate);
  const Roots roots(query.control, query.graph.neighbors, {arguments.k, ordering, arguments.epsilon},
                    arguments.pruning == Pruning::All);
  const double ordered = seconds_now();
  const SearchProfile profile = profile_search(query.control, roots, arguments.pruning);
  const double searched = seconds_now();
  query.write({Text, Text, Integer, Integer, Integer, Integer, Real, Real}, 1,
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
}

}  // namespace duckclique::queries

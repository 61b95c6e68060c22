// The functions that find particular groups of vertices.
#include "functions/context.hpp"
#include "search/densest/densest.hpp"
#include "search/maximum/maximum.hpp"
#include "search/percolation/percolation.hpp"

namespace duckclique::queries {

using enum ColumnType;

void maximum_clique(const Query& query) {
  const std::vector<Vertex> clique = duckclique::maximum_clique(query.control, query.graph.neighbors);
  query.write({Integer, IdList}, clique.empty() ? 0 : 1, [&](PageWriter& writer, size_t) {
    writer.integer(0, clique.size());
    writer.id_list(1, clique);
  });
}

void clique_communities(const Query& query) {
  const auto communities =
      duckclique::clique_communities(query.control, query.graph.neighbors, query.arguments.k);
  PageWriter writer(query.job, *query.graph.ids, {Integer, Id});
  for (size_t number = 0; number < communities.size(); number++)
    for (Vertex vertex : communities[number]) {
      writer.integer(0, number);
      writer.id(1, vertex);
      writer.end_rows();
    }
  writer.flush();
}

void densest_subgraph(const Query& query) {
  const Densest densest = duckclique::densest_subgraph(query.control, query.graph.neighbors,
                                                       query.arguments.k, query.arguments.tolerance);
  query.write({Id, Real, Real}, densest.vertices.size(), [&](PageWriter& writer, size_t i) {
    writer.id(0, densest.vertices[i]);
    writer.real(1, densest.density);
    writer.real(2, densest.upper_bound);
  });
}

}  // namespace duckclique::queries

// The functions that find communities and the densest subgraph.
#include "functions/functions.hpp"
#include "search/densest/densest.hpp"
#include "search/percolation/percolation.hpp"

namespace duckclique {

using enum ColumnType;

DC_FUNCTION(clique_communities) {
  const int k = arguments.get<int>("k");
  return [=](const Context& context) {
    const auto communities = clique_communities(context.control, context.graph.neighbors, k);
    PageWriter writer(context.output, {Integer, Id});
    for (size_t number = 0; number < communities.size(); number++)
      for (Vertex vertex : communities[number]) {
        writer.integer(0, number);
        writer.id(1, vertex);
        writer.end_rows();
      }
    writer.flush();
  };
}

DC_FUNCTION(densest_subgraph) {
  const int k = arguments.get<int>("k");
  const double tolerance = arguments.get<double>("tolerance");
  return [=](const Context& context) {
    const Densest densest = densest_subgraph(context.control, context.graph.neighbors, k, tolerance);
    context.write({Id, Real, Real}, densest.vertices.size(), [&](PageWriter& writer, size_t i) {
      writer.id(0, densest.vertices[i]);
      writer.real(1, densest.density);
      writer.real(2, densest.upper_bound);
    });
  };
}

}  // namespace duckclique

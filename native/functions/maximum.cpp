// The functions that find largest cliques.
#include "search/maximum/maximum.hpp"

#include "functions/functions.hpp"

namespace duckclique {

using enum ColumnType;

DC_FUNCTION(maximum_clique) {
  return [](const Context& context) {
    const std::vector<Vertex> clique = maximum_clique(context.control, context.graph.neighbors);
    context.write({Integer, IdList}, clique.empty() ? 0 : 1, [&](PageWriter& writer, size_t) {
      writer.integer(0, clique.size());
      writer.id_list(1, clique);
    });
  };
}

}  // namespace duckclique

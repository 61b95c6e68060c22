// The function of a graph with weights on its edges.
#include "search/heaviest/heaviest.hpp"

#include "functions/functions.hpp"

namespace duckclique {

DC_FUNCTION(heaviest_cliques) {
  const int k = arguments.get<int>("k");
  const auto n = arguments.get<uint64_t>("n");
  const Scoring scoring = arguments.choice<Scoring>("score", kScoringNames).value();
  const Layout layout = arguments.choice<Layout>("layout", kLayoutNames).value();
  return [=](const Context& context) {
    const Graph& graph = context.graph;
    const Ranking ranking = heaviest_cliques(context.control, graph.neighbors, graph.weights, k, n, scoring);
    if (ranking.size() == 0) return;
    std::vector columns{ColumnType::Integer, ColumnType::Real};
    columns.resize(layout == Layout::Wide ? 2 + k : 3,
                   layout == Layout::List ? ColumnType::IdList : ColumnType::Id);
    context.control.begin_phase("writing rows");
    PageWriter writer(context.output, columns);  // one, so that the rows come in the order of their ranks
    for (size_t rank = 0; rank < ranking.size(); rank++) {
      const auto [score, vertices] = ranking[rank];
      const int rows = layout == Layout::Long ? k : 1;
      for (int row = 0; row < rows; row++) writer.integer(0, rank), writer.real(1, score);
      if (layout == Layout::List) writer.id_list(2, vertices);
      if (layout == Layout::Long) writer.ids(2, vertices);
      for (int i = 0; layout == Layout::Wide && i < k; i++) writer.id(2 + i, vertices[i]);
      writer.end_rows(rows);
    }
    writer.flush();
  };
}

}  // namespace duckclique

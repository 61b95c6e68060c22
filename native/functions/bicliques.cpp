// The function of a graph with two sides.
#include "search/bicliques/bicliques.hpp"

#include "functions/functions.hpp"

namespace duckclique {

DC_FUNCTION(maximal_bicliques) {
  const auto min_src = arguments.get<uint32_t>("min_src"), min_dst = arguments.get<uint32_t>("min_dst");
  return [=](const Context& context) {
    using enum ColumnType;
    Control& control = context.control;
    Bicliques bicliques(control, context.graph.neighbors, context.graph.sources, min_src, min_dst);
    control.begin_phase("listing bicliques");
    parallel(control, [&](int) {
      PageWriter writer(context.output, {Integer, Integer, IdList, IdList});
      bicliques.list(Ticker(control, [&] { writer.flush_if_awaited(); }),
                     [&](std::span<const Vertex> sources, std::span<const Vertex> targets) {
                       writer.integer(0, sources.size());
                       writer.integer(1, targets.size());
                       writer.id_list(2, sources);
                       writer.dst_id_list(3, targets);
                       writer.end_rows();
                     });
      writer.flush();
    });
  };
}

}  // namespace duckclique

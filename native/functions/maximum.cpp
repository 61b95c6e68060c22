// The functions that find largest cliques.
#include "search/maximum/maximum.hpp"

#include "functions/functions.hpp"
#include "search/maximum/disjoint.hpp"

namespace duckclique {

using enum ColumnType;

DC_FUNCTION(maximum_clique) {
  const auto containing = arguments.optional<Arguments::IdList>("containing").value_or(Arguments::IdList());
  const auto time_limit = arguments.optional<double>("time_limit");
  const bool has_weights = arguments.optional<bool>("vertex_weights").has_value();
  std::vector columns{Integer, IdList};
  if (has_weights) columns.push_back(Real);
  if (time_limit) columns.push_back(has_weights ? Real : Integer);
  return [=](const Context& context) {
    const auto fixed = context.fixed_clique(containing);
    if (!fixed) return;
    const auto write = [&](const std::vector<Vertex>& clique, auto write_rest) {
      context.write(columns, clique.empty() ? 0 : 1, [&](PageWriter& writer, size_t) {
        writer.integer(0, clique.size());
        writer.id_list(1, clique);
        write_rest(writer);
      });
    };
    const Adjacency& graph = context.graph.neighbors;
    Deadline deadline(time_limit);
    if (has_weights) {
      const WeightedClique found =
          maximum_weight_clique(context.control, graph, context.vertex_weights, deadline, *fixed);
      return write(found.vertices, [&](PageWriter& writer) {
        writer.real(2, found.weight);
        if (time_limit) writer.real(3, found.upper_bound);
      });
    }
    const LargestClique found = maximum_clique(context.control, graph, deadline, *fixed);
    write(found.vertices, [&](PageWriter& writer) {
      if (time_limit) writer.integer(2, found.upper_bound);
    });
  };
}

DC_FUNCTION(disjoint_cliques) {
  const int min_size = arguments.get<int>("min_size");
  const bool as_lists = arguments.choice<Layout>("layout", kLayoutNames) == Layout::List;
  return [=](const Context& context) {
    PageWriter writer(context.output, {Integer, Integer, as_lists ? IdList : Id});
    CliqueNumbers numbers(context.output);
    auto write = [&](std::span<const Vertex> clique) {
      const uint64_t number = numbers.take(1);
      for (size_t row = 0; row < (as_lists ? 1 : clique.size()); row++) {
        writer.integer(0, number);
        writer.integer(1, clique.size());
        as_lists ? writer.id_list(2, clique) : writer.id(2, clique[row]);
        writer.end_rows();
      }
    };
    disjoint_cliques(context.control, context.graph.neighbors, min_size, write, [&] { writer.flush(); });
    writer.flush();
  };
}

}  // namespace duckclique

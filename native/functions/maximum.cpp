// The functions that find largest cliques.
#include "search/maximum/maximum.hpp"

#include "functions/functions.hpp"
#include "search/maximum/disjoint.hpp"

namespace duckclique {

using enum ColumnType;

DC_FUNCTION(maximum_clique) {
  const auto containing = arguments.optional<Arguments::IdList>("containing").value_or(Arguments::IdList());
  const auto time_limit = arguments.optional<double>("time_limit");
  return [=](const Context& context) {
    const auto fixed = context.fixed_clique(containing);
    if (!fixed) return;
    Deadline deadline(time_limit);
    const LargestClique found = maximum_clique(context.control, context.graph.neighbors, deadline, *fixed);
    std::vector columns{Integer, IdList};
    if (time_limit) columns.push_back(Integer);
    context.write(columns, found.vertices.empty() ? 0 : 1, [&](PageWriter& writer, size_t) {
      writer.integer(0, found.vertices.size());
      writer.id_list(1, found.vertices);
      if (time_limit) writer.integer(2, found.upper_bound);
    });
  };
}

DC_FUNCTION(disjoint_cliques) {
  const int min_size = arguments.get<int>("min_size");
  const bool as_lists = arguments.choice<Layout>("layout", kLayoutNames) == Layout::List;
  return [=](const Context& context) {
    PageWriter writer(context.job, *context.graph.ids, {Integer, Integer, as_lists ? IdList : Id});
    uint64_t number = 0;
    auto write = [&](std::span<const Vertex> clique) {
      for (size_t row = 0; row < (as_lists ? 1 : clique.size()); row++) {
        writer.integer(0, number);
        writer.integer(1, clique.size());
        as_lists ? writer.id_list(2, clique) : writer.id(2, clique[row]);
        writer.end_rows();
      }
      number++;
    };
    disjoint_cliques(context.control, context.graph.neighbors, min_size, write, [&] { writer.flush(); });
    writer.flush();
  };
}

}  // namespace duckclique

// The functions that stream cliques.
#include "functions/functions.hpp"
#include "search/c3list/enumerate.hpp"
#include "search/counting/sample.hpp"
#include "search/maximal/maximal.hpp"

namespace duckclique {
namespace {

// The cliques of one vertex or two are in the graph's own lists.
void list_vertices_or_edges(const Context& context, int k, Layout layout) {
  const Adjacency& graph = context.graph.neighbors;
  context.control.begin_phase("listing cliques");
  CliqueNumbers numbers(context.output);
  PerThread<CliqueWriter> writers(context.control);
  parallel_for(context.control, graph.size(), vertex_grain(graph), [&](size_t begin, size_t end, int thread) {
    CliqueWriter& writer = writers.get(thread, context.output, layout, k, numbers);
    std::vector<Vertex> cells, second_column;
    for (Vertex u = begin; u < end; u++)
      if (k == 1)
        cells.push_back(u);
      else
        for (Vertex v : graph[u])
          if (u < v) cells.push_back(u), second_column.push_back(v);
    const size_t rows = cells.size();
    cells.insert(cells.end(), second_column.begin(), second_column.end());
    writer.write(SortedRows{cells.data(), rows, rows, k});
  });
  writers.each([](CliqueWriter& writer) { writer.flush(); });
}

}  // namespace

DC_FUNCTION(k_cliques) {
  const Scope scope(arguments);
  const Layout layout = arguments.choice<Layout>("layout", kLayoutNames).value();
  return [=](const Context& context) {
    if (scope.is_plain() && scope.k <= 2) return list_vertices_or_edges(context, scope.k, layout);
    const auto search = context.plan_search(scope, Purpose::Enumerate);
    if (!search || scope.k > search->roots->largest_possible_clique()) return;
    context.control.begin_phase("listing cliques");
    CliqueNumbers numbers(context.output, scope.shard, scope.shards);
    search_roots(context.control, search->work(), [&](TaskStream& stream) {
      CliqueWriter writer(context.output, layout, scope.k, numbers);
      list_cliques(
          context.control, stream, scope.k, [&](const SortedRows& rows) { writer.write(rows); },
          [&] { writer.flush_if_awaited(); });
      writer.flush();
    });
  };
}

DC_FUNCTION(maximal_cliques) {
  const Scope scope(arguments, "min_size");
  const int max_size = arguments.optional<int>("max_size").value_or(kAnyCliqueSize);
  const Layout layout = arguments.choice<Layout>("layout", kLayoutNames).value();
  return [=](const Context& context) {
    const auto search = context.plan_search(scope, Purpose::Maximal);
    if (!search) return;
    const Roots& roots = *search->roots;
    CliqueNumbers numbers(context.output, scope.shard, scope.shards);
    auto make_writer = [&] { return CliqueWriter(context.output, layout, CliqueWriter::kAnySize, numbers); };

    // The roots seek cliques larger than `containing`. If it has no common neighbour, it is itself maximal.
    const int fixed = static_cast<int>(roots.fixed.size());
    if (fixed >= scope.k && fixed <= max_size && roots.size() == 0 && scope.shard == 0) {
      CliqueWriter writer = make_writer();
      writer.write(roots.fixed);
      return writer.flush();
    }
    const Adjacency earlier = reversed(context.control, roots.dag.later);
    context.control.begin_phase("listing cliques");
    search_roots(context.control, search->work(), [&](TaskStream& stream) {
      CliqueWriter writer = make_writer();
      list_maximal_cliques(stream, roots, earlier, max_size,
                           Ticker(context.control, [&] { writer.flush_if_awaited(); }),
                           [&](std::span<const Vertex> clique) { writer.write(clique); });
      writer.flush();
    });
  };
}

// Draws are made in batches to bound memory, and written in their order, so that any prefix is fair too.
DC_FUNCTION(sample_cliques) {
  const int k = arguments.get<int>("k");
  const auto draws = arguments.get<uint64_t>("n"), seed = arguments.get<uint64_t>("seed");
  const Layout layout = arguments.choice<Layout>("layout", kLayoutNames).value();
  return [=](const Context& context) {
    const Roots roots(context.control, context.graph.neighbors, {k});
    Sampler sampler(context.control, roots, seed);
    if (!sampler.has_cliques()) return;
    const auto batch =
        static_cast<uint64_t>(1 + std::min(64e6, context.control.limits.memory / 8) / (5.0 * k + 40));
    CliqueNumbers numbers(context.output);
    CliqueWriter writer(context.output, layout, k, numbers);
    for (uint64_t first = 0; first < draws; first += batch) {
      const Buffer<Vertex> rows = sampler.draw(first, std::min(batch, draws - first));
      for (size_t cell = 0; cell < rows.size(); cell += k) writer.write(std::span(&rows[cell], k));
      writer.flush();
    }
  };
}

}  // namespace duckclique

// The functions that stream cliques.
#include "functions/context.hpp"
#include "search/c3list/enumerate.hpp"
#include "search/counting/sample.hpp"
#include "search/maximal/maximal.hpp"

namespace duckclique::queries {

void k_cliques(const Query& query) {
  const Arguments& arguments = query.arguments;
  const auto search = query.plan_search(Purpose::Enumerate);
  if (!search || arguments.k > search->roots->largest_possible_clique()) return;
  query.control.begin_phase("listing cliques");
  CliqueNumbers numbers(arguments.shard, arguments.shards);
  search_roots(query.control, search->work(), [&](TaskStream& stream) {
    CliqueWriter writer(query.job, *query.graph.ids, arguments.layout, arguments.k, numbers);
    list_cliques(
        query.control, stream, arguments.k, [&](const SortedRows& rows) { writer.write(rows); },
        [&] { writer.flush_if_awaited(); });
    writer.flush();
  });
}

void maximal_cliques(const Query& query) {
  const Arguments& arguments = query.arguments;
  const auto search = query.plan_search(Purpose::Maximal);
  if (!search) return;
  const Roots& roots = *search->roots;
  CliqueNumbers numbers(arguments.shard, arguments.shards);
  auto make_writer = [&] {
    return CliqueWriter(query.job, *query.graph.ids, arguments.layout, CliqueWriter::kAnySize, numbers);
  };

  // The roots seek cliques larger than `containing`. If it has no common neighbour, it is itself maximal.
  const int fixed = static_cast<int>(roots.fixed.size());
  if (fixed >= arguments.k && fixed <= arguments.max_k && roots.size() == 0 && arguments.shard == 0) {
    CliqueWriter writer = make_writer();
    writer.write(roots.fixed);
    return writer.flush();
  }
  const Adjacency earlier = reversed(query.control, roots.dag.later);
  query.control.begin_phase("listing cliques");
  search_roots(query.control, search->work(), [&](TaskStream& stream) {
    CliqueWriter writer = make_writer();
    list_maximal_cliques(stream, roots, earlier, arguments.max_k,
                         Ticker(query.control, [&] { writer.flush_if_awaited(); }),
                         [&](std::span<const Vertex> clique) { writer.write(clique); });
    writer.flush();
  });
}

// Draws are made in batches to bound memory, and written in their order, so that any prefix is fair too.
void sample_cliques(const Query& query) {
  const Arguments& arguments = query.arguments;
  const size_t k = arguments.k;
  const Roots roots(query.control, query.graph.neighbors, {arguments.k});
  Sampler sampler(query.control, roots, arguments.seed);
  if (!sampler.has_cliques()) return;
  const auto batch =
      static_cast<uint64_t>(1 + std::min(64e6, query.control.limits.memory / 8) / (5 * k + 40));
  CliqueNumbers numbers;
  CliqueWriter writer(query.job, *query.graph.ids, arguments.layout, arguments.k, numbers);
  for (uint64_t first = 0; first < arguments.draws; first += batch) {
    const Buffer<Vertex> rows = sampler.draw(first, std::min(batch, arguments.draws - first));
    for (size_t cell = 0; cell < rows.size(); cell += k) writer.write(std::span(&rows[cell], k));
    writer.flush();
  }
}

}  // namespace duckclique::queries

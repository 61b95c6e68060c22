// Maximal cliques.
#pragma once

#include "search/roots/schedule.hpp"

namespace duckclique {

using CliqueConsumer = std::function<void(std::span<const Vertex> ascending)>;

// Runs one thread's share of the maximal cliques of roots.k to `max_size` vertices. The roots are vertices
// with LocalOrder::Id, and `earlier` is the reverse of their DAG.
void list_maximal_cliques(TaskStream& stream, const Roots& roots, const Adjacency& earlier, int max_size,
                          Ticker ticker, const CliqueConsumer& consume);

}  // namespace duckclique

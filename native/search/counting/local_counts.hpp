// The number of k-cliques at each vertex and at each edge.
#pragma once

#include "search/roots/schedule.hpp"
#include "support/counts.hpp"

namespace duckclique {

// Both need vertex roots. The results are by vertex of the graph, and by edge of the roots' DAG.
Counts count_by_vertex(Control& control, const Work& work, Vertex vertices);
Counts count_by_edge(Control& control, const Roots& roots);

}  // namespace duckclique

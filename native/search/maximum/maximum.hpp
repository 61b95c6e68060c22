// One largest clique.
#pragma once

#include <vector>

#include "graph/adjacency.hpp"

namespace duckclique {

// Ascending. Among several largest cliques, the choice depends on the graph alone.
std::vector<Vertex> maximum_clique(Control& control, const Adjacency& graph);

}  // namespace duckclique

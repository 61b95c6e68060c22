// The vertex set with the most k-cliques per vertex.
#pragma once

#include <vector>

#include "graph/adjacency.hpp"

namespace duckclique {

struct Densest {
  std::vector<Vertex> vertices;  // empty if there is no k-clique
  double density = 0;
  double upper_bound = 0;  // on any set's density; at most density * (1 + tolerance)
};

Densest densest_subgraph(Control& control, const Adjacency& graph, int k, double tolerance);

}  // namespace duckclique

// The best clique of a graph, by size or by weight.
//
// Among several best cliques, the choice depends on the graph alone, unless the deadline passes. Then the
// result is the best so far, and may fall short of its upper bound. Ordering the graph is never cut short.
// `fixed` is a clique that the result must hold, and then only its surroundings are read. Without it, a graph
// of up to 64 vertices is searched at once on the calling thread, with nothing prepared.
#pragma once

#include <vector>

#include "graph/adjacency.hpp"
#include "search/maximum/deadline.hpp"

namespace duckclique {

struct LargestClique {
  std::vector<Vertex> vertices;  // ascending
  int64_t upper_bound = 0;       // on the size of any clique
};

LargestClique maximum_clique(Control& control, const Adjacency& graph, Deadline& deadline,
                             std::span<const Vertex> fixed = {});

struct WeightedClique {
  std::vector<Vertex> vertices;  // ascending
  double weight = 0, upper_bound = 0;
};

// `weights` has a finite value of at least 0 for each vertex. Vertices of weight 0 fill the clique up, so
// that no vertex can be added to it.
WeightedClique maximum_weight_clique(Control& control, const Adjacency& graph,
                                     std::span<const double> weights, Deadline& deadline,
                                     std::span<const Vertex> fixed = {});

}  // namespace duckclique

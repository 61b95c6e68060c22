// The ego graph of a vertex: the vertex, its neighbours, and the edges among them. It has every clique that
// holds the vertex, and takes no pass over the rest of the graph to build.
#pragma once

#include "graph/graph.hpp"

namespace duckclique {

// An upper bound, from the degrees alone.
uint64_t most_edges_around(const Adjacency& graph, Vertex center);

// One thread's builder. It keeps its space from one vertex to the next.
class EgoBuilder {
 public:
  // The result's ids refer to those of `graph`.
  Graph build(Control& control, const Graph& graph, Vertex center);

 private:
  Buffer<Vertex> place_;  // by vertex: 1 + its number in the ego graph, or 0
};

}  // namespace duckclique

// The graph oriented by a total order: the paper's DAG. Its vertices are ranks, and an arc's position in
// `later.targets` is the number of its edge.
#pragma once

#include "graph/adjacency.hpp"

namespace duckclique {

struct Dag {
  Buffer<Vertex> vertex;  // the graph's vertex at each rank
  Adjacency later;        // each list ascends

  Vertex size() const { return later.size(); }
  uint64_t edges() const { return later.arcs(); }
};

// Vertices that `order` omits are left out with their edges.
Dag orient(Control& control, const Adjacency& graph, std::span<const Vertex> order);

// The cheapest order that keeps the lists short: none is longer than the square root of twice the edges.
Dag orient_by_degree(Control& control, const Adjacency& graph);

}  // namespace duckclique

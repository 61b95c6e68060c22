// Cuts small pieces out of a large graph, in a time that depends on the piece and not on the graph.
#pragma once

#include "graph/adjacency.hpp"
#include "search/bits/bit_matrix.hpp"

namespace duckclique::maximum {

// Makes `out` the matrix of the `members`, which ascend, labelled with them. `lists` must hold each edge at
// its lower end at least.
void matrix_from_lists(const Adjacency& lists, std::span<const Vertex> members, BitMatrix& out,
                       Ticker& ticker);

// The matrix of the vertices from `first` on.
BitMatrix matrix_from(Control& control, const Adjacency& lists, Vertex first = 0);

// What is left to search when a clique must have some fixed vertices: the graph of their common neighbours.
struct Surroundings {
  // `fixed` must be a clique, and not empty.
  Surroundings(Control& control, const Adjacency& whole, std::span<const Vertex> fixed);

  // A clique of `graph` together with the fixed vertices, as ascending vertices of the whole graph.
  std::vector<Vertex> complete(std::span<const Vertex> clique) const;

  std::span<const Vertex> fixed;
  std::vector<Vertex> members;  // ascending
  Adjacency graph;              // in which vertex i stands for members[i]
};

}  // namespace duckclique::maximum

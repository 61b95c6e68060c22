// A simple undirected graph. Edges are cleaned once, here, and every later stage relies on it: no self-loop,
// no repeated edge, no vertex without an edge. Neighbour lists are in no particular order.
#pragma once

#include <memory>

#include "graph/adjacency.hpp"
#include "graph/ids.hpp"

namespace duckclique {

class EdgeList;

struct RowCounts {
  uint64_t input = 0, with_null = 0, self_loops = 0;
};

struct Graph {
  Adjacency neighbors;
  std::shared_ptr<const Ids> ids;
  RowCounts rows;
  uint64_t duplicate_rows = 0;  // rows that repeat or reverse an earlier one

  Vertex size() const { return neighbors.size(); }
  uint64_t edges() const { return neighbors.arcs() / 2; }
};

// The edges must have shared sides. With `mutual`, only edges given in both directions count.
Graph build_graph(Control& control, EdgeList& edges, bool mutual);

}  // namespace duckclique

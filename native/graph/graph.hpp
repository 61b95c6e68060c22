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

  // If the rows have weights: one for each arc, as in `neighbors.targets`. The lists then ascend.
  Buffer<double> weights;
  // If the rows have two sides: the first `sources` vertices are the src side, which `ids` is for. The rest
  // are the dst side, and are counted from 0 again in `dst_ids`.
  Vertex sources = 0;
  std::shared_ptr<const Ids> dst_ids;

  Vertex size() const { return neighbors.size(); }
  uint64_t edges() const { return neighbors.arcs() / 2; }
  double bytes() const {
    return neighbors.bytes() + ids->bytes() + (dst_ids ? dst_ids->bytes() : 0) + 8.0 * weights.size();
  }
};

// The edges must have shared sides. With `mutual`, only edges given in both directions count.
Graph build_graph(Control& control, EdgeList& edges, bool mutual);

// Rows in slices of at most kSliceRows. An end is a slot, or kNoVertex for NULL.
struct SlotRows {
  Vertex slots;
  size_t slices;
  std::function<size_t(size_t slice, Vertex* src, Vertex* dst)> read;  // returns the number of rows
  std::function<void()> release = {};                                  // is called after the last read
};

// Sets the graph's lists and its counts of rows, and returns the slot of each vertex.
Buffer<Vertex> build_lists(Control& control, const SlotRows& rows, bool mutual, Graph& graph);

}  // namespace duckclique

// Adds up the weights of the rows that give each edge.
#pragma once

#include "graph/graph.hpp"

namespace duckclique {

struct WeightedRows {
  std::span<const Vertex> src, dst;   // slots, or kNoVertex for NULL
  std::span<const double> weights;    // NaN for NULL
  std::span<const Vertex> vertex_of;  // by slot; kNoVertex for one without an edge
};

// Sorts the graph's lists and sets its weights. A row that gives no edge of the graph is not looked at.
// Refuses an edge whose weight is not finite.
void weigh_arcs(Control& control, Graph& graph, const WeightedRows& rows);

}  // namespace duckclique

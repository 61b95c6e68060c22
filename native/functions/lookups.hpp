// The tables that a call may take beside its edges. Each arrives as rows of two sides, with its ids as src.
#pragma once

#include "graph/edge_list.hpp"
#include "graph/graph.hpp"

namespace duckclique {

// The distinct ids of `containing_each` that are not NULL.
class Anchors {
 public:
  struct Anchor {
    Vertex id;      // a position in `ids`
    Vertex vertex;  // kNoVertex if the graph lacks it
  };

  // With `per_group`, the graphs that are asked about each have some of `table_ids`. Otherwise one has them
  // all.
  Anchors(Control& control, EdgeList& rows, const Ids& table_ids, bool per_group);

  std::shared_ptr<const Ids> ids;

  // For a group, only those that are its vertices.
  std::vector<Anchor> in(const Graph& graph) const;

 private:
  const bool per_group_;
  std::vector<Anchor> all_;  // their vertices are positions in the table's ids
  Buffer<Vertex> id_of_;     // for groups: by such a position, the anchor's id or kNoVertex
};

// The rows of `vertex_weights`.
class VertexWeights {
 public:
  // Refuses a weight that is negative or not finite.
  VertexWeights(Control& control, EdgeList& rows, const Ids& table_ids, bool per_group);

  // By vertex. Refuses a vertex with no row or with several.
  Buffer<double> in(const Graph& graph) const;

 private:
  const bool per_group_;
  Buffer<double> weights_;  // by position in the table's ids
};

}  // namespace duckclique

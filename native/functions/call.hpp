// Runs a function's body on each graph that a call is about: the whole input, or each of its groups, and in
// those perhaps the ego graph of each anchor.
#pragma once

#include "functions/functions.hpp"
#include "graph/grouped_rows.hpp"
#include "graph/shape.hpp"

namespace duckclique {

// An edge table that is ready for calls. A plain one is kept as its graph. One with groups, weights or two
// sides is kept as rows, and each call builds the graphs.
struct Input {
  PreparedGraph whole;
  std::optional<GroupedRows> rows;
  bool mutual = false;

  void build(Control& control, EdgeList& edges, const Shape& shape, bool only_mutual);
  // Null until it is built.
  const std::shared_ptr<const Ids>& ids() const { return rows ? rows->src_ids : whole.graph.ids; }
  const std::shared_ptr<const Ids>& dst_ids() const { return rows ? rows->dst_ids : whole.graph.ids; }
};

// The call uses them up. See lookups.hpp.
struct Lookups {
  EdgeList* containing_each = nullptr;
  EdgeList* vertex_weights = nullptr;
};

void run_call(Job& job, const Body& body, Input& input, const Lookups& lookups = {});

}  // namespace duckclique

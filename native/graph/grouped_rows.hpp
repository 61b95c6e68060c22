// The rows of an edge table, sorted by their group columns, with their weights.
//
// Ids are numbered once for the whole table, and each group's rows lie side by side. A thread can therefore
// take a whole small group without a lock, a dictionary or an allocation, and one Ids serves all the results.
#pragma once

#include <memory>
#include <vector>

#include "graph/ids.hpp"

namespace duckclique {

class EdgeList;

struct GroupedRows {
  struct GroupColumn {
    std::shared_ptr<const Ids> ids;
    Buffer<Vertex> of_group;  // a position in `ids`, or kNoVertex for NULL
  };

  // Groups ascend by their columns, with NULL last. Without such columns, all the rows are one group.
  std::vector<GroupColumn> columns;
  Buffer<uint64_t> start;  // each group's first row, then the number of rows

  // Rows are not cleaned, and are in no particular order within a group. An endpoint is a position in its
  // Ids, or kNoVertex for NULL. The two Ids are one if the sides are shared, and may hold ids that no row
  // has.
  Buffer<Vertex> src, dst;
  std::shared_ptr<const Ids> src_ids, dst_ids;
  Buffer<double> weights;  // empty if the batches had none; NaN for NULL

  size_t groups() const { return start.size() - 1; }
  bool has_two_sides() const { return src_ids != dst_ids; }
  double bytes() const;
};

GroupedRows group_rows(Control& control, EdgeList& edges);

}  // namespace duckclique

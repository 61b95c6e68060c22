// Builds the graph of one group, in a time that depends on the group's rows and not on the whole table.
#pragma once

#include "graph/graph.hpp"
#include "graph/grouped_rows.hpp"

namespace duckclique {

// One thread's builder. It keeps its space from one group to the next.
class GroupBuilder {
 public:
  GroupBuilder(const GroupedRows& table, bool mutual);

  // The graph's ids refer to the table's.
  Graph build(Control& control, size_t group);

 private:
  // The rows of a group, with ends that are slots, or kNoVertex for NULL.
  struct Rows {
    std::span<const Vertex> src, dst;
    Vertex slots, dst_shift;  // the shift has yet to be added to each dst
  };

  Rows renumber(Control& control, const Rows& rows);
  Buffer<Vertex> build_from_bits(const Rows& rows, Graph& graph) const;
  Buffer<Vertex> build_by_sorting(Control& control, const Rows& rows, Graph& graph) const;
  void set_ids(Graph& graph, Buffer<Vertex> table_slots) const;

  const GroupedRows& table_;
  const bool mutual_;
  // A slot of the table is a position in its ids. With two sides, the slots of dst follow those of src.
  const Vertex dst_shift_;

  std::vector<Vertex> cells_, hash_table_, rank_;
  std::vector<uint64_t> seen_;  // a slot of the table in the high half, and its order of arrival in the low
};

}  // namespace duckclique

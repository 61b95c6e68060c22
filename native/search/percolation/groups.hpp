// The communities as far as they are known: which peaks belong together, and with which vertices.
#pragma once

#include <vector>

#include "graph/adjacency.hpp"

namespace duckclique {

using Group = uint32_t;  // the number of one of its peaks

class Groups {
 public:
  // Each peak starts alone, with no members.
  Groups(Control& control, uint32_t peaks, Vertex vertices);

  Group of_peak(uint32_t peak);
  // Ascending.
  std::span<const Group> of_vertex(Vertex v) const {
    const Entry& entry = entries_[v];
    return entry.count <= 1 ? std::span(&entry.group_or_list, entry.count)
                            : std::span<const Group>(lists_[entry.group_or_list]);
  }
  bool has(Group group, Vertex v) const { return std::ranges::binary_search(of_vertex(v), group); }
  // In no order, and empty once the group has been merged into another.
  const std::vector<Vertex>& members(Group group) const { return members_[group]; }

  void add(Group group, std::span<const Vertex> vertices);
  // Returns the group that remains.
  Group merge(Group a, Group b);
  // Grows whenever `add` or `merge` changes anything.
  uint64_t changes() const { return changes_; }

 private:
  // Most vertices are in one group, and need no list on the heap.
  struct Entry {
    uint32_t count, group_or_list;
  };

  void enter(Group group, Vertex v);
  void leave(Group group, Vertex v);

  Control& control_;
  Ticker ticker_;
  std::vector<Group> parent_;
  std::vector<std::vector<Vertex>> members_;
  Buffer<Entry> entries_;  // by vertex
  std::vector<std::vector<Group>> lists_;
  std::vector<uint32_t> spare_lists_;  // numbers of those not in use
  uint64_t changes_ = 0;
};

}  // namespace duckclique

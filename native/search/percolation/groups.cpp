#include "search/percolation/groups.hpp"

namespace duckclique {
namespace {

constexpr std::string_view kWhat = "the communities";
constexpr double kListBytes = sizeof(std::vector<Vertex>) + 32;  // with the least block that a heap gives
constexpr double kPeakBytes = 3 * sizeof(Group);  // its parent, and the sweep's two arrays by group
// An entry in each of two lists, which may have grown to twice their length, and one in the result.
constexpr double kMemberBytes = 5 * sizeof(Vertex);
constexpr uint32_t kMovesPerTick = 16;  // of the elements of a list, when one is taken out

}  // namespace

Groups::Groups(Control& control, uint32_t peaks, Vertex vertices) : control_(control), ticker_(control) {
  control.hold_memory((kListBytes + kPeakBytes) * peaks + sizeof(Entry) * static_cast<double>(vertices),
                      kWhat);
  parent_.resize(peaks);
  std::iota(parent_.begin(), parent_.end(), 0);
  members_.resize(peaks);
  entries_ = Buffer<Entry>::zeros(vertices);
}

Group Groups::of_peak(uint32_t peak) {
  while (parent_[peak] != peak) peak = parent_[peak] = parent_[parent_[peak]];
  return peak;
}

void Groups::add(Group group, std::span<const Vertex> vertices) {
  for (Vertex v : vertices) {
    ticker_.tick();
    if (has(group, v)) continue;
    control_.hold_memory(kMemberBytes, kWhat);
    enter(group, v);
    members_[group].push_back(v);
    changes_++;
  }
}

// The smaller group moves, so no member moves more than log n times.
Group Groups::merge(Group a, Group b) {
  if (a == b) return a;
  if (members_[a].size() < members_[b].size()) std::swap(a, b);
  const std::vector<Vertex> moved = std::exchange(members_[b], {});
  for (Vertex v : moved) leave(b, v);
  control_.hold_memory(-kMemberBytes * moved.size(), kWhat);
  add(a, moved);
  changes_++;
  return parent_[b] = a;
}

void Groups::enter(Group group, Vertex v) {
  Entry& entry = entries_[v];
  if (++entry.count == 1) {
    entry.group_or_list = group;
    return;
  }
  if (entry.count == 2) {
    if (spare_lists_.empty()) {
      control_.hold_memory(kListBytes, kWhat);
      spare_lists_.push_back(static_cast<uint32_t>(lists_.size()));
      lists_.emplace_back();
    }
    lists_[spare_lists_.back()].assign(1, entry.group_or_list);
    entry.group_or_list = spare_lists_.back();
    spare_lists_.pop_back();
  }
  std::vector<Group>& list = lists_[entry.group_or_list];
  list.insert(std::ranges::lower_bound(list, group), group);
}

void Groups::leave(Group group, Vertex v) {
  Entry& entry = entries_[v];
  ticker_.tick(1 + entry.count / kMovesPerTick);
  if (--entry.count == 0) return;
  std::vector<Group>& list = lists_[entry.group_or_list];
  list.erase(std::ranges::lower_bound(list, group));
  if (entry.count == 1) spare_lists_.push_back(std::exchange(entry.group_or_list, list[0]));
}

}  // namespace duckclique

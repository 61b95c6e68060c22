#include "search/percolation/groups.hpp"

namespace duckclique {
namespace {

constexpr std::string_view kWhat = "the communities";
constexpr double kListBytes = sizeof(std::vector<Vertex>) + 32;  // with the least block that a heap gives
// An entry in each of two lists, which may have grown to twice their length, and one in the result.
constexpr double kMemberBytes = 5 * sizeof(Vertex);

}  // namespace

Groups::Groups(Control& control, uint32_t peaks, Vertex vertices) : control_(control), ticker_(control) {
  control.hold_memory((kListBytes + sizeof(Group)) * peaks + kListBytes * vertices, kWhat);
  parent_.resize(peaks);
  std::iota(parent_.begin(), parent_.end(), 0);
  members_.resize(peaks);
  groups_.resize(vertices);
}

Group Groups::of_peak(uint32_t peak) {
  while (parent_[peak] != peak) peak = parent_[peak] = parent_[parent_[peak]];
  return peak;
}

void Groups::add(Group group, std::span<const Vertex> vertices) {
  for (Vertex v : vertices) {
    ticker_.tick();
    const auto place = std::ranges::lower_bound(groups_[v], group);
    if (place != groups_[v].end() && *place == group) continue;
    control_.hold_memory(kMemberBytes, kWhat);
    groups_[v].insert(place, group);
    members_[group].push_back(v);
    changes_++;
  }
}

// The smaller group moves, so no member moves more than log n times.
Group Groups::merge(Group a, Group b) {
  if (a == b) return a;
  if (members_[a].size() < members_[b].size()) std::swap(a, b);
  const std::vector<Vertex> moved = std::exchange(members_[b], {});
  for (Vertex v : moved) {
    ticker_.tick(1 + groups_[v].size() / 16);
    groups_[v].erase(std::ranges::lower_bound(groups_[v], b));
  }
  control_.hold_memory(-kMemberBytes * moved.size(), kWhat);
  add(a, moved);
  changes_++;
  return parent_[b] = a;
}

}  // namespace duckclique

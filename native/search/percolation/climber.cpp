#include "search/percolation/climber.hpp"

namespace duckclique {
namespace {

constexpr int kSwapsPerClimb = 16;   // so that wandering and climbing cost about the same
constexpr size_t kMostSuspects = 8;  // to check more groups costs more than to climb on

}  // namespace

void Climber::explore(Group group, int64_t climbs) {
  clique_.assign(peaks_[group].begin(), peaks_[group].end());
  for (int64_t swap = 1; swap <= climbs * kSwapsPerClimb && !effort_.is_spent(); swap++) {
    if (!swaps_.wander(clique_, random_, effort_)) return;
    if (swap % kSwapsPerClimb == 0) group = groups_.merge(groups_.of_peak(group), climb(climbing_ = clique_));
  }
}

void Climber::follow(std::span<const Vertex> highest, Vertex replacement) {
  climbing_.assign(highest.begin(), highest.end());
  climbing_.insert(std::ranges::lower_bound(climbing_, replacement), replacement);
  groups_.add(climb(climbing_), {&root, 1});
}

void Climber::follow_chosen_rises() {
  std::optional<Group> merged;
  for (const Rise& rise : rises_) {
    Swaps::replace(climbing_ = clique_, rise.leaving, rise.entering);
    const Group reached = climb(climbing_);
    merged = groups_.merge(merged.value_or(reached), reached);
  }
  groups_.add(*merged, clique_);
}

// A settled clique is in a group that has all its vertices. If only one has, the climb can end there.
Group Climber::climb(RankedClique& clique) {
  do {
    effort_.spend(4 * clique.size());
    if (clique[0] > root)
      if (const std::optional<Group> group = only_group_with(clique)) return *group;
  } while (swaps_.rise(clique, effort_));
  return groups_.of_peak(peaks_.number_of(clique));
}

std::optional<Group> Climber::only_group_with(const RankedClique& clique) {
  std::span<const Group> suspects = groups_.of_vertex(clique[0]);
  for (Vertex v : clique) {
    if (groups_.of_vertex(v).size() < suspects.size()) suspects = groups_.of_vertex(v);
    if (suspects.size() == 1) return suspects[0];
  }
  if (suspects.size() > kMostSuspects) return std::nullopt;
  std::optional<Group> only;
  for (Group group : suspects) {
    if (!std::ranges::all_of(clique, [&](Vertex v) { return groups_.has(group, v); })) continue;
    if (only) return std::nullopt;
    only = group;
  }
  return only;
}

}  // namespace duckclique

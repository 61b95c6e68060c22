// Call a clique *settled* if all its climbs end in one group, and that group has all its vertices. The sweep
// settles the cliques of one root after another, from the highest down, in the quicker of two ways.
//
// - Search all the root's cliques, and follow the rises of each that the pivot rule leaves. This is best
//   where the cliques are few, or the groups many.
// - Search only near the groups. Of the cliques that are not settled, take one with the highest sum of ranks.
//   It is no peak, so it has a rise to a settled clique, whose group has all its vertices but one at most.
//   Either that vertex is missing, or there is a second such group and both have every vertex. So the root is
//   done once two kinds of search change nothing: among a group's vertices and one more, and among the
//   vertices that two groups share.
//
// Two groups of one community may share a whole core long before the sweep comes to a pass between them.
// Random walks from their peaks usually join them sooner. The three take turns, with growing budgets. Each
// records only what is true of the communities, so neither the turns nor the walks can affect the result.
#include "search/percolation/sweep.hpp"

#include "search/percolation/climber.hpp"

namespace duckclique {
namespace {

// In units of Effort. The glance is enough for the few cliques of a root in a sparse graph, and the first
// turn for a root within one group.
constexpr int64_t kGlance = 1 << 9, kFirstTurn = 1 << 15;
constexpr int kTurnGrowth = 4;    // a search starts anew in each turn, so the earlier turns add a third
constexpr int kWalkingShare = 4;  // walks get a quarter of a turn, as they never finish a root themselves

class Sweep {
 public:
  Sweep(Control& control, const Roots& roots, const Swaps& swaps, const Peaks& peaks, Groups& groups)
      : roots_(roots),
        effort_(control),
        groups_(groups),
        here_(control, roots),
        climber_(swaps, peaks, here_, groups, effort_),
        hits_(peaks.size()) {}

  void settle(Vertex root, const Peaks::Survey& survey) {
    climber_.root = root;
    if (survey.kind == Peaks::Survey::Follower)
      return climber_.follow(roots_.dag.later[root].last(roots_.k - 1), survey.replacement);
    if (survey.kind == Peaks::Survey::Nothing || !here_.load(root, roots_.k)) return;
    here_.visit([&](auto graph, const auto& all) {
      if (search_everywhere(graph, all, kGlance)) return;
      for (int64_t budget = kFirstTurn; !search_near_groups(graph, all, budget); budget *= kTurnGrowth) {
        walk(budget / kWalkingShare);
        if (search_everywhere(graph, all, budget)) return;
      }
    });
  }

 private:
  // Both ways return whether they settled the root within the budget.
  template <int Words>
  bool search_everywhere(MatrixView<Words> graph, const VertexSet<Words>& all, int64_t budget) {
    effort_.allow(budget);
    return !search(graph, SwapNode<Words>::top(all, here_.need), false, [] { return false; });
  }

  template <int Words>
  bool search_near_groups(MatrixView<Words> graph, const VertexSet<Words>& all, int64_t budget) {
    effort_.allow(budget);
    for (;;) {
      const uint64_t before = groups_.changes();
      find_near_groups(all);
      std::vector<Extent<Words>> with_root;
      for (const Group group : near_) {
        if (effort_.is_spent()) break;
        if (groups_.of_peak(group) != group) continue;
        Extent<Words> extent{group, VertexSet<Words>(graph.words())};
        all.each([&](int v) { extent.inside.add(v, groups_.has(group, here_.members[v])); });
        effort_.spend(here_.members.size());
        if (!search_for_members(graph, all, extent)) continue;
        search_for_passes(graph, all, extent, with_root);
        with_root.push_back(std::move(extent));
      }
      if (effort_.is_spent()) return false;
      if (groups_.changes() == before) return true;
    }
  }

  // A group's members among the root's candidates. Any that it gains later count as a change.
  template <int Words>
  struct Extent {
    Group group;
    VertexSet<Words> inside;
  };

  // Returns whether the group has the root. Until it has, the root is the only vertex worth a search.
  template <int Words>
  bool search_for_members(MatrixView<Words> graph, const VertexSet<Words>& all, const Extent<Words>& extent) {
    auto has = [&](Vertex v) { return groups_.has(groups_.of_peak(extent.group), v); };
    auto has_root = [&] { return has(static_cast<Vertex>(here_.root)); };
    SwapNode<Words> top = SwapNode<Words>::top(all, here_.need);
    top.candidates = extent.inside;
    if (!has_root()) search(graph, top, false, has_root);
    if (!has_root()) return false;
    (all - extent.inside.data()).each([&](int v) {
      auto has_joined = [&] { return has(here_.members[v]); };
      if (extent.inside.count_in(graph[v]) >= here_.need - 1 && !has_joined())
        search(graph, top.holding(graph, v), false, has_joined);
    });
    return true;
  }

  template <int Words>
  void search_for_passes(MatrixView<Words> graph, const VertexSet<Words>& all, const Extent<Words>& extent,
                         const std::vector<Extent<Words>>& others) {
    effort_.spend(others.size() * graph.words() / 2);
    for (const Extent<Words>& other : others) {
      auto are_merged = [&] { return groups_.of_peak(extent.group) == groups_.of_peak(other.group); };
      if (extent.inside.count_in(other.inside.data()) < here_.need || are_merged()) continue;
      SwapNode<Words> top = SwapNode<Words>::top(all, here_.need);
      top.candidates = extent.inside & other.inside.data();
      search(graph, top, true, are_merged);
    }
  }

  // Follows the rises of the cliques below `top`. Returns true if it stopped early.
  template <int Words>
  bool search(MatrixView<Words> graph, const SwapNode<Words>& top, bool only_passes,
              Callback<bool()> is_done) {
    auto visit = [&](const SwapNode<Words>& leaf) {
      climber_.follow_rises(graph, leaf, only_passes);
      return is_done();
    };
    return SwapSearch<Sought::PeaksAndPasses, Words>(graph, effort_).run(top, visit);
  }

  // Lists the groups that have k - 1 of the root and its candidates, largest first. Such a group is in one of
  // their lists even if k - 2 are passed over, which spares the long lists of hubs.
  template <int Words>
  void find_near_groups(const VertexSet<Words>& all) {
    lists_.assign(1, groups_.of_vertex(static_cast<Vertex>(here_.root)));
    all.each([&](int v) { lists_.push_back(groups_.of_vertex(here_.members[v])); });
    near_.clear();
    if (std::ssize(lists_) <= here_.need) return;
    const auto passed_over = lists_.end() - (here_.need - 1);
    std::ranges::nth_element(lists_, passed_over, {}, [](const auto& list) { return list.size(); });
    for (auto list = lists_.begin(); list != passed_over; ++list) {
      effort_.spend(1 + list->size());
      for (Group group : *list)
        if (hits_[group]++ == 0) near_.push_back(group);
    }
    std::erase_if(near_, [&](Group group) {
      int lacking = here_.need - std::exchange(hits_[group], 0);
      for (auto list = passed_over; lacking > 0 && lacking <= lists_.end() - list; ++list, effort_.spend(1))
        lacking -= std::ranges::binary_search(*list, group);
      return lacking > 0;
    });
    std::ranges::sort(near_, std::greater(), [&](Group group) { return groups_.members(group).size(); });
  }

  // Ever longer walks from each near group but the largest, which the others are likely to find.
  void walk(int64_t budget) {
    effort_.allow(budget);
    for (int64_t climbs = 1; !effort_.is_spent(); climbs *= 2) {
      std::erase_if(near_, [&](Group group) { return groups_.of_peak(group) != group; });
      if (near_.size() < 2 || climbs > budget) return;
      for (size_t i = 1; i < near_.size(); i++) climber_.explore(near_[i], climbs);
    }
  }

  const Roots& roots_;
  Effort effort_;
  Groups& groups_;
  Neighborhood here_;
  Climber climber_;
  std::vector<std::span<const Group>> lists_;
  std::vector<Group> near_;
  std::vector<int> hits_;  // by group; all 0 between uses
};

}  // namespace

Groups sweep_roots(Control& control, const Roots& roots, const Swaps& swaps, const Peaks& peaks) {
  control.begin_phase("joining cliques");
  Groups groups(control, peaks.size(), roots.dag.size());
  if (peaks.size() == 0) return groups;
  Sweep sweep(control, roots, swaps, peaks, groups);
  uint32_t peak = 0;
  for (Vertex root = roots.dag.size(); root-- > 0;) {
    control.progress.fraction.store(1 - static_cast<double>(root) / roots.size(), std::memory_order_relaxed);
    for (; peak < peaks.size() && peaks[peak][0] == root; peak++)
      groups.add(groups.of_peak(peak), peaks[peak]);
    sweep.settle(root, peaks.survey(root));
  }
  return groups;
}

}  // namespace duckclique

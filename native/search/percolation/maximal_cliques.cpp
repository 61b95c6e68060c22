// Percolation by maximal cliques: join those that share k - 1 vertices.
//
// Cliques are grouped by a vertex they share, each group by a later shared vertex, and so on, k - 1 deep. A
// group that is already in one community is dropped at once, and nearly all are; so only subsets on the
// border between communities are ever followed.
#include "search/maximal/maximal.hpp"
#include "search/percolation/percolation.hpp"
#include "support/union_find.hpp"

namespace duckclique {
namespace {

struct TooMany {};

struct CliqueStore {
  std::vector<Vertex> vertices;
  std::vector<uint32_t> start{0};

  uint32_t size() const { return static_cast<uint32_t>(start.size() - 1); }
};

std::optional<CliqueStore> store_maximal_cliques(Control& control, const Roots& roots, double most_cells) {
  control.begin_phase("listing maximal cliques");
  const Adjacency earlier = reversed(control, roots.dag.later);
  CliqueStore store;
  std::mutex mutex;
  std::atomic<bool> overflowed{false};
  search_roots(control, {roots}, [&](TaskStream& stream) {
    auto stop_if_overflowed = [&] {
      if (overflowed) throw TooMany{};
    };
    try {
      list_maximal_cliques(stream, roots, earlier, std::numeric_limits<int>::max(),
                           Ticker(control, stop_if_overflowed), [&](std::span<const Vertex> clique) {
                             std::lock_guard lock(mutex);
                             if (store.vertices.size() + clique.size() > most_cells) overflowed = true;
                             stop_if_overflowed();
                             store.vertices.insert(store.vertices.end(), clique.begin(), clique.end());
                             store.start.push_back(store.vertices.size());
                           });
    } catch (const TooMany&) {
    }
  });
  return overflowed ? std::nullopt : std::optional(std::move(store));
}

// A clique, and the cell from which its vertices are not yet used for grouping.
struct Suffix {
  uint32_t clique, cell;
};

class Joiner {
 public:
  Joiner(Control& control, const CliqueStore& store, UnionFind& sets)
      : ticker_(control), store_(store), sets_(sets) {}

  // Joins the cliques of `group` whose suffixes share `need` vertices.
  void join(std::span<const Suffix> group, int need) {
    ticker_.tick(group.size());
    if (is_settled(group)) return;
    if (need == 0) {
      for (const Suffix& other : group) sets_.join(group[0].clique, other.clique);
    } else if (group.size() <= kPairwiseUpTo) {
      for (size_t i = 0; i < group.size(); i++)
        for (size_t j = 0; j < i; j++)
          if (sets_.find(group[i].clique) != sets_.find(group[j].clique) &&
              overlap(group[i], group[j]) >= need)
            sets_.join(group[i].clique, group[j].clique);
    } else {
      const std::vector<Suffix> split =
          split_by_vertex(group, need, [&](Suffix* items, size_t size, auto less) {
            std::sort(items, items + size, [&](Suffix a, Suffix b) { return ticker_.tick(), less(a, b); });
          });
      each_subgroup(split, [&](std::span<const Suffix> subgroup) { join(subgroup, need - 1); });
    }
  }

  // One suffix for each vertex that leaves need - 1 after it, sorted by that vertex.
  std::vector<Suffix> split_by_vertex(std::span<const Suffix> group, int need, auto sort) const {
    std::vector<Suffix> split;
    for (const Suffix& suffix : group)
      for (uint32_t cell = suffix.cell; cell + need <= store_.start[suffix.clique + 1]; cell++)
        split.push_back({suffix.clique, cell + 1});
    sort(split.data(), split.size(), [&](Suffix a, Suffix b) { return shared_vertex(a) < shared_vertex(b); });
    return split;
  }

  void each_subgroup(std::span<const Suffix> split, auto visit) const {
    for (size_t begin = 0, end = 0; begin < split.size(); begin = end) {
      while (end < split.size() && shared_vertex(split[end]) == shared_vertex(split[begin])) end++;
      if (end - begin > 1) visit(split.subspan(begin, end - begin));
    }
  }

 private:
  static constexpr size_t kPairwiseUpTo = 24;

  Vertex shared_vertex(Suffix suffix) const { return store_.vertices[suffix.cell - 1]; }

  bool is_settled(std::span<const Suffix> group) {
    const uint32_t community = sets_.find(group[0].clique);
    return std::ranges::all_of(group, [&](Suffix other) { return sets_.find(other.clique) == community; });
  }

  int overlap(Suffix a, Suffix b) {
    int shared = 0;
    while (a.cell < store_.start[a.clique + 1] && b.cell < store_.start[b.clique + 1]) {
      const Vertex x = store_.vertices[a.cell], y = store_.vertices[b.cell];
      shared += x == y;
      a.cell += x <= y;
      b.cell += y <= x;
    }
    ticker_.tick(shared);
    return shared;
  }

  Ticker ticker_;
  const CliqueStore& store_;
  UnionFind& sets_;
};

}  // namespace

std::optional<Memberships> percolate_maximal_cliques(Control& control, const Roots& roots,
                                                     double most_cells) {
  const std::optional<CliqueStore> store = store_maximal_cliques(control, roots, most_cells);
  if (!store) return std::nullopt;

  control.begin_phase("joining cliques");
  UnionFind sets(store->size());
  std::vector<Suffix> all(store->size());
  for (uint32_t clique = 0; clique < store->size(); clique++) all[clique] = {clique, store->start[clique]};
  const Joiner top(control, *store, sets);
  const std::vector<Suffix> split = top.split_by_vertex(
      all, roots.k - 1,
      [&](Suffix* items, size_t size, auto less) { parallel_sort(control, items, size, less); });
  std::vector<std::span<const Suffix>> groups;
  top.each_subgroup(split, [&](std::span<const Suffix> group) { groups.push_back(group); });
  parallel_for(control, groups.size(), 8, [&](size_t begin, size_t end, int) {
    Joiner joiner(control, *store, sets);
    for (size_t i = begin; i < end; i++) joiner.join(groups[i], roots.k - 2);
  });

  MembershipSet found;
  Ticker ticker(control);
  for (uint32_t clique = 0; clique < store->size(); clique++, ticker.tick(roots.k))
    for (uint32_t cell = store->start[clique], community = sets.find(clique); cell < store->start[clique + 1];
         cell++)
      found.add(community, store->vertices[cell]);
  return std::move(found.memberships);
}

}  // namespace duckclique

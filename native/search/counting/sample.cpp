// The pivot tree puts the cliques in a line: by root, then by leaf. A draw is a uniform place on that line,
// in exact integers. One count finds each root's stretch; a second walk visits only the roots that were
// drawn, and steps over small subtrees by counting them. At its leaf, a draw picks its optional vertices
// uniformly.
#include "search/counting/sample.hpp"

#include "search/counting/count.hpp"
#include "search/counting/pivot.hpp"
#include "search/counting/pivot_walk.hpp"
#include "search/counting/tally.hpp"
#include "support/hash.hpp"

namespace duckclique {
namespace {

struct Draws {
  Counts place;
  std::vector<Random> random;
  Buffer<uint32_t> by_place;
  Buffer<Vertex> rows;
};

class Picker : public PivotVisitor {
 public:
  Picker(Control& control, const Binomials& choose, int k, Draws& draws)
      : k_(k), draws_(draws), passed_(choose, k), ahead_(choose, k), counter_(control, ahead_, {k, k}) {}

  // `pending` are the draws under the root, and `start` is its first place.
  void begin(const Neighborhood& here, const Limb* start, std::span<const uint32_t> pending) {
    held_ = &here.held;
    pending_ = pending;
    passed_.sum.clear(0);
    passed_.sum.add(0, start);
  }

  bool shortcut(auto graph, const auto& candidates, int need, const PivotPath& path) {
    if (pending_.empty()) return true;
    if (need < 2 || need > 3) return false;
    ahead_.sum.clear(0);
    ahead_.sum.add(0, passed_.sum[0]);
    counter_.count(graph, candidates, k_ - need, path.optionals());
    if (draws_.place.is_below(pending_[0], ahead_.sum[0])) return false;
    std::swap(passed_.sum, ahead_.sum);
    return true;
  }

  void leaf(int need, const PivotPath& path) {
    passed_.add(k_ - need, path.optionals(), 1);
    for (; !pending_.empty() && draws_.place.is_below(pending_[0], passed_.sum[0]);
         pending_ = pending_.subspan(1)) {
      Vertex* row = &draws_.rows[size_t{pending_[0]} * k_];
      Vertex* out = std::ranges::copy(path.held, std::ranges::copy(*held_, row).out).out;
      pool_ = path.optional;
      for (int i = 0; i < need; i++) {
        std::swap(pool_[i], pool_[i + draws_.random[pending_[0]].below(pool_.size() - i)]);
        *out++ = pool_[i];
      }
      std::sort(row, out);
    }
  }

 private:
  const int k_;
  Draws& draws_;
  RunningTally passed_, ahead_;
  PivotCounter<RunningTally> counter_;
  const std::vector<Vertex>* held_ = nullptr;
  std::span<const uint32_t> pending_;
  std::vector<Vertex> pool_;
};

// Uniform below bounds[last], by rejection.
void draw_place(Counts& places, size_t i, const Counts& bounds, size_t last, Random& random) {
  const int bits = bounds.bit_width(last), top = (bits - 1) / 64;
  do {
    for (int limb = 0; limb <= top; limb++) places[i][limb] = random.next();
    places[i][top] >>= 64 * (top + 1) - bits;
  } while (!places.is_below(i, bounds[last]));
}

}  // namespace

Sampler::Sampler(Control& control, const Roots& roots, uint64_t seed)
    : control_(control),
      roots_(roots),
      seed_(seed),
      choose_(control, roots.largest, std::min(roots.k, roots.largest_possible_clique()),
              limbs_for_cliques(control, {roots})) {
  control.begin_phase("counting cliques");
  control.hold_memory(8.0 * choose_.limbs() * roots.size(), "the counts");
  before_ = Counts(roots.size() + 1, choose_.limbs());
  search_roots(control, {roots}, [&](TaskStream& stream) {
    RunningTally tally(choose_, roots.k);
    for (PivotCounter counter(control, tally, {roots.k, roots.k}); stream.next(); tally.sum.clear(0)) {
      counter.search(stream.neighborhood, stream.branches);
      before_.add_atomically(stream.neighborhood.root + 1, tally.sum[0]);
    }
  });
  for (size_t root = 0; root < roots.size(); root++) before_.add(root + 1, before_[root]);
}

Buffer<Vertex> Sampler::draw(uint64_t first, size_t count) {
  control_.begin_phase("drawing cliques");
  Draws draws{Counts(count, choose_.limbs()), std::vector(count, Random(0, 0)), Buffer<uint32_t>(count),
              Buffer<Vertex>(count * roots_.k)};
  parallel_each(control_, count, [&](size_t i) {
    draw_place(draws.place, i, before_, roots_.size(), draws.random[i] = Random(seed_, first + i));
    draws.by_place[i] = i;
  });
  parallel_sort(control_, draws.by_place.data(), count,
                [&](uint32_t a, uint32_t b) { return draws.place.is_below(a, draws.place[b]); });

  auto first_draw_from = [&](size_t root) {
    return std::ranges::partition_point(draws.by_place,
                                        [&](uint32_t i) { return draws.place.is_below(i, before_[root]); });
  };
  std::vector<Task> drawn;
  uint32_t root = 0;
  for (uint32_t i : draws.by_place) {
    while (!draws.place.is_below(i, before_[root + 1])) root++;
    if (drawn.empty() || drawn.back().root != root) drawn.push_back({root});
  }
  search_roots(
      control_, {roots_, &drawn},
      [&](TaskStream& stream) {
        Picker picker(control_, choose_, roots_.k, draws);
        for (PivotWalk walk(control_, picker); stream.next();) {
          const Neighborhood& here = stream.neighborhood;
          picker.begin(here, before_[here.root],
                       {first_draw_from(here.root), first_draw_from(here.root + 1)});
          walk.search(here, stream.branches);
        }
      },
      false);
  return std::move(draws.rows);
}

}  // namespace duckclique

// Counts cliques without visiting them, by pivoting (Jain and Seshadhri, "The Power of Pivoting for Exact
// Clique Counting", WSDM 2020), and by splitting where the candidates are dense.
//
// The pivot is the candidate with the fewest strangers. A clique either holds one of those, each of which is
// a branch, or lies among the pivot's neighbours, and then the pivot is optional: free to be in it or not. A
// leaf with h held and p optional vertices stands for C(p, k - h) cliques of every size k. Leaves go to a
// Tally, as add(h, p, times), so that big numbers come in only at the end.
//
// A dense set is branched on the vertex with the most strangers instead, until it fits one word or falls into
// components. split.hpp then counts its cliques by size, and each size is one leaf.
#pragma once

#include "search/counting/split.hpp"
#include "search/roots/schedule.hpp"

namespace duckclique {

template <class Tally>
class PivotCounter {
 public:
  // Leaves that stand only for cliques of other sizes may be left out.
  PivotCounter(Control& control, Tally& tally, Sizes sizes, std::function<void()> on_tick = {})
      : tally_(tally), splitter_(control, tally.limbs(), std::move(on_tick)), sizes_(sizes) {}

  void search(const Neighborhood& here, Branches& branches) {
    here.visit([&](auto graph, auto candidates) {
      count<true>(graph, candidates, static_cast<int>(here.held.size()), 0, branches);
    });
  }

  template <bool IsTop = false, int Words>
  void count(MatrixView<Words> graph, VertexSet<Words> candidates, int held, int optional,
             std::conditional_t<IsTop, Branches&, EveryBranch> branches = {}) {
    const int room = sizes_.most - held;
    auto branch_on = [&](int v) {
      candidates.remove(v);
      if (branches.take() && candidates.count_in(graph[v]) >= sizes_.least - held - 1 - optional)
        count(graph, candidates & graph[v], held + 1, optional);
    };
    for (;;) {
      int size = candidates.size();
      const int lacking = sizes_.least - held - optional;
      if (size < lacking) return;
      splitter_.ticker.tick(size * graph.words());
      auto again = [&](auto narrower, auto all) { count<IsTop>(narrower, all, held, optional, branches); };
      if (room >= 3 && size >= kNarrowFromSize && narrow(graph, candidates, size, again)) return;
      if (room <= 3 || size <= 3) {
        if (branches.take())
          add_leaves(held, optional, count_small_cliques(graph, candidates, size, room, splitter_.ticker));
        return;
      }

      const Strangers<Words> strangers = count_strangers(graph, candidates, size);
      if (lacking >= kTightenFromLacking && strangers.most > 0) {
        if (size - strangers.most < lacking) {
          if (peel(graph, candidates, lacking).size < lacking) return;
          continue;
        }
        if (lacks_colors(graph, candidates, strangers, lacking)) return;
      }
      const int universal = strangers.universal.size();
      candidates -= strangers.universal.data();
      optional += universal;
      size -= universal;
      if (size == 0 || strangers.fewest == size - 1) {  // the rest has no edge
        if (branches.take()) add_leaves(held, optional, {1, static_cast<uint64_t>(size), 0, 0});
        return;
      }

      if (!suits_splitting(strangers, size, room)) {
        candidates.remove(strangers.fewest_at);
        (candidates - graph[strangers.fewest_at]).each(branch_on);
        optional++;
      } else if (!is_ready_to_split(graph, candidates, strangers, room)) {
        branch_on(strangers.most_at);
      } else {
        auto split_here = [&](auto view, auto set) { split(view, set, held, optional); };
        return branches.take() ? in_splitting_width(graph, candidates, split_here) : void();
      }
    }
  }

 private:
  // cliques[j] is the number of j-cliques among the candidates.
  DC_INLINE void add_leaves(int held, int optional, const std::array<uint64_t, 4>& cliques) {
    for (int j = 0; j < 4 && held + j <= sizes_.most; j++) tally_.add(held + j, optional, cliques[j]);
  }

  template <int Words>
  DC_NOINLINE void split(MatrixView<Words> graph, const VertexSet<Words>& candidates, int held,
                         int optional) {
    const int size = candidates.size();
    const Scratch::Frame frame(splitter_.scratch);
    const Sizes sizes{sizes_.least - held - optional, sizes_.most - held};
    const Polynomial<Words> cliques = splitter_.scratch.zero<kLimbsIn<Words>>(std::min(size, sizes.most));
    for (int j = splitter_.add(graph, candidates, sizes, cliques); j >= sizes.first(); j--)
      if constexpr (Words == 1)
        tally_.add(held + j, optional, *cliques[j]);
      else
        tally_.add_wide(held + j, optional, cliques[j]);
  }

  Tally& tally_;
  Splitter splitter_;
  const Sizes sizes_;
};

}  // namespace duckclique

// Counts cliques without visiting them, by pivoting (Jain and Seshadhri, "The Power of Pivoting for Exact
// Clique Counting", WSDM 2020).
//
// A clique either holds one of the pivot's non-neighbours, each of which is a branch, or lies among its
// neighbours, and then the pivot is optional: free to be in it or not. A leaf with h held and p optional
// vertices stands for C(p, k - h) cliques of every size k. Leaves go to a Tally, as add(h, p, times).
#pragma once

#include "search/bits/pruning.hpp"
#include "search/roots/schedule.hpp"

namespace duckclique {

// With fewer vertices still lacking, the bounds cost more than they save.
constexpr int kTightenFromLacking = 8;

template <int Words>
struct PivotChoice {
  VertexSet<Words> universal;  // the candidates joined to all the others
  int pivot;                   // of the rest, one with the most neighbours; -1 if there is no rest
  int pivot_degree, least_degree;
};

template <int Words>
DC_INLINE PivotChoice<Words> choose_pivot(MatrixView<Words> graph, const VertexSet<Words>& candidates,
                                          int size) {
  VertexSet<Words> universal(graph.words());
  uint32_t best = ~0u,
           worst = 0;  // (non-neighbours - 1, vertex), in which a universal vertex wraps to the top
  candidates.each([&](int v) {
    const uint32_t missing = size - 1 - candidates.count_in(graph[v]);
    universal.add(v, missing == 0);
    best = std::min(best, (missing - 1) << 16 | v);
    worst = std::max(worst, missing);
  });
  const int pivot = worst == 0 ? -1 : static_cast<int>(best & 0xffff);
  return {std::move(universal), pivot, size - 2 - static_cast<int>(best >> 16),
          size - 1 - static_cast<int>(worst)};
}

template <class Tally>
class PivotCounter {
 public:
  // Leaves that stand only for cliques outside [min_k, max_k] may be left out.
  PivotCounter(Tally& tally, Ticker ticker, int min_k, int max_k)
      : tally_(tally), ticker_(std::move(ticker)), min_k_(min_k), max_k_(max_k) {}

  void search(const Neighborhood& here, Branches& branches) {
    here.visit([&](auto graph, auto candidates) {
      count<true>(graph, candidates, static_cast<int>(here.held.size()), 0, branches);
    });
  }

  template <bool IsTop = false, int Words>
  void count(MatrixView<Words> graph, VertexSet<Words> candidates, int held, int optional,
             std::conditional_t<IsTop, Branches&, EveryBranch> branches = {}) {
    for (;;) {
      int size = candidates.size();
      const int lacking = min_k_ - held - optional;
      if (size < lacking) return;
      ticker_.tick(size * graph.words());
      auto again = [&](auto narrower, auto all) { count<IsTop>(narrower, all, held, optional, branches); };
      if (max_k_ - held >= 3 && size >= kNarrowFromSize && narrow(graph, candidates, size, again)) return;
      if (max_k_ - held <= 3 || size <= 3)
        return branches.take() ? count_small(graph, candidates, size, held, optional) : void();

      const auto choice = choose_pivot(graph, candidates, size);
      if (lacking >= kTightenFromLacking && choice.pivot >= 0) {
        if (choice.least_degree < lacking - 1) {
          if (peel(graph, candidates, lacking).size < lacking) return;
          continue;
        }
        if (!has_enough_colors(graph, candidates, lacking)) return;
      }
      const int universal = choice.universal.size();
      candidates -= choice.universal.data();
      optional += universal;
      if (choice.pivot < 0 || choice.pivot_degree == universal) {  // the rest has no edge
        if (branches.take()) add_leaves(held, optional, {1, static_cast<uint64_t>(size - universal), 0, 0});
        return;
      }
      if (choice.least_degree == size - 2) {  // the rest lacks only a perfect matching
        if (const int pairs = (size - universal) / 2; pairs <= Tally::kMostPairs)
          return branches.take() ? tally_.add_pairs(held, optional, pairs) : void();
      }

      candidates.remove(choice.pivot);
      (candidates - graph[choice.pivot]).each([&](int v) {
        candidates.remove(v);
        if (branches.take() && candidates.count_in(graph[v]) >= min_k_ - held - 1 - optional)
          count(graph, candidates & graph[v], held + 1, optional);
      });
      optional++;
    }
  }

 private:
  // cliques[j] is the number of j-cliques among the candidates.
  DC_INLINE void add_leaves(int held, int optional, const std::array<uint64_t, 4>& cliques) {
    for (int j = 0; j < 4 && held + j <= max_k_; j++) tally_.add(held + j, optional, cliques[j]);
  }

  // The last three levels in closed form.
  template <int Words>
  DC_INLINE void count_small(MatrixView<Words> graph, const VertexSet<Words>& candidates, uint64_t size,
                             int held, int optional) {
    const int room = max_k_ - held;
    if (room < 2) return add_leaves(held, optional, {1, size, 0, 0});
    if (room == 2 || size <= 2)
      return add_leaves(held, optional, {1, size, count_edges(graph, candidates), 0});

    // Triangles are counted among the edges or among the missing edges, whichever are fewer.
    uint64_t missing = 0, missing_paths = 0, triangles = 0;
    VertexSet<Words> deficient(graph.words());
    candidates.each([&](int v) {
      const uint64_t absent = size - 1 - candidates.count_in(graph[v]);
      missing += absent;
      missing_paths += absent * (absent - 1);
      deficient.add(v, absent >= 2);
    });
    missing /= 2;
    const uint64_t edges = size * (size - 1) / 2 - missing;
    const bool dense = missing < edges;
    VertexSet<Words> rest = dense ? deficient : candidates;
    for (int left = rest.size(); left >= 3; left--) {
      const Word* row = graph[rest.pop_first()];
      if constexpr (Words == kWide) ticker_.tick(left * graph.words() / 4);
      if (dense) {
        const auto strangers = rest - row;
        const uint64_t count = strangers.size();
        triangles -= count * (count - 1) / 2 - count_edges(graph, strangers);
      } else {
        triangles += count_edges(graph, rest & row);
      }
    }
    if (dense) triangles += size * (size - 1) * (size - 2) / 6 - missing * (size - 2) + missing_paths / 2;
    add_leaves(held, optional, {1, size, edges, triangles});
  }

  Tally& tally_;
  Ticker ticker_;
  const int min_k_, max_k_;
};

}  // namespace duckclique

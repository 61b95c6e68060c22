// c3List as ordinary queries run it. c3list_plain.hpp has the paper's Algorithms 1 and 2 as printed, and says
// why they work. This is the same search, with these changes:
//
// - The distance rule is a loop bound. Candidates are taken off the front and the back of a set of bits, and
// the
//   loop ends when too few are left, so no pair is probed one by one.
// - Where many vertices are still needed, the candidates are peeled and coloured first (bits/pruning.hpp).
// - Candidates that fit a narrower matrix are copied into one, which shortens every later intersection.
// - The last two or four vertices are left to the Sink, which deals with many cliques at a time.
// - The branches at the top are shared among threads (roots/schedule.hpp).
//
// A Sink receives the cliques:
//   hold(c, label)        this vertex is in every clique that follows, at the place c - 1
//   vertices(graph, set)  each vertex of the set completes a clique
//   edges(graph, set)     each edge of the set completes a clique
//   whole(graph, set)     the set itself completes a clique
//   four_cliques(graph, set)  optional: each 4-clique of the set completes a clique. Returns false to
//   decline.
#pragma once

#include "search/bits/pruning.hpp"
#include "search/c3list/four_cliques.hpp"
#include "search/roots/schedule.hpp"

namespace duckclique {

// Stands in for the profile's counters, and compiles to nothing.
struct NoCounters {
  static void call() {}
  static void probe(uint64_t) {}
};

template <class Sink, class Counters = NoCounters>
class C3List {
 public:
  C3List(Sink& sink, Ticker ticker) : sink_(sink), ticker_(std::move(ticker)) {}

  Counters counters;

  void search(const Neighborhood& here, Branches& branches) {
    for (int c = here.need; Vertex v : here.held) sink_.hold(++c, v);
    here.visit([&](auto graph, auto candidates) {
      if (here.need >= 3 && here.needs_supporting_edge())
        algorithm1(graph, candidates, here.need, branches);
      else if (here.need >= 3)
        algorithm2<true>(graph, candidates, here.need, branches);
      else if (branches.take())
        finish(graph, candidates, here.need);
    });
  }

 private:
  // Below this, the bounds cost more than they save.
  static constexpr int kTightenFromNeed = 6;

  // Algorithm 1, for the edges (root, v): recurse on each community of at least k - 2 vertices.
  template <int Words>
  void algorithm1(MatrixView<Words> graph, VertexSet<Words> earlier, int c, Branches& branches) {
    for (int left = earlier.size(); left >= c; left--) {
      const int v = earlier.pop_last();
      if (!branches.take()) continue;
      counters.probe(1);
      sink_.hold(c, graph.labels[v]);
      recurse(graph, earlier & graph[v], c - 1);
    }
  }

  // Algorithm 2, lines 6 to 10: search `candidates` for cliques of c >= 3 vertices.
  template <bool IsTop, int Words>
  void algorithm2(MatrixView<Words> graph, VertexSet<Words> candidates, int c,
                  std::conditional_t<IsTop, Branches&, EveryBranch> branches) {
    int size = candidates.size();
    if (!IsTop && c == 4 && sink_takes_four(graph, candidates, size)) return;
    const Completeness scope(is_complete_);
    if (c >= kTightenFromNeed) {
      size = prune(graph, candidates, c);
      if (size == c) return branches.take() ? sink_.whole(graph, candidates) : void();
    }
    auto again = [&](auto narrower, auto all) { algorithm2<IsTop>(narrower, all, c, branches); };
    if (size >= kNarrowFromSize && narrow(graph, candidates, size, again)) return;

    for (; size >= c; size--) {  // the last c - 1 candidates start no relevant pair
      const int u = candidates.pop_first();
      if (!branches.take()) continue;
      counters.probe(size - c + 1);
      sink_.hold(c, graph.labels[u]);
      VertexSet<Words> out = candidates & graph[u];
      if (c == 3) {  // each (u, v) would end at once, in the base case c = 1
        ticker_.tick(size);
        counters.call();
        sink_.edges(graph, out);
        continue;
      }
      pair_with_last(graph, std::move(out), c - 1);
    }
  }

  // The pairs (u, v) for one u, whose out-neighbours must give c more vertices. The first c - 1 of them are
  // too near to be v.
  template <int Words>
  void pair_with_last(MatrixView<Words> graph, VertexSet<Words> out, int c) {
    const Completeness scope(is_complete_);
    int left = c >= kTightenFromNeed ? prune(graph, out, c) : out.size();
    if (c == 4 && sink_takes_four(graph, out, left)) return;
    auto again = [&](auto narrower, auto all) { pair_with_last(narrower, all, c); };
    if (left >= kNarrowFromSize && narrow(graph, out, left, again)) return;
    if (left == c && c >= kTightenFromNeed) return sink_.whole(graph, out);
    ticker_.tick(left);
    for (; left >= c; left--) {
      const int v = out.pop_last();
      sink_.hold(c, graph.labels[v]);
      recurse(graph, out & graph[v], c - 1);  // I ∩ C(u, v)
    }
  }

  template <int Words>
  DC_INLINE void recurse(MatrixView<Words> graph, const VertexSet<Words>& community, int c) {
    if (c == 2) return finish(graph, community, 2);
    if (community.size() < c) return;
    counters.call();
    algorithm2<false>(graph, community, c, {});
  }

  template <int Words>
  DC_INLINE bool sink_takes_four(MatrixView<Words> graph, const VertexSet<Words>& candidates, int size) {
    if constexpr (requires { sink_.four_cliques(graph, candidates); })
      if (sink_.four_cliques(graph, candidates)) return ticker_.tick(size * size), true;
    return false;
  }

  // Once the candidates are known to be a clique, so are their subsets, and no bound can cut anything.
  template <int Words>
  int prune(MatrixView<Words> graph, VertexSet<Words>& candidates, int c) {
    if (is_complete_) return candidates.size();
    ticker_.tick(candidates.size() * graph.words());
    const Peeled peeled = peel(graph, candidates, c);
    is_complete_ = peeled.complete;
    return peeled.size >= c && (is_complete_ || has_enough_colors(graph, candidates, c)) ? peeled.size : 0;
  }

  // Restores `is_complete_` on the way back up.
  struct Completeness {
    explicit Completeness(bool& flag) : flag(flag), before(flag) {}
    ~Completeness() { flag = before; }
    bool& flag;
    const bool before;
  };

  // Algorithm 2, lines 1 to 5.
  template <int Words>
  DC_INLINE void finish(MatrixView<Words> graph, const VertexSet<Words>& candidates, int c) {
    if constexpr (Words == kWide) ticker_.tick(candidates.size() * graph.words() / 4);
    if constexpr (!std::is_same_v<Counters, NoCounters>)
      if (const uint64_t size = candidates.size(); std::cmp_greater_equal(size, c)) {
        counters.call();
        counters.probe(c == 2 ? size * (size - 1) / 2 : 0);
      }
    if (c == 2)
      sink_.edges(graph, candidates);
    else if (c == 1)
      sink_.vertices(graph, candidates);
    else
      sink_.whole(graph, VertexSet<Words>(graph.words()));
  }

  Sink& sink_;
  Ticker ticker_;
  bool is_complete_ = false;
};

// Visits every clique of k - 1 vertices, and counts the last vertex with one population count.
struct CountingSink {
  uint64_t cliques = 0;  // one at a time, it cannot wrap in a lifetime

  static void hold(int, Vertex) {}
  DC_INLINE void vertices(auto, const auto& set) { cliques += set.size(); }
  DC_INLINE void edges(auto graph, const auto& set) { cliques += count_edges(graph, set); }
  DC_INLINE void whole(auto, const auto&) { cliques++; }
};

// The same without the profile's counters in mind: it also takes the last four vertices at once.
struct BulkCountingSink : CountingSink {
  FourCliqueCounter counter;

  DC_INLINE bool four_cliques(auto graph, const auto& set) {
    if (!FourCliqueCounter::suits(set.size())) return false;
    cliques += counter.count(graph, set);
    return true;
  }
};

}  // namespace duckclique

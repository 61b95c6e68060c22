// What the counting searches ask about a set of candidates. All of it is in terms of the missing edges: in a
// dense set they are few, and they alone say which subsets are not cliques.
#pragma once

#include "search/bits/pruning.hpp"
#include "support/control.hpp"

namespace duckclique {

// With fewer vertices still lacking, peeling and colouring cost more than they save.
constexpr int kTightenFromLacking = 8;

// A candidate's strangers are the other candidates that it is not joined to.
template <int Words>
struct Strangers {
  VertexSet<Words> universal;  // the candidates that have none
  int most, most_at;           // the most that any candidate has, and such a candidate
  int fewest, fewest_at;       // the same among the candidates that have some; meaningless if `most` is 0
  int64_t total;               // twice the number of missing edges
};

template <int Words>
DC_INLINE Strangers<Words> count_strangers(MatrixView<Words> graph, const VertexSet<Words>& candidates,
                                           int size) {
  // A key has a count in its high half and a position in its low half, so that one min or max, without a
  // branch, tracks both. For `fewest` the count is less 1, which wraps a universal vertex round to the top.
  constexpr int kPositionBits = 16;
  constexpr uint32_t kPositionMask = (1 << kPositionBits) - 1, kOneStranger = 1 << kPositionBits;
  VertexSet<Words> universal(graph.words());
  uint32_t least_key = ~0u, greatest_key = 0, total = 0;
  candidates.each([&](int v) {
    const uint32_t strangers = size - 1 - candidates.count_in(graph[v]);
    const uint32_t key = strangers << kPositionBits | v;
    universal.add(v, strangers == 0);
    least_key = std::min(least_key, key - kOneStranger);
    greatest_key = std::max(greatest_key, key);
    total += strangers;
  });
  return {std::move(universal),
          static_cast<int>(greatest_key >> kPositionBits),
          static_cast<int>(greatest_key & kPositionMask),
          static_cast<int>(least_key >> kPositionBits) + 1,
          static_cast<int>(least_key & kPositionMask),
          total};
}

// Whether a colouring shows that there is no clique of `least` vertices. Leaving out one end of each missing
// edge gives a clique, so with few of those there is no need to try.
template <int Words>
DC_INLINE bool lacks_colors(MatrixView<Words> graph, const VertexSet<Words>& candidates,
                            const Strangers<Words>& strangers, int least) {
  return least >= kTightenFromLacking && candidates.size() - strangers.total / 2 < least &&
         !has_enough_colors(graph, candidates, least);
}

// The candidates that a chain of missing edges leads to from `start`. Every one of them is joined to every
// other candidate.
template <int Words>
DC_INLINE VertexSet<Words> component_of(MatrixView<Words> graph, const VertexSet<Words>& candidates,
                                        int start) {
  VertexSet<Words> unreached = candidates & graph[start], frontier = candidates - graph[start];
  frontier.remove(start);
  while (!frontier.empty() && !unreached.empty()) {
    const Word* row = graph[frontier.pop_first()];
    frontier |= (unreached - row).data();
    unreached &= row;
  }
  return candidates - unreached.data();
}

// Adds further components to `part` until it has at least a quarter of the candidates, or all but one
// component. That keeps the search shallow where there are hundreds of them. Returns whether it added any.
template <int Words>
DC_INLINE bool grow_part(MatrixView<Words> graph, const VertexSet<Words>& candidates,
                         VertexSet<Words>& part) {
  bool has_grown = false;
  for (const int size = candidates.size(); 4 * part.size() < size; has_grown = true) {
    const VertexSet<Words> others = candidates - part.data();
    const VertexSet<Words> next = component_of(graph, others, VertexSet<Words>(others).pop_first());
    if (next.size() == others.size()) break;
    part |= next.data();
  }
  return has_grown;
}

// The numbers of cliques of 0 to 3 vertices, in closed form. Those above `most` may be left 0.
template <int Words>
DC_INLINE std::array<uint64_t, 4> count_small_cliques(MatrixView<Words> graph,
                                                      const VertexSet<Words>& candidates, uint64_t size,
                                                      int most, Ticker& ticker) {
  if (most < 2) return {1, size, 0, 0};
  if (most == 2 || size <= 2) return {1, size, count_edges(graph, candidates), 0};

  uint64_t missing = 0, missing_paths = 0, triangles = 0;
  VertexSet<Words> deficient(graph.words());
  candidates.each([&](int v) {
    const uint64_t strangers = size - 1 - candidates.count_in(graph[v]);
    missing += strangers;
    missing_paths += strangers * (strangers - 1);
    deficient.add(v, strangers >= 2);
  });
  missing /= 2;
  const uint64_t edges = size * (size - 1) / 2 - missing;

  // Triangles are counted among the edges or among the missing edges, whichever are fewer. In the latter
  // case, inclusion and exclusion gives the triples with no missing edge.
  const bool dense = missing < edges;
  VertexSet<Words> rest = dense ? deficient : candidates;
  for (int left = rest.size(); left >= 3; left--) {
    const Word* row = graph[rest.pop_first()];
    if constexpr (Words == kWide) ticker.tick(left * graph.words() / 4);
    if (dense) {
      const auto strangers = rest - row;
      const uint64_t count = strangers.size();
      triangles -= count * (count - 1) / 2 - count_edges(graph, strangers);
    } else {
      triangles += count_edges(graph, rest & row);
    }
  }
  if (dense) triangles += size * (size - 1) * (size - 2) / 6 - missing * (size - 2) + missing_paths / 2;
  return {1, size, edges, triangles};
}

}  // namespace duckclique

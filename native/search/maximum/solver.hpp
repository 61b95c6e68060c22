// One thread's search for the largest clique of a bit matrix, by the method that suits it.
//
// Most matrices are searched by colouring. One with only a few conflicts at each vertex has cliques so large
// that no colouring comes close, and is searched through its conflicts instead: reduce it, solve its separate
// parts apart, and branch on the vertex with the most conflicts, whose loss lets the reductions start again.
#pragma once

#include "search/maximum/branching.hpp"
#include "search/maximum/color_bound.hpp"
#include "search/maximum/reducer.hpp"

namespace duckclique::maximum {

// Whether the members are better searched through their conflicts.
bool has_few_conflicts(const BitMatrix& graph, const WideSet& members);

// A share of a search through conflicts. Its first `length` branchings go one way only, as the bits of
// `turns` say from the highest down. The 2^length shares cover the search, since no record affects where it
// branches.
struct Path {
  int length = 0;
  size_t turns = 0;
};

class Solver {
 public:
  Solver(Control& control, Deadline& deadline)
      : ticker(deadline.ticker(control)), deadline_(deadline), branching_({}, ticker, deadline) {}

  Ticker ticker;

  // Each of these offers the largest clique that has `held`, which are labels, and any of the candidates.
  void search(const BitMatrix& graph, WideSet candidates, std::span<const Vertex> held, Goal goal);
  // By colouring, in the order that the matrix has.
  void search_in_order(const BitMatrix& graph, WideSet candidates, std::span<const Vertex> held, Goal goal);
  void search_conflicts(const BitMatrix& graph, const WideSet& candidates, std::span<const Vertex> held,
                        Goal goal, Path path = {});

 private:
  bool may_hold(const Reducer& reducer, Score need);
  void take_minor_parts(Reducer& reducer);

  const Deadline& deadline_;
  Branching<ColorBound> branching_;
  BitMatrix ordered_;
};

}  // namespace duckclique::maximum

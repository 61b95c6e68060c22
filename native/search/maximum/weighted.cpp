// The heaviest clique, by the weights of its vertices.
//
// Sums of doubles depend on their order, and bounds that subtract them drift. So weights are first rounded up
// to whole units of a power of two, as small as 64 bits allow, and the search is exact in those. A unit is
// below 2^-59 of the greatest weight times the greatest degree, so weights that are whole numbers of any
// usual size are not rounded at all.
//
// A greedy clique and a local search of the dense top set the first record. Each root that is heavy enough is
// then searched by branch and bound (weight_bound.hpp).
#include <cmath>

#include "order/community_degeneracy.hpp"
#include "search/maximum/branching.hpp"
#include "search/maximum/core_search.hpp"
#include "search/maximum/local_search.hpp"
#include "search/maximum/maximum.hpp"
#include "search/maximum/subgraphs.hpp"
#include "search/maximum/weight_bound.hpp"

namespace duckclique {
namespace maximum {
namespace {

// A clique, and a bound in units that exceeds its score only if time ran out.
struct Heaviest {
  std::vector<Vertex> vertices;
  Score upper_bound;
};

class WeightedSolver {
 public:
  WeightedSolver(Control& control, Deadline& deadline, Weights weights)
      : ticker(deadline.ticker(control)), weights_(weights), branching_(weights, ticker, deadline) {}

  Ticker ticker;

  // Offers the heaviest clique that has `held`, which are labels, and any of the candidates.
  void search(const BitMatrix& graph, const WideSet& candidates, std::span<const Vertex> held, Goal goal) {
    std::vector<Position> picks = positions_of(candidates);
    // The vertices with the heaviest surroundings are the hard ones to colour, and come last.
    std::vector<Score> around(graph.size());
    for (int v : picks) {
      ticker.tick(picks.size() / 4);
      around[v] = weights_(graph.labels[v]);
      (candidates & graph[v]).each([&](int w) { around[v] += weights_(graph.labels[w]); });
    }
    std::ranges::sort(picks, {}, [&](int v) { return std::pair(around[v], v); });
    copy_submatrix(graph, picks, ordered_, ticker);
    branching_.search(ordered_, held, goal);
  }

 private:
  const Weights weights_;
  Branching<WeightBound> branching_;
  BitMatrix ordered_;
};

Heaviest heaviest_in_word(Control& control, const Adjacency& graph, Weights weights) {
  const BitMatrix matrix = matrix_from(control, graph);
  Record record(0);
  Deadline never;
  WeightedSolver(control, never, weights).search(matrix, all_of(matrix), {}, {record});
  return {record.clique(), record.score()};
}

Heaviest heaviest_in_lists(Control& control, const Adjacency& graph, Weights weights, Deadline& deadline) {
  const HeldMemory held(control);
  control.hold_memory(sizeof(Score) * weights.units.size(), "the weights");
  const VertexOrder order = degeneracy_order(control, graph);
  std::vector<Vertex> clique = greedy_clique(control, graph, order);
  const Score greatest = std::ranges::max(weights.units);
  const size_t too_few = weights.of(clique) / greatest;  // vertices to beat that clique
  const Roots roots(control, orient(control, graph, order.core(too_few)), static_cast<int>(too_few) + 1);
  const Dag& dag = roots.dag;

  control.begin_phase("searching for a heavier clique");
  improve_locally(control, dense_top(control, dag), weights, kUnreachable, deadline, clique);
  Record record(weights.of(clique), clique);
  auto size_sought = [&](size_t root, Score needed) -> Score {
    const Score own = weights(dag.vertex[root]);
    Score sum = own, most = 1;
    for (Vertex rank : dag.later[root]) {
      sum += weights(dag.vertex[rank]);
      most = std::max(most, weights(dag.vertex[rank]));
    }
    return sum < needed ? kAnyCliqueSize : 1 + std::max<Score>(needed - own + most - 1, 0) / most;
  };
  race_roots<WeightedSolver>(control, roots, roots.size(), record, deadline, size_sought, weights);
  return {record.clique(),
          std::max(record.score(), deadline.passed() ? coloring_bound(control, dag, weights) : 0)};
}

double total(std::span<const double> weights, std::span<const Vertex> vertices) {
  double sum = 0;
  for (Vertex v : vertices) sum += weights[v];
  return sum;
}

// An upper bound that is given as what it adds to the weight stays apart from it, however that was rounded.
WeightedClique weighed(std::vector<Vertex> clique, std::span<const double> weights, double slack) {
  const double weight = total(weights, clique);
  return {std::move(clique), weight, slack > 0 ? std::nextafter(weight + slack, HUGE_VAL) : weight};
}

WeightedClique heaviest(Control& control, const Adjacency& graph, std::span<const double> weights,
                        Deadline& deadline) {
  if (graph.size() == 0) return {};

  // No clique, neighbourhood or colouring has more vertices than a vertex with its neighbours, so every sum
  // stays below kUnreachable. A weight of 0 gets one unit, which makes the best clique a maximal one.
  int magnitude;
  std::frexp(std::ranges::max(weights), &magnitude);
  const int scale = 61 - magnitude - static_cast<int>(std::bit_width(largest_degree(control, graph)));
  std::vector<Score> units(graph.size());
  parallel_each(control, units.size(), [&](size_t v) {
    units[v] = std::max<Score>(1, static_cast<Score>(std::ceil(std::ldexp(weights[v], scale))));
  });
  const Weights rounded{units};
  Heaviest found = graph.size() <= kOneWord ? heaviest_in_word(control, graph, rounded)
                                            : heaviest_in_lists(control, graph, rounded, deadline);
  std::ranges::sort(found.vertices);
  const Score slack = found.upper_bound - rounded.of(found.vertices);
  return weighed(std::move(found.vertices), weights, std::ldexp(static_cast<double>(slack), -scale));
}

}  // namespace
}  // namespace maximum

WeightedClique maximum_weight_clique(Control& control, const Adjacency& graph,
                                     std::span<const double> weights, Deadline& deadline,
                                     std::span<const Vertex> fixed) {
  if (!fixed.empty()) {
    const HeldMemory held(control);
    const maximum::Surroundings around(control, graph, fixed);
    std::vector<double> near;
    for (Vertex v : around.members) near.push_back(weights[v]);
    const WeightedClique rest = maximum_weight_clique(control, around.graph, near, deadline);
    return maximum::weighed(around.complete(rest.vertices), weights, rest.upper_bound - rest.weight);
  }
  return maximum::heaviest(control, graph, weights, deadline);
}

}  // namespace duckclique

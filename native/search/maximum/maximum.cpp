// The largest clique.
//
// A greedy clique sets the first record, and only the core that could beat it is kept. Its dense top is
// solved as a whole (dense.cpp). Each root before the top must then beat the record through peeling and
// colouring before it is searched (solver.hpp), which on sparse graphs few do.
#include "search/maximum/maximum.hpp"

#include "order/community_degeneracy.hpp"
#include "search/maximum/core_search.hpp"
#include "search/maximum/dense.hpp"
#include "search/maximum/solver.hpp"
#include "search/maximum/subgraphs.hpp"

namespace duckclique {
namespace maximum {
namespace {

// Up to this size, trying the cliques in the order of their ids ends sooner than a Solver could be set up. A
// grouped call may have a million such graphs.
constexpr Vertex kTinyGraph = 16;

void improve(const Word* neighbors, Word clique, Word candidates, Word& best) {
  if (std::popcount(clique) > std::popcount(best)) best = clique;
  for (; std::popcount(clique | candidates) > std::popcount(best); candidates &= candidates - 1) {
    const int v = std::countr_zero(candidates);
    improve(neighbors, clique | Word{1} << v, candidates & neighbors[v], best);
  }
}

LargestClique largest_in_tiny(const Adjacency& graph) {
  Word neighbors[kTinyGraph] = {}, best = 0;
  for (Vertex v = 0; v < graph.size(); v++)
    for (Vertex w : graph[v]) neighbors[v] |= Word{1} << w;
  improve(neighbors, 0, (Word{1} << graph.size()) - 1, best);
  LargestClique found{{}, std::popcount(best)};
  found.vertices.reserve(found.upper_bound);
  for (; best; best &= best - 1) found.vertices.push_back(std::countr_zero(best));
  return found;
}

LargestClique largest_in_word(Control& control, const Adjacency& graph, Deadline& deadline) {
  const BitMatrix matrix = matrix_from(control, graph);
  const std::vector<Vertex> greedy = greedy_clique(matrix);
  Record record(std::ssize(greedy), greedy);
  Solver(control, deadline).search(matrix, all_of(matrix), {}, {record});
  return {record.clique(), deadline.passed() ? count_colors(matrix) : record.score()};
}

LargestClique largest_in_lists(Control& control, const Adjacency& graph, Deadline& deadline) {
  const HeldMemory held(control);
  const VertexOrder order = degeneracy_order(control, graph);
  std::vector<Vertex> clique = greedy_clique(control, graph, order);
  Dag dag = orient(control, graph, order.core(clique.size()));

  control.begin_phase("searching the densest part");
  BitMatrix top = dense_top(control, dag);
  // The top of most sparse graphs needs few more colours than the record has vertices. Its roots are then
  // dismissed sooner than it could be reduced and ordered.
  constexpr int kEasyGap = 24;
  if (std::cmp_less(top.size(), dag.size()) && count_colors(top) <= std::ssize(clique) + kEasyGap)
    top.resize(0);
  const LargestClique in_top = largest_in_matrix(control, top, deadline);
  if (in_top.vertices.size() > clique.size()) clique = in_top.vertices;
  const Score size = std::ssize(clique);
  const size_t before_top = dag.size() - top.size();
  if (before_top == 0) return {clique, std::max(size, in_top.upper_bound)};

  control.begin_phase("searching for a larger clique");
  const Roots roots(control, std::move(dag), static_cast<int>(size) + 1);
  Record record(size, clique);
  race_roots<Solver>(control, roots, before_top, record, deadline,
                     [](size_t, Score needed) { return needed; });
  return {record.clique(),
          std::max(record.score(), deadline.passed() ? coloring_bound(control, roots.dag, {}) : 0)};
}

}  // namespace
}  // namespace maximum

LargestClique maximum_clique(Control& control, const Adjacency& graph, Deadline& deadline,
                             std::span<const Vertex> fixed) {
  if (!fixed.empty()) {
    const HeldMemory held(control);
    const maximum::Surroundings around(control, graph, fixed);
    const LargestClique rest = maximum_clique(control, around.graph, deadline);
    return {around.complete(rest.vertices), rest.upper_bound + std::ssize(fixed)};
  }
  if (graph.size() <= maximum::kTinyGraph) return maximum::largest_in_tiny(graph);
  LargestClique found = graph.size() <= maximum::kOneWord
                            ? maximum::largest_in_word(control, graph, deadline)
                            : maximum::largest_in_lists(control, graph, deadline);
  std::ranges::sort(found.vertices);
  return found;
}

}  // namespace duckclique

// The searches for a largest clique and a heaviest one, against brute force. The exact methods are also
// called on their own, since in a whole search the local search would find what a wrong bound cuts off.
#include <bitset>
#include <cmath>
#include <utility>

#include "check.hpp"
#include "plain_graph.hpp"
#include "search/maximum/maximum.hpp"
#include "search/maximum/solver.hpp"
#include "search/maximum/subgraphs.hpp"
#include "stream/job.hpp"

namespace duckclique::maximum::tests {

using testing::PlainGraph, testing::Vertices;

void with_threads(int threads, const std::function<void(Control&)>& body) {
  Job job({threads}, [&](Job& running) { body(running.control); });
  while (!job.poll(1).finished) {
  }
}

Adjacency lists_of(Control& control, const PlainGraph& graph) {
  return make_lists(control, graph.size(), 1000, [&](Vertex v, ListSpace& space) {
    std::ranges::copy(graph.neighbors[v], space.reserve(graph.size()));
    return static_cast<uint32_t>(graph.neighbors[v].size());
  });
}

PlainGraph random_graph(int size, int percent, Random& random) {
  return {size, [&](int, int) { return std::cmp_less(random.below(100), percent); }};
}

// Complete but for `count` random perfect matchings.
PlainGraph without_matchings(int size, int count, Random& random) {
  std::set<std::pair<int, int>> missing;
  Vertices order(size);
  std::iota(order.begin(), order.end(), 0);
  while (count--) {
    for (int i = 1; i < size; i++) std::swap(order[i], order[random.below(i + 1)]);
    for (int i = 1; i < size; i += 2) missing.insert(std::minmax(order[i - 1], order[i]));
  }
  return {size, [&](int u, int v) { return !missing.contains({u, v}); }};
}

bool is_clique(const PlainGraph& graph, const std::vector<Vertex>& clique) {
  for (size_t i = 0; i < clique.size(); i++)
    for (size_t j = 0; j < i; j++)
      if (!std::ranges::binary_search(graph.neighbors[clique[i]], static_cast<int>(clique[j]))) return false;
  return true;
}

// Tries each vertex in and out, the one with the most missing edges first. One that misses at most one is in.
int clique_number(const PlainGraph& graph) {
  using Bits = std::bitset<128>;
  std::vector<Bits> joined(graph.size());
  for (int v = 0; v < graph.size(); v++)
    for (int w : graph.neighbors[v]) joined[v].set(w);
  std::function<int(Bits)> largest = [&](Bits left) {
    if (left.none()) return 0;
    int worst = 0;
    for (size_t v = 0, size = left.count(), fewest = size; v < joined.size(); v++) {
      if (!left[v]) continue;
      const size_t degree = (left & joined[v]).count();
      if (degree + 2 >= size) return 1 + largest(left & joined[v]);
      if (degree < fewest) fewest = degree, worst = static_cast<int>(v);
    }
    const int with = 1 + largest(left & joined[worst]);
    return std::max(with, largest(left.reset(worst)));
  };
  return largest(~Bits() >> (128 - graph.size()));
}

// From any record below the truth, each method must find a largest clique.
void check_exact_methods(Control& control, const PlainGraph& graph, int truth) {
  const BitMatrix matrix = matrix_from(control, lists_of(control, graph));
  Deadline never;
  Solver solver(control, never);
  for (int floor : {0, truth - 1}) {
    Record colored(floor), reduced(floor), shared(floor);
    solver.search_in_order(matrix, all_of(matrix), {}, {colored});
    solver.search_conflicts(matrix, all_of(matrix), {}, {reduced});
    for (size_t turns = 8; turns--;)
      solver.search_conflicts(matrix, all_of(matrix), {}, {shared, turns}, {3, turns});
    for (const Record* record : {&colored, &reduced, &shared})
      CHECK(std::ssize(record->clique()) == truth && is_clique(graph, record->clique()));
  }
}

TEST(exact_methods_find_a_largest_clique) {
  with_threads(1, [](Control& control) {
    Random random(1, 0);
    for (int trial = 0; trial < 150; trial++) {
      const PlainGraph graph = random_graph(1 + trial % 32, 50 + random.below(48), random);
      check_exact_methods(control, graph, clique_number(graph));
    }
    for (const PlainGraph& graph : {without_matchings(72, 3, random), without_matchings(68, 4, random),
                                    random_graph(110, 97, random), random_graph(70, 45, random)})
      check_exact_methods(control, graph, clique_number(graph));
  });
}

TEST(colouring_handles_wide_matrices_and_many_classes) {
  with_threads(1, [](Control& control) {
    // A cycle of five needs three colours, and its largest clique has two vertices.
    for (int cycles : {24, 40, 60}) {
      const PlainGraph graph(5 * cycles,
                             [](int u, int v) { return u / 5 != v / 5 || v - u == 1 || v - u == 4; });
      const BitMatrix matrix = matrix_from(control, lists_of(control, graph));
      Deadline never;
      Record record(2 * cycles - 1, {}, 2 * cycles);
      Solver(control, never).search_in_order(matrix, all_of(matrix), {}, {record});
      CHECK(record.score() == 2 * cycles && is_clique(graph, record.clique()));
    }
  });
}

TEST(taking_or_excluding_a_vertex_loses_no_largest_clique) {
  with_threads(1, [](Control& control) {
    Random random(2, 0);
    Deadline never;
    Solver solver(control, never);
    for (int trial = 0; trial < 200; trial++) {
      const PlainGraph graph = random_graph(6 + trial % 16, 70 + random.below(20), random);
      const BitMatrix matrix = matrix_from(control, lists_of(control, graph));
      Reducer reducer(matrix, all_of(matrix), solver.ticker, never);
      int largest = 0;
      for (bool take : {false, true}) {
        take ? reducer.take(0) : reducer.exclude(0);
        reducer.reduce();
        Record rest(0);
        solver.search_in_order(reducer.matrix, reducer.left, {}, {rest});
        const std::vector<Vertex> clique = reducer.complete(rest.clique());
        CHECK(is_clique(graph, clique));
        largest = std::max(largest, static_cast<int>(clique.size()));
        reducer.undo(0);
        reducer.left = all_of(matrix);
      }
      CHECK(largest == clique_number(graph));
    }
  });
}

double total(const auto& clique, const std::vector<double>& weights) {
  double sum = 0;
  for (auto v : clique) sum += weights[v];
  return sum;
}

// The same at every thread count, and as heavy as `truth` but for the rounding of sums.
void check_heaviest(const PlainGraph& graph, const std::vector<double>& weights, double truth,
                    const std::vector<Vertex>& fixed = {}) {
  std::vector<Vertex> first;
  for (int threads : {1, 3})
    with_threads(threads, [&](Control& control) {
      Deadline never;
      const auto [clique, weight, bound] =
          maximum_weight_clique(control, lists_of(control, graph), weights, never, fixed);
      CHECK(is_clique(graph, clique) && std::ranges::is_sorted(clique) &&
            std::ranges::includes(clique, fixed));
      CHECK(graph.common_neighbors({clique.begin(), clique.end()}).empty());
      CHECK(weight == total(clique, weights) && bound == weight && std::abs(weight - truth) <= 1e-14 * truth);
      CHECK(threads == 1 || clique == first);
      first = clique;
    });
}

TEST(the_heaviest_clique_matches_brute_force) {
  Random random(3, 0);
  const std::function<double()> kinds[] = {
      [&] { return 1.0 + random.below(200); },
      [&] { return 0.1 * random.below(3); },  // ties and zeros
      [&] { return std::ldexp(1.0 + random.below(99), static_cast<int>(random.below(2000)) - 1000); },
      [&] { return 5e-324 * random.below(9); },
      [] { return 0.0; },
  };
  for (auto [size, percent] : {std::pair(5, 60), {14, 85}, {30, 50}, {64, 25}, {70, 35}, {160, 12}}) {
    const PlainGraph graph = random_graph(size, percent, random);
    std::vector<Vertices> cliques = graph.maximal_cliques(1);
    for (int v = 0; v < size; v++) cliques.push_back({v});
    for (const auto& draw : kinds) {
      std::vector<double> weights(size);
      std::ranges::generate(weights, draw);
      double truth = 0, truth_with_first = 0;
      for (const Vertices& clique : cliques) {
        truth = std::max(truth, total(clique, weights));
        if (clique[0] == 0) truth_with_first = std::max(truth_with_first, total(clique, weights));
      }
      check_heaviest(graph, weights, truth);
      check_heaviest(graph, weights, truth_with_first, {0});
    }
  }
}

TEST(the_heaviest_clique_of_a_multipartite_graph_has_the_heaviest_of_each_part) {
  constexpr int kParts = 9, kSize = 300;
  Random random(4, 0);
  std::vector<double> weights(kSize), heaviest(kParts);
  for (int v = 0; v < kSize; v++)
    heaviest[v % kParts] = std::max(heaviest[v % kParts], weights[v] = random.below(1000) / 8.0);
  check_heaviest({kSize, [](int u, int v) { return u % kParts != v % kParts; }}, weights,
                 std::reduce(heaviest.begin(), heaviest.end()));
}

TEST(a_weighted_search_that_is_cut_short_has_a_true_bound) {
  Random random(5, 0);
  constexpr int kSize = 300, kPlanted = 50;
  const PlainGraph graph(kSize, [&](int, int v) { return v < kPlanted || random.below(10) < 9; });
  std::vector<double> weights(kSize);
  for (double& weight : weights) weight = 1 + random.below(100) / 100.0;
  with_threads(2, [&](Control& control) {
    Deadline deadline(0.0);
    const auto [clique, weight, bound] =
        maximum_weight_clique(control, lists_of(control, graph), weights, deadline);
    CHECK(!clique.empty() && is_clique(graph, clique) && weight == total(clique, weights));
    CHECK(bound > weight && bound >= std::reduce(weights.begin(), weights.begin() + kPlanted));
  });
}

}  // namespace duckclique::maximum::tests

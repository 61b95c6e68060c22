// The kernels whose input is more than a plain graph, against brute force.
#include "check.hpp"
#include "plain_graph.hpp"
#include "search/bicliques/bicliques.hpp"
#include "search/heaviest/heaviest.hpp"
#include "stream/job.hpp"
#include "support/exact_sum.hpp"

namespace duckclique::testing::pair_tests {

// Runs `body` as a job, on the lists of `graph`.
void on_lists(const PlainGraph& graph, int threads, const std::function<void(Control&, Adjacency&)>& body) {
  Job job(Limits{threads}, [&](Job& running) {
    Adjacency lists = make_lists(running.control, graph.size(), 64, [&](Vertex v, ListSpace& space) {
      std::ranges::reverse_copy(graph.neighbors[v], space.reserve(graph.neighbors[v].size()));
      return graph.neighbors[v].size();
    });
    body(running.control, lists);
  });
  while (!job.poll(1).finished) {
  }
}

TEST(a_sum_is_rounded_once) {
  auto sum_of = [](std::vector<double> terms) {
    std::set<double> values;
    std::ranges::sort(terms);
    do {
      ExactSum sum;
      for (double term : terms) sum.add(term);
      values.insert(sum.value());
    } while (std::ranges::next_permutation(terms).found);
    CHECK(values.size() == 1);
    return *values.begin();
  };
  CHECK(sum_of({0.1, 0.2, 0.3}) == 0.6);
  CHECK(sum_of({1e100, 1, -1e100, 1e-100}) == 1);
  CHECK(sum_of({0x1p53, 1}) == 0x1p53);
  CHECK(sum_of({0x1p53, 1, 1e-50}) == 0x1p53 + 2);
  CHECK(sum_of({0x1p53, 3, -1e-50}) == 0x1p53 + 2);
}

void check_heaviest(const PlainGraph& graph, int k, const std::function<double(uint64_t)>& draw) {
  const auto weight = [&](int u, int v) { return draw(mix(std::min(u, v) * 977 + std::max(u, v))); };
  for (Scoring scoring : {Scoring::Sum, Scoring::Min}) {
    std::vector<std::pair<double, Vertices>> truth;  // with the scores negated
    for (const Vertices& clique : graph.cliques(k)) {
      ExactSum sum;
      double least = INFINITY;
      for (int u : clique)
        for (int v : clique)
          if (u < v) sum.add(weight(u, v)), least = std::min(least, weight(u, v));
      truth.emplace_back(scoring == Scoring::Sum ? -sum.value() : -least, clique);
    }
    std::ranges::sort(truth);
    on_lists(graph, k % 2 ? 3 : 1, [&](Control& control, const Adjacency& lists) {
      std::vector<double> weights;
      for (Vertex u = 0; u < lists.size(); u++)
        for (Vertex v : lists[u]) weights.push_back(weight(u, v));
      for (size_t n : {0, 1, 7, 100'000}) {
        const Ranking found = heaviest_cliques(control, lists, weights, k, n, scoring);
        CHECK(found.size() == std::min(n, truth.size()));
        for (size_t rank = 0; rank < found.size(); rank++)
          CHECK(found[rank].score == -truth[rank].first &&
                std::ranges::equal(found[rank].vertices, truth[rank].second));
      }
    });
  }
}

TEST(heaviest_cliques_match_brute_force) {
  const std::function<double(uint64_t)> draws[] = {
      [](uint64_t) { return 0.1; },
      [](uint64_t bits) { return bits % 4 ? 2.0 : 1.0; },
      [](uint64_t bits) { return bits % 7 * 0.1 - 0.3; },
      [](uint64_t bits) { return -1.0 / (1 + bits % 1000); },
      [](uint64_t bits) { return bits % 3 * 0x1p-1074; },
      [](uint64_t bits) { return std::ldexp(bits % 5 - 2.0, static_cast<int>(bits / 5 % 2000) - 1000); }};
  for (const auto& [size, percent] : {std::pair(0, 0), {5, 70}, {9, 60}, {13, 90}, {20, 55}, {45, 20}})
    for (const auto& draw : draws)
      for (int k : {2, 3, 4, 5, 7}) check_heaviest(PlainGraph(size, at_random(percent)), k, draw);
}

// The closed sets of targets are the intersections of the sources' lists.
void check_bicliques(int sources, int targets, const Joined& joined) {
  const PlainGraph graph(sources + targets,
                         [&](int u, int v) { return u < sources && v >= sources && joined(u, v - sources); });
  std::set<Vertices> closed;
  for (int u = 0; u < sources; u++) {
    std::vector<Vertices> more{graph.neighbors[u]};
    for (const Vertices& other : closed)
      std::ranges::set_intersection(other, graph.neighbors[u], std::back_inserter(more.emplace_back()));
    closed.insert(more.begin(), more.end());
  }
  closed.erase(Vertices{});
  using Found = std::multiset<std::pair<Vertices, Vertices>>;
  Found all;
  for (const Vertices& set : closed) all.emplace(graph.common_neighbors(set), set);

  for (const auto& least : {std::pair(1u, 1u), {2, 2}, {1, 3}, {4, 1}, {3, 5}}) {
    const uint32_t min_src = least.first, min_dst = least.second;
    Found truth = all, found;
    std::erase_if(truth,
                  [&](auto& each) { return each.first.size() < min_src || each.second.size() < min_dst; });
    on_lists(graph, min_src, [&](Control& control, const Adjacency& lists) {
      Bicliques bicliques(control, lists, sources, min_src, min_dst);
      std::mutex mutex;
      parallel(control, [&](int) {
        bicliques.list(Ticker(control), [&](auto left, auto right) {
          std::lock_guard lock(mutex);
          Vertices in_graph;
          for (Vertex target : right) in_graph.push_back(sources + target);
          found.emplace(Vertices(left.begin(), left.end()), in_graph);
        });
      });
    });
    CHECK(found == truth);
  }
}

TEST(bicliques_match_brute_force) {
  check_bicliques(0, 0, at_random(0));
  for (int percent : {15, 40, 70, 95, 100}) check_bicliques(11, 9, at_random(percent));
  // Masks of several words, with the rows on either side.
  check_bicliques(300, 8, at_random(60));
  check_bicliques(8, 300, at_random(60));
  // Lists below the top: items 0 and 1 share many rows, which have few of the others, and those are commoner.
  check_bicliques(900, 42, [](int u, int v) {
    return u < 100 ? v < 2 - u / 90 || v == 2 + u % 40 || v == 2 + u * u % 37 : v >= 2 && v % 7 == u % 7;
  });
  // A hub on each side, and items with the same rows.
  check_bicliques(150, 150, [](int u, int v) { return u == 5 || v == 9 || at_random(1)(u, v / 2); });
}

}  // namespace duckclique::testing::pair_tests

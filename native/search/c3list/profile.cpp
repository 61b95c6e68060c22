#include "search/c3list/profile.hpp"

#include "search/c3list/c3list.hpp"

namespace duckclique {
namespace {

struct Counters {
  uint64_t calls = 0, pairs = 0;

  void call() { calls++; }
  void probe(uint64_t count) { pairs += count; }
};

// Algorithms 1 and 2 exactly as printed, with the distance rule or without: what c3list.hpp improves on.
class PrintedSearch {
 public:
  PrintedSearch(Control& control, bool distance_rule) : ticker_(control), distance_rule_(distance_rule) {}

  Counters counters;
  uint64_t cliques = 0;

  void search(const Neighborhood& here) {
    here.visit([&](auto graph, auto candidates) {
      if (here.need >= 3 && here.needs_supporting_edge()) {
        counters.probe(candidates.size());
        candidates.each([&](int v) { start(graph, candidates.below(v) & graph[v], here.need - 1); });
      } else {
        start(graph, candidates, here.need);
      }
    });
  }

 private:
  template <int Words>
  void start(MatrixView<Words> graph, const VertexSet<Words>& community, int c) {
    if (!distance_rule_ || community.size() >= c) recursive_count(graph, community, c);
  }

  template <int Words>
  void recursive_count(MatrixView<Words> graph, VertexSet<Words> candidates, int c) {
    int64_t size = candidates.size();
    counters.call();
    ticker_.tick(size * graph.words() + 1);
    if (c == 2) counters.probe(size * (size - 1) / 2);
    if (c <= 2) {
      cliques += c == 0 ? 1 : c == 1 ? size : count_edges(graph, candidates);
      return;
    }
    const int distance = distance_rule_ ? c - 2 : 0;
    while (--size > distance) {
      const int u = candidates.pop_first();
      VertexSet<Words> far = candidates;
      for (int i = 0; i < distance; i++) far.pop_first();
      counters.probe(size - distance);
      const auto out = candidates & graph[u];
      (far & graph[u]).each([&](int v) { recursive_count(graph, out.below(v) & graph[v], c - 2); });
    }
  }

  Ticker ticker_;
  bool distance_rule_;
};

// The largest community that the search of a vertex root starts from: over all roots, the paper's γ. Those
// belong to the root's edges in Algorithm 1, and to the edges among its neighbours in the hybrid.
uint64_t largest_community(const Neighborhood& here) {
  int largest = 0;
  here.visit([&](auto graph, auto candidates) {
    auto consider = [&](const auto& out) {
      out.each([&](int v) { largest = std::max(largest, out.below(v).count_in(graph[v])); });
    };
    if (here.needs_supporting_edge()) return consider(candidates);
    while (candidates.size() > largest + 2) {
      const int u = candidates.pop_first();
      consider(candidates & graph[u]);
    }
  });
  return largest;
}

}  // namespace

SearchProfile profile_search(Control& control, const Roots& roots, Pruning pruning) {
  control.begin_phase("counting cliques");
  SearchProfile profile;
  std::mutex mutex;
  search_roots(
      control, {roots},
      [&](TaskStream& stream) {
        CountingSink sink;
        C3List<CountingSink, Counters> tuned(sink, Ticker(control));
        PrintedSearch printed(control, pruning == Pruning::Distance);
        uint64_t largest = roots.incidence ? roots.largest : 0;
        while (stream.next()) {
          if (!roots.incidence) largest = std::max(largest, largest_community(stream.neighborhood));
          if (pruning == Pruning::All)
            tuned.search(stream.neighborhood, stream.branches);
          else
            printed.search(stream.neighborhood);
        }
        std::lock_guard lock(mutex);
        profile.cliques += sink.cliques + printed.cliques;
        profile.largest_community = std::max(profile.largest_community, largest);
        profile.pairs_probed += tuned.counters.pairs + printed.counters.pairs;
        profile.recursive_calls += tuned.counters.calls + printed.counters.calls;
      },
      pruning == Pruning::All);
  return profile;
}

}  // namespace duckclique

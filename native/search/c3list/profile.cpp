#include "search/c3list/profile.hpp"

#include "search/c3list/c3list_plain.hpp"
#include "search/c3list/c3list_tuned.hpp"

namespace duckclique {
namespace {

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
        C3List<CountingSink, SearchCounters> tuned(sink, Ticker(control));
        PlainC3List plain(control, pruning == Pruning::Distance);
        uint64_t largest = roots.incidence ? roots.largest : 0;
        while (stream.next()) {
          if (!roots.incidence) largest = std::max(largest, largest_community(stream.neighborhood));
          if (pruning == Pruning::All)
            tuned.search(stream.neighborhood, stream.branches);
          else
            plain.search(stream.neighborhood);
        }
        std::lock_guard lock(mutex);
        profile.cliques += sink.cliques + plain.cliques;
        profile.largest_community = std::max(profile.largest_community, largest);
        profile.pairs_probed += tuned.counters.pairs + plain.counters.pairs;
        profile.recursive_calls += tuned.counters.calls + plain.counters.calls;
      },
      pruning == Pruning::All);
  return profile;
}

}  // namespace duckclique

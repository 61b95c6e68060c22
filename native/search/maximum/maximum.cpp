// Branch and bound with greedy colouring, on bit matrices (Tomita's MCQ in San Segundo's bit-parallel form).
//
// A greedy clique sets the first record, and only the core that could beat it is oriented. Each root must
// then beat the record through peeling and colouring before it is searched. Threads race, so a tie goes to
// the later root, and that root is searched once more alone to name the same clique every time.
#include "search/maximum/maximum.hpp"

#include "order/community_degeneracy.hpp"
#include "search/bits/pruning.hpp"
#include "search/roots/schedule.hpp"

namespace duckclique {
namespace {

// The best (size, root) so far, as one number.
class Record {
 public:
  explicit Record(size_t size) : best_(uint64_t{size} << 32 | kNoVertex) {}

  int size() const { return static_cast<int>(best_ >> 32); }
  Vertex root() const { return static_cast<Vertex>(best_); }
  int size_to_beat_it(size_t root) const {
    const uint64_t best = best_.load(std::memory_order_relaxed);
    return static_cast<int>(best >> 32) + (root <= static_cast<Vertex>(best));
  }
  void offer(size_t size, size_t root) { atomic_max(best_, uint64_t{size} << 32 | root); }

 private:
  std::atomic<uint64_t> best_;
};

class MaximumSearch {
 public:
  MaximumSearch(Control& control, Record& record) : ticker_(control), record_(record) {}

  std::vector<Vertex> best;

  void search(const Neighborhood& here) {
    root_ = here.root;
    clique_ = here.held;
    here.visit([&](auto graph, auto candidates) { expand(graph, candidates); });
  }

 private:
  struct Colored {
    int vertex, color;
  };

  int lacking() const { return record_.size_to_beat_it(root_) - static_cast<int>(clique_.size()); }

  template <int Words>
  void expand(MatrixView<Words> graph, VertexSet<Words> candidates) {
    const int size = candidates.size(), least_color = lacking();
    if (least_color <= 0) record_.offer((best = clique_).size(), root_);
    if (size < least_color) return;
    ticker_.tick(size * graph.words());
    if (size >= 24 &&
        narrow(graph, candidates, size, [&](auto narrower, auto all) { expand(narrower, all); }))
      return;

    // A better clique has a vertex of a high colour, so only those are branched on.
    const size_t mine = branches_.size();
    VertexSet<Words> uncolored = candidates;
    for (int color = 1; !uncolored.empty(); color++)
      take_color(graph, uncolored, [&](int v) {
        if (color >= least_color) branches_.push_back({v, color});
      });
    while (branches_.size() > mine && branches_.back().color >= lacking()) {
      const int v = branches_.back().vertex;
      branches_.pop_back();
      candidates.remove(v);
      clique_.push_back(graph.labels[v]);
      expand(graph, candidates & graph[v]);
      clique_.pop_back();
    }
    branches_.resize(mine);
  }

  Ticker ticker_;
  Record& record_;
  size_t root_ = 0;
  std::vector<Vertex> clique_;
  std::vector<Colored> branches_;
};

}  // namespace

std::vector<Vertex> maximum_clique(Control& control, const Adjacency& graph) {
  const VertexOrder order = degeneracy_order(control, graph);
  std::vector<Vertex> clique = greedy_clique(control, graph, order);
  Roots roots(control, orient(control, graph, order.core(clique.size())),
              static_cast<int>(clique.size()) + 1);
  roots.local_order = LocalOrder::Degeneracy;

  control.begin_phase("searching for a larger clique");
  Record record(clique.size());
  search_roots(
      control, {roots},
      [&](TaskStream& stream) {
        stream.size_sought = [&](size_t root) { return record.size_to_beat_it(root); };
        for (MaximumSearch search(control, record); stream.next();) search.search(stream.neighborhood);
      },
      false);

  if (record.root() != kNoVertex) {
    Record almost(record.size() - 1);
    MaximumSearch search(control, almost);
    Neighborhood winner(control, roots);
    winner.load(record.root(), record.size());
    search.search(winner);
    clique = search.best;
  }
  std::ranges::sort(clique);
  return clique;
}

}  // namespace duckclique

// A branch and bound search for the n best k-cliques.
//
// Each vertex of a degeneracy order is the root of the cliques among its later neighbours. A branch holds
// some vertices, and needs r more from its candidates. A candidate's "promise" is the most that it can add:
// its edges to the held vertices, and its share of its own r - 1 heaviest edges. So the held score and the r
// best promises bound the branch. Candidates are tried by falling promise, which finds good cliques early,
// and lowers the bound with each one that is done.
//
// The "bar" is the worst of the n best cliques so far. A branch whose bound is below the bar's score is cut.
// One whose bound equals it can only win by its ids, and is cut unless its held vertices with its r smallest
// candidates would. That ends the search early when most scores are equal.
//
// The bar only rises, so a thread with an old copy of it does extra work, but loses no clique.
#include "search/heaviest/heaviest.hpp"

#include <tuple>

#include "order/dag.hpp"
#include "order/vertex_order.hpp"
#include "search/heaviest/scores.hpp"

namespace duckclique {
namespace {

// The ranking that all threads add to.
struct SharedRanking {
  Ranking& ranking;
  std::mutex mutex = {};
  std::atomic<uint64_t> bars = 0;  // how often the bar has been raised
};

// Writes to shares[j] a vertex's share of its j heaviest edges, or kAbsent if it has fewer.
template <class Rule, class Level>
void write_shares(size_t degree, auto level_of, std::span<Level> shares) {
  std::ranges::fill(shares, Rule::kAbsent);
  shares[0] = Rule::kEmpty;
  if (shares.size() == 1) return;
  for (size_t i = 0; i < degree; i++) {
    const Level level = level_of(i);
    if (level <= shares.back()) continue;
    size_t at = shares.size() - 1;
    for (; at > 1 && shares[at - 1] < level; at--) shares[at] = shares[at - 1];
    shares[at] = level;
  }
  Level total = Rule::kEmpty;
  for (size_t j = 1; j < shares.size() && shares[j] != Rule::kAbsent; j++)
    shares[j] = Rule::share(total = Rule::combine(total, shares[j]));
}

// The oriented graph with its weights, and its roots in the order of search.
template <class Rule>
struct WeightedRoots {
  using Level = typename Rule::Level;
  struct Root {
    Level heaviest;   // its share of its k - 1 heaviest later edges
    Vertex smallest;  // of the vertices in its cliques
    Vertex rank;
  };

  WeightedRoots(Control& control, const Adjacency& graph, std::span<const double> arc_weights, Dag oriented,
                int k, const Rule& rule)
      : dag(std::move(oriented)), weights(dag.edges()), shares(dag.size()), order(dag.size()) {
    const Buffer<Vertex> rank = positions_in(control, dag.vertex, graph.size());
    parallel_for(control, dag.size(), vertex_grain(graph), [&](size_t begin, size_t end, int) {
      std::vector<Level> best(k);
      for (Vertex r = begin; r < end; r++) {
        const Vertex v = dag.vertex[r];
        const double* own = &arc_weights[graph.offsets[v]];
        Vertex smallest = v;
        for (size_t i = 0; i < graph.degree(v); i++)
          if (const Vertex other = rank[graph[v][i]]; other != kNoVertex && other > r) {
            weights[edge(r, other)] = own[i];
            smallest = std::min(smallest, graph[v][i]);
          }
        write_shares<Rule, Level>(graph.degree(v), [&](size_t i) { return rule.level(own[i]); }, best);
        shares[r] = best[k - 2];
        const double* later = weights.data() + dag.later.offsets[r];
        write_shares<Rule, Level>(dag.later.degree(r), [&](size_t i) { return rule.level(later[i]); }, best);
        order[r] = {best[k - 1], smallest, r};
      }
    });
    parallel_sort(control, order.data(), order.size(), [](const Root& a, const Root& b) {
      return std::tie(b.heaviest, a.smallest, a.rank) < std::tie(a.heaviest, b.smallest, b.rank);
    });
  }

  // The number of the edge between two ranks, which must exist.
  size_t edge(Vertex a, Vertex b) const {
    const auto later = dag.later[std::min(a, b)];
    return &*std::ranges::lower_bound(later, std::max(a, b)) - dag.later.targets.data();
  }

  Dag dag;
  Buffer<double> weights;  // by edge
  Buffer<Level> shares;    // by rank: the share of its k - 2 heaviest edges in the whole graph
  Buffer<Root> order;
};

// One thread's search.
template <class Rule>
class HeavySearch {
  using Level = typename Rule::Level;
  struct Candidate {
    Level promise, gain;  // the gain is from its edges to the held vertices
    Vertex vertex, rank;
    uint32_t position;  // in the root's matrix
  };
  using Candidates = std::span<const Candidate>;

 public:
  HeavySearch(Control& control, const WeightedRoots<Rule>& roots, int k, const Rule& rule,
              SharedRanking& shared)
      : control_(control), ticker_(control), roots_(roots), k_(k), rule_(rule), shared_(shared), lists_(k) {
    held_.reserve(k);
    vertices_.reserve(2 * k);
  }

  // Most roots fail on the shares of the whole graph, and so never get a matrix.
  void search(Vertex root) {
    const Dag& dag = roots_.dag;
    ticker_.tick();
    if (dag.later.degree(root) + 1 < k_) return;
    held_.assign(1, {Rule::kEmpty, Rule::kEmpty, dag.vertex[root], root, 0});
    std::vector<Candidate>& list = lists_[1];
    list.clear();
    list.reserve(dag.later.degree(root));
    for (size_t edge = dag.later.offsets[root]; edge < dag.later.offsets[root + 1]; edge++) {
      const Vertex rank = dag.later.targets[edge];
      const Level gain = rule_.level(roots_.weights[edge]);
      list.push_back({Rule::combine(gain, roots_.shares[rank]), gain, dag.vertex[rank], rank, 0});
    }
    if (!order_by_promise(list, Rule::kEmpty)) return;
    if (need() > 1) {
      fill_matrix(list);
      std::erase_if(list, [&](const Candidate& each) { return share(each, need() - 1) == Rule::kAbsent; });
      for (Candidate& each : list) each.promise = Rule::combine(each.gain, share(each, need() - 1));
      if (!order_by_promise(list, Rule::kEmpty)) return;
    }
    extend(list, Rule::kEmpty);
  }

 private:
  size_t need() const { return k_ - held_.size(); }
  const Level* row(const Candidate& each) const { return &matrix_[each.position * size_]; }
  Level share(const Candidate& each, size_t edges) const { return shares_[each.position * (k_ - 1) + edges]; }

  // Numbers the candidates, and finds the levels between them and their shares of those.
  void fill_matrix(std::vector<Candidate>& list) {
    size_ = list.size();
    if (size_ * size_ > matrix_.size()) {
      // The lists of candidates, one for each depth, are counted here too.
      const double bytes = size_ * (size_ * sizeof(Level) + k_ * (sizeof(Level) + sizeof(Candidate)));
      control_.require_memory(control_.threads() * bytes, "the matrices of weights");
      matrix_ = {};
      matrix_ = Buffer<Level>(size_ * size_);
    }
    if (slot_.empty()) slot_ = Buffer<uint32_t>::zeros(roots_.dag.size());
    for (uint32_t i = 0; i < size_; i++) {
      ticker_.tick(size_);
      slot_[list[i].rank] = 1 + (list[i].position = i);
      std::fill_n(&matrix_[i * size_], size_, Rule::kAbsent);
    }
    const Adjacency& later = roots_.dag.later;
    for (size_t i = 0; i < size_; i++) {
      const Vertex rank = list[i].rank;
      ticker_.tick(later.degree(rank));
      for (size_t edge = later.offsets[rank]; edge < later.offsets[rank + 1]; edge++)
        if (const size_t j = slot_[later.targets[edge]])
          matrix_[i * size_ + j - 1] = matrix_[(j - 1) * size_ + i] = rule_.level(roots_.weights[edge]);
    }
    shares_.resize(size_ * (k_ - 1));
    for (const Candidate& each : list) {
      ticker_.tick(size_);
      slot_[each.rank] = 0;
      write_shares<Rule, Level>(
          size_, [levels = row(each)](size_t j) { return levels[j]; },
          std::span(shares_).subspan(each.position * (k_ - 1), k_ - 1));
    }
  }

  // Drops the candidates that cannot reach the bar, and sorts the others. False if no clique here can pass
  // it.
  bool order_by_promise(std::vector<Candidate>& list, Level held) {
    if (list.size() < need()) return false;
    ticker_.tick(list.size());
    read_bar();
    const auto first = [](const Candidate& a, const Candidate& b) {
      return a.promise != b.promise ? a.promise > b.promise : a.vertex < b.vertex;
    };
    std::partial_sort(list.begin(), list.begin() + need(), list.end(), first);
    const Level others = with_promises(held, Candidates(list).first(need() - 1));
    std::erase_if(list, [&](const Candidate& each) { return !reaches_bar(others, each); });
    if (!may_pass_bar(others, list)) return false;
    std::sort(list.begin() + need(), list.end(), first);
    return true;
  }

  static Level with_promises(Level level, Candidates candidates) {
    for (const Candidate& each : candidates) level = Rule::combine(level, each.promise);
    return level;
  }

  bool reaches_bar(Level others, const Candidate& last) const {
    return rule_.ceiling(Rule::combine(others, last.promise)) >= bar_score_;
  }

  // The best candidates come first. `others` has the held score and all of their promises but the last.
  bool may_pass_bar(Level others, Candidates candidates) {
    if (candidates.size() < need()) return false;
    const double bound = rule_.ceiling(Rule::combine(others, candidates[need() - 1].promise));
    if (bound != bar_score_) return bound > bar_score_;
    vertices_.clear();
    for (const Candidate& each : candidates) vertices_.push_back(each.vertex);
    std::ranges::nth_element(vertices_, vertices_.begin() + need() - 1);
    vertices_.resize(need());
    return std::ranges::lexicographical_compare(with_held_vertices(), bar_vertices_);
  }

  std::span<const Vertex> with_held_vertices() {
    for (const Candidate& each : held_) vertices_.push_back(each.vertex);
    std::ranges::sort(vertices_);
    return vertices_;
  }

  // A clique has at most one vertex of each colour, and a greedy colouring opens each with its best vertex.
  // So only the openers' promises count, and without enough colours there is no clique at all.
  bool colours_reach_bar(Candidates candidates, Level level) {
    constexpr uint32_t kEnd = ~0u;
    const Level lightest = Rule::lightest_for(bar_score_);  // a lighter edge counts as none
    last_of_colour_.clear();
    previous_of_colour_.resize(candidates.size());
    for (uint32_t i = 0; i < candidates.size(); i++) {
      ticker_.tick(i);
      const Level* levels = row(candidates[i]);
      const auto free = std::ranges::find_if(last_of_colour_, [&](uint32_t member) {
        while (member != kEnd && levels[candidates[member].position] < lightest)
          member = previous_of_colour_[member];
        return member == kEnd;
      });
      if (free != last_of_colour_.end()) {
        previous_of_colour_[i] = std::exchange(*free, i);
        continue;
      }
      if (last_of_colour_.size() + 1 == need()) return reaches_bar(level, candidates[i]);
      previous_of_colour_[i] = kEnd;
      last_of_colour_.push_back(i);
      level = Rule::combine(level, candidates[i].promise);
    }
    return false;
  }

  void extend(Candidates rest, Level held) {
    if (need() > 2 && !colours_reach_bar(rest, held)) return;
    for (; rest.size() >= need(); rest = rest.subspan(1)) {
      ticker_.tick(rest.size());
      const Level others = with_promises(held, rest.first(need() - 1));
      rest = {rest.begin(),
              std::ranges::partition_point(rest, [&](auto& each) { return reaches_bar(others, each); })};
      if (!may_pass_bar(others, rest)) return;
      held_.push_back(rest[0]);
      need() == 0 ? offer_held() : branch(rest.subspan(1), Rule::combine(held, rest[0].gain));
      held_.pop_back();
    }
  }

  // Searches those of `rest` that are joined to the latest held vertex.
  void branch(Candidates rest, Level held) {
    const Level* levels = row(held_.back());
    std::vector<Candidate>& list = lists_[held_.size()];
    list.clear();
    list.reserve(rest.size());
    for (Candidate each : rest) {
      if (levels[each.position] == Rule::kAbsent) continue;
      each.gain = Rule::combine(each.gain, levels[each.position]);
      each.promise = Rule::capped(Rule::combine(each.gain, share(each, need() - 1)), held);
      list.push_back(each);
    }
    if (order_by_promise(list, held)) extend(list, held);
  }

  void offer_held() {
    ticker_.tick(k_ * k_);
    weights_.clear();
    weights_.reserve(k_ * (k_ - 1) / 2);
    for (size_t i = 0; i < k_; i++)
      for (size_t j = 0; j < i; j++)
        weights_.push_back(roots_.weights[roots_.edge(held_[i].rank, held_[j].rank)]);
    vertices_.clear();
    const ScoredClique clique{rule_.exact(weights_), with_held_vertices()};
    if (!clique.beats({bar_score_, bar_vertices_})) return;
    {
      std::lock_guard lock(shared_.mutex);
      if (shared_.ranking.offer(control_, clique) && shared_.ranking.is_full()) shared_.bars++;
    }
    read_bar();
  }

  void read_bar() {
    if (shared_.bars.load(std::memory_order_relaxed) == bars_read_) return;
    std::lock_guard lock(shared_.mutex);
    const ScoredClique bar = shared_.ranking.worst();
    bars_read_ = shared_.bars;
    bar_score_ = bar.score;
    bar_vertices_.assign(bar.vertices.begin(), bar.vertices.end());
  }

  Control& control_;
  Ticker ticker_;
  const WeightedRoots<Rule>& roots_;
  const size_t k_;
  Rule rule_;

  SharedRanking& shared_;
  uint64_t bars_read_ = 0;
  double bar_score_ = -std::numeric_limits<double>::infinity();
  std::vector<Vertex> bar_vertices_;

  size_t size_ = 0;            // of the matrix
  Buffer<Level> matrix_;       // kAbsent where there is no edge
  std::vector<Level> shares_;  // for each position, of 0 to k - 2 edges
  Buffer<uint32_t> slot_;      // by rank: 1 + its position while the matrix is filled, or 0

  std::vector<Candidate> held_;
  std::vector<std::vector<Candidate>> lists_;  // by the number of held vertices
  std::vector<uint32_t> last_of_colour_, previous_of_colour_;
  std::vector<Vertex> vertices_;
  std::vector<double> weights_;
};

// Any order gives the same cliques, and in a tiny graph a good one costs more than the search. Each vertex in
// it has at least k - 1 neighbours.
Buffer<Vertex> order_of_roots(Control& control, const Adjacency& graph, uint32_t k) {
  constexpr uint64_t kTinyArcs = 64;
  if (graph.arcs() > kTinyArcs) return degeneracy_order(control, graph, k - 1).vertices;
  return indices_where(control, graph.size(), [&](Vertex v) { return graph.degree(v) + 1 >= k; });
}

template <class Rule>
void rank_cliques(Control& control, const Adjacency& graph, std::span<const double> weights, Dag dag, int k,
                  const Rule& rule, Ranking& ranking) {
  const WeightedRoots<Rule> roots(control, graph, weights, std::move(dag), k, rule);
  control.begin_phase("ranking cliques");
  SharedRanking shared{ranking};
  const size_t size = roots.order.size();
  // The first roots take most of the time, so they go out one by one.
  std::atomic<size_t> cursor{0};
  constexpr size_t kSingleRoots = 1 << 12, kRootsAtOnce = 64;
  parallel(control, [&](int thread) {
    HeavySearch<Rule> search(control, roots, k, rule, shared);
    for (size_t count = 1, first; (first = cursor.fetch_add(count)) < size;) {
      for (size_t i = first; i < std::min(size, first + count); i++) search.search(roots.order[i].rank);
      if (thread == 0) control.progress.fraction = static_cast<double>(first) / size;
      if (first >= kSingleRoots) count = kRootsAtOnce;
    }
  });
}

}  // namespace

Ranking heaviest_cliques(Control& control, const Adjacency& graph, std::span<const double> weights, int k,
                         uint64_t n, Scoring scoring) {
  Ranking ranking(k, n);
  if (n == 0 || std::cmp_less(graph.size(), k)) return ranking;
  const Buffer<Vertex> order = order_of_roots(control, graph, k);
  if (std::cmp_less(order.size(), k)) return ranking;
  const HeldMemory held(control);
  constexpr double kBytesPerEdge = 12, kBytesPerVertex = 44;  // of WeightedRoots, while it is made
  control.hold_memory(
      kBytesPerEdge * graph.arcs() / 2 + (kBytesPerVertex + 4 * control.threads()) * graph.size(),
      "the oriented graph");
  Dag dag = orient(control, graph, order);
  if (scoring == Scoring::Min) {
    rank_cliques(control, graph, weights, std::move(dag), k, MinScore{}, ranking);
  } else {
    const auto [lightest, heaviest] = std::ranges::minmax(weights);
    const SumScore rule(lightest, heaviest, static_cast<uint64_t>(k) * (k - 1) / 2);
    rank_cliques(control, graph, weights, std::move(dag), k, rule, ranking);
  }
  ranking.sort(control);
  return ranking;
}

}  // namespace duckclique

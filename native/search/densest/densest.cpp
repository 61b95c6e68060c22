// The densest set lies between two bounds, which are drawn together until they are within the tolerance.
//
// - From above: no set is denser than the highest load, however the cliques are shared out (shares.hpp).
// - From below: an offer gives each clique to its first vertex in some order, so the cliques among the last i
//   vertices are the sum of their offers. The densest such tail is kept. With the lightest vertices first, it
//   tends to the densest set.
// - Each vertex of a densest set is in at least as many of its cliques as the density, or the set would be
//   denser without it. So vertices in fewer cliques than the lower bound are dropped, and the work goes on in
//   the *core* that is left.
// - Loads level out quickly within the densest set, but the cliques that cross its border leave it only
//   slowly. So a search that goes on for long *pins* the best set: it starts again, and gives that set only
//   its own cliques.
// - Where the core's cliques can be stored, minimum cuts finish exactly (cut.hpp). They are always tried at
//   k = 2, and otherwise when levelling takes long.
#include "search/densest/densest.hpp"

#include <cmath>

#include "search/counting/local_counts.hpp"
#include "search/densest/cut.hpp"
#include "search/densest/shares.hpp"

namespace duckclique {
namespace {

// Covers rounding in the sums of doubles, and is a tenth of the least tolerance.
constexpr double kRoundingMargin = 1e-9;
// A new core must be ordered and counted, and its loads start afresh, so it has to be this much smaller.
constexpr double kWorthShrinkingTo = 0.8;

// Cuts are slow on some graphs that levelling finds easy, such as large meshes. So each try has a budget, of
// about as much work as the passes so far.
constexpr double kLeastCutBudget = 1 << 27;  // about a second
constexpr double kCutBudgetPerCount = 64;    // a pass makes up to one count for each edge

// To look for a better set costs as much as two passes.
constexpr uint64_t kPassesPerLook = 4;
// Most searches to within 1% end sooner. Pins and cuts are tried then, and each time that the passes double.
constexpr uint64_t kLongFromPasses = 16;

// The part of the graph that can still hold a densest set.
class Core {
 public:
  // `graph` is the core alone, and `vertices` are the numbers of its vertices in the whole graph.
  Core(Control& control, const Adjacency& graph, std::vector<Vertex> vertices, int k, double tolerance,
       Densest& best)
      : control_(control),
        graph_(graph),
        vertices_(std::move(vertices)),
        roots_(control, graph, {k}),
        tolerance_(tolerance),
        best_(best) {
    // The numbers, the order and the survivors; the degrees and the offers.
    control.hold_memory((3.0 * sizeof(Vertex) + 2.0 * sizeof(double)) * vertices_.size(), "the loads");
  }

  // Improves the best set and its bound. Returns the vertices of a smaller core, or none when it is done.
  std::vector<Vertex> search() {
    if (size() == 0) return {};
    Shares shares(control_, roots_);
    try_tails(shares, {ByRank(size()), {}});  // the degeneracy order, which is also the cheapest to count
    if (best_.vertices.empty()) return {};
    if (is_worth_shrinking()) return survivors();

    count_degrees();
    if (is_worth_shrinking()) return survivors();
    if (bounds_meet(std::ranges::max(degree_) / roots_.k)) return finish(0);  // each clique shared evenly

    try_tails(shares, {degree_, {}});
    shares.accept();
    for (uint64_t passes = 1; !is_worth_shrinking(); passes++) {
      const ByRank& load = shares.level(pinned_);
      const bool is_close_enough = bounds_meet(std::ranges::max(load));
      if (is_close_enough || passes % kPassesPerLook == 0) improve_best_set(shares, load);
      if (is_close_enough) return finish(passes);
      if (passes < kLongFromPasses || !std::has_single_bit(passes)) continue;
      if (cut(passes)) return {};
      if (pin_best_set()) shares.offer({load, pinned_}), shares.accept();
    }
    return survivors();
  }

 private:
  std::vector<Vertex> finish(uint64_t passes) {
    if (roots_.k == 2 && best_.upper_bound > best_.density) cut(passes);
    return {};
  }

  // The loads may never level out around a set that is not the densest, so no set is pinned twice.
  bool pin_best_set() {
    pinned_.clear();
    if (std::exchange(pinned_density_, best_.density) == best_.density) return false;
    pinned_ = best_set_by_rank();
    return true;
  }

  Pinned best_set_by_rank() {
    parallel_sort(control_, best_.vertices.data(), best_.vertices.size());
    Pinned is_member;
    Ticker ticker(control_);
    for (Vertex rank = 0; rank < size(); rank++, ticker.tick())
      is_member.push_back(std::ranges::binary_search(best_.vertices, in_whole_graph(rank)));
    return is_member;
  }

  // Within the best set, loads are nearly level, so degrees say more about which members could go.
  void improve_best_set(Shares& shares, ByRank key) {
    try_tails(shares, {key, {}});
    const Pinned is_member = best_set_by_rank();
    parallel_each(control_, size(),
                  [&](size_t rank) { key[rank] = is_member[rank] ? degree_[rank] : key[rank]; });
    try_tails(shares, {key, is_member});
  }

  size_t size() const { return roots_.size(); }
  Vertex in_whole_graph(Vertex rank) const { return vertices_[roots_.dag.vertex[rank]]; }
  double least_degree() const { return best_.density * (1 - kRoundingMargin); }

  // Keeps the densest tail of the order, if it beats the best set.
  void try_tails(Shares& shares, ByKey order) {
    const ByRank offered = shares.offer(order);
    order_.resize(size());
    std::iota(order_.begin(), order_.end(), 0);
    parallel_sort(control_, order_.data(), size(), order);

    Ticker ticker(control_);
    size_t length = 0;
    cliques_ = 0;
    for (size_t i = 1; i <= size(); i++, ticker.tick())
      if (const double density = (cliques_ += offered[order_[size() - i]]) / i;
          density > 0 && density >= best_.density) {
        best_.density = density;
        length = i;
      }
    if (length > 0) best_.vertices.resize(length);
    parallel_each(control_, length,
                  [&](size_t i) { best_.vertices[i] = in_whole_graph(order_[size() - 1 - i]); });

    // An offer is a vertex's degree once those before it are gone, so the order can be peeled from its start.
    for (peeled_ = 0; peeled_ < size() && offered[order_[peeled_]] < least_degree(); peeled_++) ticker.tick();
  }

  void count_degrees() {
    degree_.resize(size());
    if (roots_.k == 2)
      return parallel_each(control_, size(),
                           [&](size_t rank) { degree_[rank] = graph_.degree(roots_.dag.vertex[rank]); });
    const HeldMemory scope(control_);
    const Counts counts = count_by_vertex(control_, {roots_}, graph_.size());
    parallel_each(control_, size(), [&](size_t rank) {
      degree_[rank] = checked_count(counts.to_double(roots_.dag.vertex[rank]));
    });
  }

  std::vector<Vertex> survivors() const {
    std::vector<Vertex> kept;
    Ticker ticker(control_);
    for (size_t i = peeled_; i < size(); i++, ticker.tick())
      if (degree_.empty() || degree_[order_[i]] >= least_degree()) kept.push_back(in_whole_graph(order_[i]));
    return kept;
  }
  bool is_worth_shrinking() const { return survivors().size() <= kWorthShrinkingTo * size(); }

  // Two densities that differ do so by at least 1 over the product of their sets' sizes. A smaller gap proves
  // the best set exactly densest.
  bool bounds_meet(double highest_load) {
    best_.upper_bound = std::min(best_.upper_bound, highest_load * (1 + kRoundingMargin));
    if ((best_.upper_bound - best_.density) * size() * best_.vertices.size() < 1)
      best_.upper_bound = best_.density;
    return best_.upper_bound <= best_.density * (1 + tolerance_);
  }

  // Returns whether the cuts found the densest set.
  bool cut(uint64_t passes) {
    const double slots = cliques_ * roots_.k, counts = static_cast<double>(passes) * roots_.dag.edges();
    // A cut visits each slot many times, so it has to wait until the passes have made as many counts.
    if (slots > kMostSlots || (roots_.k > 2 && slots > counts)) return false;
    try {
      control_.require_memory(bytes_for_cut(slots, vertices_.size()), "the minimum cut");
    } catch (const Refusal&) {
      return false;  // levelling still reaches the tolerance
    }
    const auto q = static_cast<uint32_t>(best_.vertices.size());
    const CutResult found =
        densest_by_cuts(control_, roots_, graph_.size(), static_cast<uint64_t>(cliques_),
                        std::llround(best_.density * q), q, kLeastCutBudget + kCutBudgetPerCount * counts);
    if (found.vertices.empty()) return false;
    best_.vertices.resize(found.vertices.size());
    parallel_each(control_, found.vertices.size(),
                  [&](size_t i) { best_.vertices[i] = vertices_[found.vertices[i]]; });
    best_.density = static_cast<double>(found.cliques) / found.vertices.size();
    if (found.is_densest) best_.upper_bound = best_.density;
    return found.is_densest;
  }

  Control& control_;
  const Adjacency& graph_;
  const std::vector<Vertex> vertices_;
  const Roots roots_;
  const double tolerance_;
  Densest& best_;

  std::vector<Vertex> order_;  // of ranks, whose tails were tried last
  size_t peeled_ = 0;          // how many at its start are in no densest set
  ByRank degree_;              // in k-cliques
  double cliques_ = 0;
  Pinned pinned_;
  double pinned_density_ = 0;
};

}  // namespace

Densest densest_subgraph(Control& control, const Adjacency& graph, int k, double tolerance) {
  if (std::cmp_greater(k, largest_degree(control, graph) + 1) || graph.size() == 0) return {};
  std::vector<Vertex> vertices(graph.size());
  std::iota(vertices.begin(), vertices.end(), 0);
  if (k == 1) return {std::move(vertices), 1, 1};

  Densest best{{}, 0, std::numeric_limits<double>::infinity()};
  while (!vertices.empty()) {
    const HeldMemory scope(control);
    std::optional<Adjacency> part;
    if (vertices.size() < graph.size()) {
      parallel_sort(control, vertices.data(), vertices.size());
      part = induced_subgraph(control, graph, vertices);
      control.hold_memory(part->bytes(), "the densest part of the graph");
    }
    vertices = Core(control, part ? *part : graph, std::move(vertices), k, tolerance, best).search();
  }
  if (best.vertices.empty()) return {};
  parallel_sort(control, best.vertices.data(), best.vertices.size());
  return best;
}

}  // namespace duckclique

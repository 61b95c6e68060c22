// Load balancing on the pivot tree, after kClist++ (Sun, Danisch, Chan and Sozio, VLDB 2020).
//
// Upper bound: share each clique among its vertices in any way. A set's cliques then all rest on its own
// vertices, so its density is at most the highest load. Pass after pass, each clique goes to its least loaded
// vertex, a whole leaf at a time, and the mean loads level out.
// Lower bound: the best prefix of the vertices by falling load, counted exactly.
// Reduction: each vertex of a densest set is in at least its density's worth of cliques; others are dropped.
//
// The passes run on one thread, since each leaf reads the loads that the last one left. That is also why the
// answer is the same at any thread count.
#include "search/densest/densest.hpp"

#include <cmath>

#include "search/counting/local_counts.hpp"
#include "search/counting/pivot_walk.hpp"

namespace duckclique {
namespace {

// Covers rounding in the sums of doubles.
constexpr double kRoundingMargin = 1e-9;

// Gives each clique to its vertex of least `key`, adding to `gain`. They may be the same array.
class Assigner : public PivotVisitor {
 public:
  Assigner(const Roots& roots) : width_(roots.k + 1), choose_((roots.largest + 1) * width_) {
    for (size_t n = 0; std::cmp_less_equal(n, roots.largest); n++) {
      choose_[n * width_] = 1;
      for (size_t j = 1; j <= n && j < width_; j++)
        choose_[n * width_ + j] = choose(n - 1, j - 1) + choose(n - 1, j);
    }
  }

  const double* key = nullptr;
  double* gain = nullptr;
  Vertex root = 0;

  void leaf(int need, const PivotPath& path) {
    Vertex least = root;
    for (Vertex v : path.held) least = key[v] < key[least] ? v : least;
    size_t left = path.optional.size();
    if (need > 0) {
      lower_.resize(std::max(lower_.size(), left));
      size_t count = 0;
      for (Vertex v : path.optional) count += key[lower_[count] = v] < key[least];
      if (need > 1)
        std::sort(lower_.begin(), lower_.begin() + count,
                  [&](Vertex a, Vertex b) { return std::tie(key[a], a) < std::tie(key[b], b); });
      for (size_t i = 0; i < count; i++) gain[lower_[i]] += choose(--left, need - 1);
    }
    gain[least] += choose(left, need);
  }

 private:
  double choose(size_t n, size_t j) const { return choose_[n * width_ + j]; }

  size_t width_;
  std::vector<double> choose_;
  std::vector<Vertex> lower_;
};

// The part of the graph that can still hold the densest set, with its own vertex numbers.
class Core {
 public:
  Core(Control& control, const Adjacency& graph, std::vector<Vertex> vertices, int k)
      : vertices(std::move(vertices)),
        control_(control),
        roots_(control, induced_subgraph(control, graph, this->vertices), {k}),
        neighborhood_(control, roots_),
        assigner_(roots_),
        degrees(this->vertices.size()) {
    const Counts counts = count_by_vertex(control, {roots_}, degrees.size());
    for (size_t v = 0; v < degrees.size(); v++)
      if (!std::isfinite(1e20 * (degrees[v] = counts.to_double(v))))
        throw Refusal("the density is too large for a DOUBLE. Choose a smaller k");
    control.begin_phase("balancing loads");
  }

  void assign(const std::vector<double>& key, std::vector<double>& gain) {
    assigner_.key = key.data();
    assigner_.gain = gain.data();
    PivotWalk walk(control_, assigner_);
    Branches all;
    control_.checkpoint();
    for (size_t root = 0; root < roots_.size(); root++) {
      if (std::cmp_less(roots_.neighborhood_size(root), roots_.k - 1) || !neighborhood_.load(root, roots_.k))
        continue;
      assigner_.root = neighborhood_.held[0];
      walk.search(neighborhood_, all);
    }
  }

  // Replaces `best` if a prefix of the vertices by falling score is denser.
  void try_prefixes(const std::vector<double>& score, Densest& best) {
    std::vector<Vertex> order(size());
    std::iota(order.begin(), order.end(), 0);
    parallel_sort(control_, order.data(), size(),
                  [&](Vertex a, Vertex b) { return std::tie(score[b], a) < std::tie(score[a], b); });
    std::vector<double> key(size()), completed(size());
    for (size_t i = 0; i < size(); i++) key[order[i]] = -static_cast<double>(i);
    assign(key, completed);
    double cliques = 0;
    size_t length = 0;
    for (size_t i = 1; i <= size(); i++)
      if (const double density = (cliques += completed[order[i - 1]]) / i;
          density > 0 && density >= best.density) {
        best.density = density;
        length = i;
      }
    if (length == 0) return;
    best.vertices.resize(length);
    for (size_t i = 0; i < length; i++) best.vertices[i] = vertices[order[i]];
  }

  std::vector<Vertex> survivors(double density) const {
    std::vector<Vertex> kept;
    for (size_t v = 0; v < size(); v++)
      if (degrees[v] >= density * (1 - kRoundingMargin)) kept.push_back(vertices[v]);
    return kept;
  }

  size_t size() const { return vertices.size(); }

  const std::vector<Vertex> vertices;

 private:
  Control& control_;
  const Roots roots_;
  Neighborhood neighborhood_;
  Assigner assigner_;

 public:
  std::vector<double> degrees;  // in k-cliques
};

// Returns whether the bounds have met. Densities are fractions over at most `size`, so two that differ do so
// by at least 1 / size²; a smaller gap proves the set exactly densest.
bool tighten_bound(Densest& best, double highest_load, size_t size, double tolerance) {
  best.upper_bound = std::min(best.upper_bound, highest_load * (1 + kRoundingMargin));
  if ((best.upper_bound - best.density) * size * best.vertices.size() < 1) best.upper_bound = best.density;
  return best.upper_bound <= best.density * (1 + tolerance);
}

// Balances loads until the bounds meet (true) or the core is worth shrinking (false).
bool balance(Core& core, int k, double tolerance, Densest& best) {
  if (tighten_bound(best, std::ranges::max(core.degrees) / k, core.size(), tolerance)) return true;
  std::vector<double> load(core.size());
  for (uint64_t passes = 1; 10 * core.survivors(best.density).size() > 8 * core.size();
       passes += passes / 2 + 1) {
    // Only the latest passes are averaged, which leaves the uneven start behind.
    std::vector<double> recent = load;
    for (uint64_t pass = 0; pass < passes; pass++) core.assign(load, load);
    for (size_t v = 0; v < core.size(); v++) recent[v] = (load[v] - recent[v]) / passes;
    core.try_prefixes(load, best);
    if (tighten_bound(best, std::ranges::max(recent), core.size(), tolerance)) return true;
  }
  return false;
}

}  // namespace

Densest densest_subgraph(Control& control, const Adjacency& graph, int k, double tolerance) {
  Densest best{{}, 0, std::numeric_limits<double>::infinity()};
  if (std::cmp_greater(k, largest_degree(control, graph) + 1)) return {};
  std::vector<Vertex> vertices(graph.size());
  std::iota(vertices.begin(), vertices.end(), 0);
  for (bool done = false; !done;) {
    const HeldMemory scope(control);
    Core core(control, graph, std::move(vertices), k);
    core.try_prefixes(core.degrees, best);
    if (best.vertices.empty()) return {};
    done = balance(core, k, tolerance, best);
    vertices = core.survivors(best.density);
  }
  std::ranges::sort(best.vertices);
  return best;
}

}  // namespace duckclique

#include "search/densest/cut.hpp"

#include <deque>

#include "search/c3list/enumerate.hpp"

namespace duckclique {
namespace {

// The vertices of each clique in turn. How far a budget goes depends on their order, so it is a fixed one.
Buffer<Vertex> list_slots(Control& control, const Roots& roots, size_t cliques) {
  const size_t k = roots.k;
  Buffer<Vertex> slots(cliques * k);
  if (k == 2) {
    const Dag& dag = roots.dag;
    parallel_for(control, dag.size(), vertex_grain(dag.later), [&](size_t begin, size_t end, int) {
      for (size_t root = begin, slot = 2 * dag.later.offsets[begin]; root < end; root++)
        for (Vertex v : dag.later[root]) slots[slot++] = dag.vertex[root], slots[slot++] = dag.vertex[v];
    });
    return slots;
  }

  Buffer<Vertex> listed(cliques * k);
  std::atomic<size_t> used{0};
  search_roots(control, {roots}, [&](TaskStream& stream) {
    list_cliques(control, stream, roots.k, [&](const SortedRows& rows) {
      Vertex* out = listed.data() + used.fetch_add(rows.size * k);
      for (size_t row = 0; row < rows.size; row++)
        for (int j = 0; j < roots.k; j++) *out++ = rows.column(j)[row];
    });
  });
  auto clique = [&](size_t i) { return std::span(&listed[i * k], k); };
  Buffer<uint32_t> order(cliques);
  std::iota(order.begin(), order.end(), 0);
  parallel_sort(control, order.data(), cliques, [&](uint32_t a, uint32_t b) {
    return std::ranges::lexicographical_compare(clique(a), clique(b));
  });
  parallel_each(control, cliques, [&](size_t i) { std::ranges::copy(clique(order[i]), &slots[i * k]); });
  return slots;
}

// `Width` holds k: a number, or a constant, with which the loops over a clique unroll.
template <class Width>
class Flow {
 public:
  Flow(Control& control, Buffer<Vertex> slots, Width k, Vertex vertices, double budget)
      : ticker_(control),
        budget_(budget),
        k_(k),
        stuck_(vertices),
        vertex_(std::move(slots)),
        units_(vertex_.size()),
        slots_(vertex_.size()) {}

  // Moves units until no more can reach a vertex with room. Returns false if the budget ran out.
  bool spread(uint64_t p, uint32_t q) {
    index_slots();
    deal(p, q);
    for (measure_heights(); !active_.empty(); measure_heights()) {
      // Heights drift below the true distances, so they are measured again after as much work as that takes.
      for (const uint64_t until = work_ + vertex_.size() * k_ + stuck_; !active_.empty() && work_ < until;) {
        discharge(active_.front());
        active_.pop_front();
      }
      if (work_ > budget_) return false;
    }
    return true;
  }

  // Drops the cliques that are not among the stuck vertices, and returns those vertices.
  CutResult keep_stuck() {
    CutResult kept;
    for (Vertex v = 0; v < stuck_; v++, spend(1))
      if (height_[v] == stuck_) kept.vertices.push_back(v);
    for (const Vertex* clique = vertex_.begin(); clique != vertex_.end(); clique += k_, spend(k_))
      if (std::all_of(clique, clique + k_, [&](Vertex v) { return height_[v] == stuck_; }))
        for (uint32_t j = 0, to = kept.cliques++ * k_; j < k_; j++) vertex_[to + j] = clique[j];
    vertex_.truncate(kept.cliques * k_);
    return kept;
  }

 private:
  void spend(size_t work) { work_ += work, ticker_.tick(work); }
  uint32_t first_of_clique(uint32_t slot) const { return slot - slot % k_; }

  void index_slots() {
    start_.assign(stuck_ + size_t{1}, 0);
    for (Vertex v : vertex_) start_[v + 1]++, spend(1);
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    next_ = start_;
    for (uint32_t slot = 0; slot < vertex_.size(); slot++, spend(1)) slots_[next_[vertex_[slot]]++] = slot;
  }

  // A good start saves most of the pushing, and sweeps over the cliques read memory in order. In each sweep,
  // a clique's vertices pass to the lightest of them half of what they exceed it by.
  void deal(uint64_t p, uint32_t q) {
    constexpr int kSweeps = 6;  // more cost as much as they save
    excess_.assign(stuck_, -static_cast<int64_t>(p));
    for (uint32_t slot = 0; slot < vertex_.size(); slot++, spend(1))
      excess_[vertex_[slot]] += units_[slot] = (uint64_t{q} + slot - first_of_clique(slot)) / k_;
    for (int sweep = 0; sweep < kSweeps; sweep++)
      for (uint32_t first = 0; first < vertex_.size(); first += k_, spend(1)) {
        uint32_t least = first;
        for (uint32_t slot = first + 1; slot < first + k_; slot++)
          least = excess_[vertex_[slot]] < excess_[vertex_[least]] ? slot : least;
        for (uint32_t slot = first; slot < first + k_; slot++)
          move_units(slot, least, std::max<int64_t>(0, excess_[vertex_[slot]] - excess_[vertex_[least]]) / 2);
      }
  }

  // Moves as many as `from` has, up to `most`.
  void move_units(uint32_t from, uint32_t to, int64_t most) {
    const auto moved = static_cast<uint32_t>(std::min<int64_t>(most, units_[from]));
    units_[from] -= moved, excess_[vertex_[from]] -= moved;
    units_[to] += moved, excess_[vertex_[to]] += moved;
  }

  // A breadth-first search back from the vertices with room.
  void measure_heights() {
    height_.assign(stuck_, stuck_);
    next_ = start_;
    active_.clear();
    reached_.clear();
    for (Vertex v = 0; v < stuck_; v++, spend(1))
      if (excess_[v] < 0) height_[v] = 0, reached_.push_back(v);
    for (size_t i = 0; i < reached_.size(); i++) {
      const Vertex v = reached_[i];
      if (excess_[v] > 0) active_.push_front(v);
      for (uint32_t at = start_[v]; at < start_[v + 1]; at++, spend(k_))
        for (uint32_t first = first_of_clique(slots_[at]), slot = first; slot < first + k_; slot++)
          if (units_[slot] > 0 && height_[vertex_[slot]] == stuck_) {
            height_[vertex_[slot]] = height_[v] + 1;
            reached_.push_back(vertex_[slot]);
          }
    }
  }

  // Passes v's excess one step down, and raises v whenever it has no such step left.
  void discharge(Vertex v) {
    while (excess_[v] > 0 && height_[v] < stuck_) {
      if (next_[v] == start_[v + 1]) {
        raise(v);
        continue;
      }
      spend(k_);
      const uint32_t from = slots_[next_[v]], to = units_[from] > 0 ? lowest_beside(from) : from;
      const Vertex w = vertex_[to];
      if (height_[w] >= height_[v]) {
        next_[v]++;
        continue;
      }
      const bool was_active = excess_[w] > 0;
      move_units(from, to, excess_[v]);
      if (!was_active && excess_[w] > 0) active_.push_back(w);
    }
  }

  void raise(Vertex v) {
    Vertex lowest = stuck_ - 1;
    for (uint32_t at = next_[v] = start_[v]; at < start_[v + 1]; at++, spend(k_))
      if (units_[slots_[at]] > 0) lowest = std::min(lowest, height_[vertex_[lowest_beside(slots_[at])]]);
    height_[v] = lowest + 1;
  }

  // Of the other slots of the same clique, the one whose vertex is lowest.
  uint32_t lowest_beside(uint32_t own) const {
    const uint32_t first = first_of_clique(own);
    uint32_t lowest = first + (own == first);
    for (uint32_t slot = lowest + 1; slot < first + k_; slot++)
      if (slot != own && height_[vertex_[slot]] < height_[vertex_[lowest]]) lowest = slot;
    return lowest;
  }

  Ticker ticker_;
  const double budget_;
  uint64_t work_ = 0;
  const Width k_;
  const Vertex stuck_;  // the number of vertices, and so a height that no path to room can give

  Buffer<Vertex> vertex_;               // by slot
  Buffer<uint32_t> units_;              // by slot
  Buffer<uint32_t> slots_;              // grouped by vertex
  std::vector<uint32_t> start_, next_;  // by vertex: where its slots start, and the next one to try
  std::vector<int64_t> excess_;         // by vertex: its units less p
  std::vector<Vertex> height_, reached_;
  std::deque<Vertex> active_;
};

}  // namespace

// Flow has three arrays by slot, and by vertex its arrays, its queue and two results.
double bytes_for_cut(double slots, double vertices) { return 12 * slots + 48 * vertices; }

CutResult densest_by_cuts(Control& control, const Roots& roots, Vertex vertices, uint64_t cliques, uint64_t p,
                          uint32_t q, double budget) {
  control.begin_phase("cutting");
  auto search = [&](auto k) {
    Flow flow(control, list_slots(control, roots, cliques), k, vertices, budget);
    CutResult best;
    while (!best.is_densest && flow.spread(p, q)) {
      best = flow.keep_stuck();
      best.is_densest = best.cliques * q == p * best.vertices.size();
      p = best.cliques;
      q = static_cast<uint32_t>(best.vertices.size());
    }
    return best;
  };
  return roots.k == 2 ? search(std::integral_constant<uint32_t, 2>())
                      : search(static_cast<uint32_t>(roots.k));
}

}  // namespace duckclique

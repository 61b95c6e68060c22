#include "order/vertex_order.hpp"

#include <bit>
#include <cstring>

namespace duckclique {
namespace {

// Removes vertices in rounds, keeping each one's count of remaining neighbours.
class Peeler {
 public:
  Peeler(Control& control, const Adjacency& graph, uint32_t min_core)
      : control_(control),
        graph_(graph),
        ticker_(control),
        degree_(graph.size()),
        queue_(graph.size() + kSelectSlack) {
    control.begin_phase("ordering the vertices");
    parallel_each(control, graph.size(), [&](size_t v) { degree_[v] = graph.degree(v); });
    if (min_core > 0) {
      remove_all_down_to(min_core - 1, indices_where(control, graph.size(),
                                                     [&](Vertex v) { return degree_[v] < min_core; }));
      round_start_.clear();
      unranked_ = head_;
    }
    remaining = indices_where(control, graph.size(), [&](Vertex v) { return degree_[v] >= min_core; });
  }

  Buffer<Vertex> remaining;  // ascending; the caller keeps it up to date

  uint32_t degree(Vertex v) const { return degree_[v]; }
  Vertex ranked() const { return static_cast<Vertex>(head_ - unranked_); }

  void remove_once(const Buffer<Vertex>& vertices) {
    enqueue(vertices);
    run_round(kNever);
  }

  // Removes `vertices`, then round after round those whose degree falls to `level`.
  void remove_all_down_to(uint32_t level, const Buffer<Vertex>& vertices) {
    for (enqueue(vertices); head_ < tail_;) run_round(level);
  }

  VertexOrder finish() {
    VertexOrder order{Buffer<Vertex>(ranked()), round_start_.size(), {}};
    Buffer<uint32_t>& round_of = degree_;
    if (unranked_) parallel_each(control_, unranked_, [&](size_t i) { round_of[queue_[i]] = kNoVertex; });
    round_start_.push_back(ranked());
    parallel_for(control_, ranked(), 1 << 14, [&](size_t begin, size_t end, int) {
      size_t round = std::ranges::upper_bound(round_start_, begin) - round_start_.begin() - 1;
      for (size_t i = begin; i < end; i++) {
        while (i >= round_start_[round + 1]) round++;
        round_of[queue_[unranked_ + i]] = round;
      }
    });
    const Buffer<Vertex> kept =
        indices_where(control_, graph_.size(), [&](Vertex v) { return round_of[v] != kNoVertex; });
    Vertex *next = round_start_.data(), *vertices = order.vertices.data();
    in_groups(
        kept.size(), [&](size_t i) { return round_of[kept[i]]; },
        [&](size_t i, uint32_t round) { queue_[i] = next[round]++; });
    parallel_for(control_, kept.size(), 1 << 16, [&](size_t begin, size_t end, int) {
      in_groups(
          end - begin, [&](size_t i) { return queue_[begin + i]; },
          [&](size_t i, Vertex rank) { vertices[rank] = kept[begin + i]; });
    });
    return order;
  }

 private:
  static constexpr uint32_t kNever = ~0u;  // a level that no degree falls to
  static constexpr size_t kBlock = 512;
  // With fewer threads, or fewer arcs in a round, one thread without atomic operations is the faster.
  static constexpr int kParallelThreads = 4;
  static constexpr uint64_t kParallelArcs = 1 << 15;

  void enqueue(const Buffer<Vertex>& vertices) {
    tail_ = std::ranges::copy(vertices, &queue_[tail_]).out - queue_.data();
  }

  void run_round(uint32_t level) {
    round_start_.push_back(ranked());
    const size_t first = std::exchange(head_, tail_), size = head_ - first;
    const uint64_t arcs =
        size * (graph_.degree(queue_[first]) + graph_.degree(queue_[first + size / 2]) + 2) / 2;
    if (arcs < kParallelArcs || control_.threads() < kParallelThreads) return remove_serially(first, level);
    parallel_for(control_, size, 1 + size * 4096 / arcs, [&](size_t begin, size_t end, int) {
      remove_atomically(first + begin, first + end, level);
    });
  }

  void prefetch_lists(size_t i, size_t end) const {
    if (i + 16 < end) DC_PREFETCH(&graph_.offsets[queue_[i + 16]]);
    if (i + 8 < end) DC_PREFETCH(graph_[queue_[i + 8]].data());
  }

  // Each vertex falls to `level` once at most, and one already removed is below it. Lists are gathered into
  // blocks first, since most are too short to run a loop over efficiently.
  void remove_serially(size_t first, uint32_t level) {
    Vertex* block = block_.data();
    uint32_t *left = left_.data(), *degree = degree_.data();
    size_t size = 0;
    auto drain = [&] {
      ticker_.tick(size + 8);
      in_groups(size, [=](size_t i) { return block[i]; }, [=](size_t i, Vertex w) { left[i] = --degree[w]; });
      tail_ += select(left, block, std::exchange(size, 0), level, level, &queue_[tail_]);
    };
    for (size_t i = first, end = head_; i < end; i++) {
      prefetch_lists(i, end);
      const auto neighbors = graph_[queue_[i]];
      for (size_t j = 0; j < neighbors.size(); j += kSelectSlack) {
        std::memcpy(block + size, &neighbors[j], kSelectSlack * sizeof(Vertex));
        size += std::min(kSelectSlack, neighbors.size() - j);
        if (size >= kBlock) drain();
      }
    }
    drain();
  }

  void remove_atomically(size_t begin, size_t end, uint32_t level) {
    std::vector<Vertex> fallen;
    for (size_t i = begin; i < end; i++) {
      prefetch_lists(i, end);
      for (Vertex w : graph_[queue_[i]])
        if ((level == kNever || atomic_read(degree_[w]) > level) && atomic_add(degree_[w], ~0u) - 1 == level)
          fallen.push_back(w);
    }
    std::ranges::copy(fallen, &queue_[atomic_add(tail_, fallen.size())]);
  }

  Control& control_;
  const Adjacency& graph_;
  Ticker ticker_;
  Buffer<uint32_t> degree_;
  Buffer<Vertex> queue_;  // in order of removal; the next round is [head_, tail_)
  size_t head_ = 0, tail_ = 0, unranked_ = 0;
  std::vector<Vertex> round_start_;
  std::array<uint32_t, kBlock + 2 * kSelectSlack> block_{}, left_{};
};

constexpr Vertex kWordVertices = 64;

// The same order for a graph whose lists each fit a word. A grouped call may order a million of those, and
// setting up a Peeler takes longer than all of this.
VertexOrder degeneracy_order_in_word(const Adjacency& graph, uint32_t min_core) {
  uint64_t neighbors[kWordVertices], left = 0;
  for (Vertex v = 0; v < graph.size(); v++) {
    left |= uint64_t{1} << v;
    neighbors[v] = 0;
    for (Vertex w : graph[v]) neighbors[v] |= uint64_t{1} << w;
  }
  // One round. Returns the vertices that it has removed.
  const auto remove_below = [&](int degree) {
    uint64_t low = 0;
    for (uint64_t rest = left; rest; rest &= rest - 1)
      if (std::popcount(neighbors[std::countr_zero(rest)] & left) < degree) low |= rest & (0 - rest);
    left &= ~low;
    return low;
  };
  while (remove_below(min_core)) continue;

  VertexOrder order{Buffer<Vertex>(std::popcount(left)), 0, {}};
  order.core_start.reserve(graph.size() + 1);
  order.core_start.resize(left ? min_core : 0);
  Vertex ranked = 0;
  for (uint32_t level = min_core; ranked < order.vertices.size(); level++) {
    order.core_start.push_back(ranked);
    for (uint64_t low; (low = remove_below(level + 1)); order.rounds++)
      for (; low; low &= low - 1) order.vertices[ranked++] = std::countr_zero(low);
  }
  order.core_start.push_back(ranked);
  return order;
}

}  // namespace

VertexOrder degeneracy_order(Control& control, const Adjacency& graph, uint32_t min_core) {
  if (graph.size() <= kWordVertices) return degeneracy_order_in_word(graph, min_core);
  Peeler peeler(control, graph, min_core);
  std::vector<Vertex> core_start(peeler.remaining.empty() ? 0 : min_core);
  for (uint32_t level = min_core; !peeler.remaining.empty(); level++) {
    core_start.push_back(peeler.ranked());
    peeler.remove_all_down_to(level, elements_where(control, peeler.remaining,
                                                    [&](Vertex v) { return peeler.degree(v) == level; }));
    peeler.remaining =
        elements_where(control, peeler.remaining, [&](Vertex v) { return peeler.degree(v) > level; });
  }
  core_start.push_back(peeler.ranked());
  VertexOrder order = peeler.finish();
  order.core_start = std::move(core_start);
  return order;
}

// Each round removes the vertices of at most (1 + epsilon / 2) times the mean degree, which is at most 2 s.
VertexOrder approximate_degeneracy_order(Control& control, const Adjacency& graph, double epsilon,
                                         uint32_t min_core) {
  Peeler peeler(control, graph, min_core);
  for (Buffer<Vertex>& remaining = peeler.remaining; !remaining.empty();) {
    const uint64_t degrees = running_totals(
        control, remaining.size(), [&](size_t i) { return peeler.degree(remaining[i]); })[remaining.size()];
    const double threshold = (1 + epsilon / 2) * (static_cast<double>(degrees) / remaining.size());
    const Buffer<Vertex> low =
        elements_where(control, remaining, [&](Vertex v) { return peeler.degree(v) <= threshold; });
    remaining = elements_where(control, remaining, [&](Vertex v) { return peeler.degree(v) > threshold; });
    peeler.remove_once(low);
  }
  return peeler.finish();
}

}  // namespace duckclique

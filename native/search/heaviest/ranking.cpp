#include "search/heaviest/ranking.hpp"

namespace duckclique {

bool Ranking::offer(const Control& control, const ScoredClique& clique) {
  if (is_full()) {
    if (!clique.beats(worst())) return false;
    std::ranges::pop_heap(entries_, better());
  } else {
    // Room is taken as cliques come, since n may be far more than the graph has.
    if (entries_.size() == entries_.capacity()) {
      constexpr size_t kFirstRoom = 16;
      const size_t room = std::min<uint64_t>(n_, std::max(kFirstRoom, 2 * entries_.size()));
      const double bytes_each = sizeof(Entry) + sizeof(Vertex) * k_;
      control.require_memory((room + entries_.size()) * bytes_each, "the n best cliques");
      entries_.reserve(room);
      vertices_.reserve(room * k_);
    }
    entries_.push_back({0, vertices_.size()});
    vertices_.resize(vertices_.size() + k_);
  }
  entries_.back().score = clique.score;
  std::ranges::copy(clique.vertices, &vertices_[entries_.back().first]);
  std::ranges::push_heap(entries_, better());
  return true;
}

void Ranking::sort(Control& control) { parallel_sort(control, entries_.data(), entries_.size(), better()); }

}  // namespace duckclique

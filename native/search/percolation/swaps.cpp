#include "search/percolation/swaps.hpp"

#include <ranges>

namespace duckclique {
namespace {

constexpr Vertex kMostTopRanks = 4096;  // their 2 MiB of bits stay in the cache
constexpr int kWorkOfATrial = 4;        // a vertex that cannot enter is found out after a few tests of edges

// Reverses the arcs by a counting sort, which leaves each list ascending.
Adjacency reversed_in_order(Control& control, const Adjacency& lists) {
  Ticker ticker(control);
  auto left = Buffer<uint32_t>::zeros(lists.size());
  for (Vertex w : lists.targets) left[w]++, ticker.tick();
  Adjacency result{running_totals(control, lists.size(), [&](size_t v) { return left[v]; }),
                   make_targets(lists.arcs())};
  for (Vertex v = 0; v < lists.size(); ticker.tick(1 + lists.degree(v++)))
    for (Vertex w : lists[v]) result.targets[result.offsets[w + 1] - left[w]--] = v;
  return result;
}

}  // namespace

Swaps::Swaps(Control& control, const Dag& dag)
    : later_(dag.later),
      top_from_(dag.size() - std::min(dag.size(), kMostTopRanks)),
      top_words_((dag.size() - top_from_ + 63) / 64) {
  const size_t top_size = (dag.size() - top_from_) * top_words_;
  control.hold_memory(later_.bytes() + 8.0 * top_size, "the oriented graph");
  top_ = Buffer<uint64_t>::zeros(top_size);
  parallel_for(control, dag.size() - top_from_, vertex_grain(later_), [&](size_t begin, size_t end, int) {
    for (size_t row = begin; row < end; row++)
      for (Vertex w : later_[top_from_ + row])
        top_[row * top_words_ + (w - top_from_) / 64] |= uint64_t{1} << (w - top_from_) % 64;
  });
  earlier_ = reversed_in_order(control, later_);
}

bool Swaps::are_joined(Vertex a, Vertex b) const {
  const Vertex low = std::min(a, b), high = std::max(a, b);
  if (low < top_from_) return std::ranges::binary_search(later_[low], high);
  return top_[(low - top_from_) * top_words_ + (high - top_from_) / 64] >> (high - top_from_) % 64 & 1;
}

Vertex Swaps::root_replacement(const RankedClique& clique, Effort& effort) const {
  for (const auto neighbors : {later_[clique[1]], earlier_[clique[1]]})
    for (Vertex y : neighbors | std::views::reverse) {
      if (y <= clique[0]) break;
      effort.spend(kWorkOfATrial);
      if (std::all_of(clique.begin() + 2, clique.end(), [&](Vertex v) { return are_joined(v, y); })) return y;
    }
  return kNoVertex;
}

// The index of the one vertex that y is not joined to, or `otherwise` if it is joined to all. There is none
// if y is in the clique or misses two.
std::optional<size_t> Swaps::place_for(const RankedClique& clique, Vertex y, size_t otherwise) const {
  std::optional<size_t> missed;
  for (size_t i = 0; i < clique.size(); i++)
    if (!are_joined(clique[i], y)) {
      if (missed || clique[i] == y) return std::nullopt;
      missed = i;
    }
  return missed.value_or(otherwise);
}

bool Swaps::rise(RankedClique& clique, Effort& effort) const {
  if (const Vertex y = root_replacement(clique, effort); y != kNoVertex) return replace(clique, 0, y), true;
  for (Vertex y : later_[clique[0]] | std::views::reverse) {
    effort.spend(kWorkOfATrial);
    if (const auto place = place_for(clique, y, 0); place && clique[*place] < y)
      return replace(clique, *place, y), true;
  }
  return false;
}

// Whatever enters is joined to one of the two lowest vertices. Their lists are read from a random place.
bool Swaps::wander(RankedClique& clique, Random& random, Effort& effort) const {
  const std::span<const Vertex> lists[] = {later_[clique[0]], earlier_[clique[0]], later_[clique[1]],
                                           earlier_[clique[1]]};
  size_t total = 0;
  for (const auto list : lists) total += list.size();
  for (size_t start = random.below(total), step = 0; step < total; step++) {
    effort.spend(kWorkOfATrial);
    size_t at = (start + step) % total, list = 0;
    while (at >= lists[list].size()) at -= lists[list++].size();
    if (const auto place = place_for(clique, lists[list][at], random.next() % clique.size()))
      return replace(clique, *place, lists[list][at]), true;
  }
  return false;
}

void Swaps::replace(RankedClique& clique, size_t index, Vertex entering) {
  clique.erase(clique.begin() + index);
  clique.insert(std::ranges::lower_bound(clique, entering), entering);
}

}  // namespace duckclique

#include "search/roots/neighborhood.hpp"

#include <cstring>

#include "search/bits/pruning.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace duckclique {
namespace {

template <int Words>
constexpr auto kRowOfSlot = [] {
  std::array<std::array<Word, Words>, 64 * Words + 1> rows{};
  for (int position = 0; position < 64 * Words; position++)
    rows[position + 1][position / 64] = Word{1} << position % 64;
  return rows;
}();

template <int Words>
DC_INLINE void write_narrow_row(std::span<const Vertex> ranks, const Position* slot, Word* row) {
  std::array<Word, Words> bits{};
  in_groups(
      ranks.size(), [=](size_t j) { return slot[ranks[j]]; },
      [&](size_t, size_t at) {
        for (int i = 0; i < Words; i++) bits[i] |= kRowOfSlot<Words>[at][i];
      });
  std::ranges::copy(bits, row);
}

// Packs 64 bytes, each 0 or 255, into a word, and clears them.
DC_INLINE Word take_flags(uint8_t* flags) {
  Word word = 0;
#ifdef __AVX2__
  for (int i = 0; i < 64; i += 32)
    word |= Word{static_cast<uint32_t>(
                _mm256_movemask_epi8(_mm256_loadu_si256(reinterpret_cast<__m256i*>(flags + i))))}
            << i;
#else
  static_assert(std::endian::native == std::endian::little);
  for (int i = 0; i < 64; i += 8) {
    Word eight;
    std::memcpy(&eight, flags + i, 8);
    word |= (eight & 0x8040201008040201) * 0x0101010101010101 >> 56 << i;
  }
#endif
  std::memset(flags, 0, 64);
  return word;
}

// Appends the candidates in their exact degeneracy order: least remaining degree first.
template <int Words>
void local_degeneracy_order(MatrixView<Words> graph, VertexSet<Words> left, std::vector<Position>& degree,
                            std::vector<Position>& order, Ticker& ticker) {
  constexpr Position kGone = 0xffff;
  degree.assign(64 * graph.words(), kGone);
  left.each([&](int v) { degree[v] = left.count_in(graph[v]); });
  while (!left.empty()) {
    Position least = kGone;
    for (Position d : degree) least = std::min(least, d);
    const int v = std::ranges::find(degree, least) - degree.begin();
    ticker.tick(graph.words());
    order.push_back(v);
    degree[v] = kGone;
    left.remove(v);
    (left & graph[v]).each([&](int w) { degree[w]--; });
  }
}

}  // namespace

Neighborhood::Neighborhood(Control& control, const Roots& roots)
    : roots_(roots),
      ticker_(control),
      slot_(Buffer<Position>::zeros(roots.dag.size())),
      flags_(64 * words_for(roots.largest) + 64) {
  if (roots.incidence) finder_.emplace(roots.dag, *roots.incidence);
}

bool Neighborhood::load(size_t new_root, int k) {
  const Dag& dag = roots_.dag;
  set_slots(false);
  members.clear();
  root = new_root;
  last = kWhole;
  held = roots_.fixed;
  if (roots_.incidence) {
    const Edge edge = roots_.edges[root];
    held.push_back(dag.vertex[roots_.incidence->source(edge)]);
    held.push_back(dag.vertex[dag.later.targets[edge]]);
    find_community(edge);
  } else if (!roots_.is_fixed_only()) {
    held.push_back(dag.vertex[root]);
    members.assign(dag.later[root].begin(), dag.later[root].end());
  }
  need = k - static_cast<int>(held.size());

  const int size = static_cast<int>(members.size());
  ticker_.tick(size + 8);
  matrix.resize(size);
  set_slots(true);
  if (roots_.incidence)
    fill_community(roots_.edges[root]);
  else if (!fill_out_neighborhood())
    return false;
  matrix.mirror();
  for (int i = 0; i < size; i++) matrix.labels[i] = dag.vertex[members[i]];

  candidates.assign(matrix.words(), 0);
  std::fill_n(candidates.begin(), size / 64, ~Word{0});
  if (size % 64) candidates[size / 64] = (Word{1} << size % 64) - 1;
  bool promising = true;
  if (roots_.reduce && need >= 3)
    visit([&](auto graph, auto set) {
      promising = (need >= 8 ? tighten(graph, set, need) : peel(graph, set, need).size) >= need;
      std::copy_n(set.data(), set.words(), candidates.begin());
    });
  if (promising && roots_.local_order != LocalOrder::Rank) reorder();
  return promising;
}

bool Neighborhood::restrict_to(int position) {
  const VertexSet<kWide> all(candidates.data(), matrix.words());
  if (!all.contains(position)) return false;
  std::copy_n((all.below(position) & matrix[position]).data(), matrix.words(), candidates.begin());
  held.push_back(matrix.labels[last = position]);
  need--;
  return true;
}

void Neighborhood::label_by_position() {
  std::iota(matrix.labels.begin(), matrix.labels.begin() + matrix.size(), 0);
}

void Neighborhood::set_slots(bool present) {
  for (size_t i = 0; i < members.size(); i++) slot_[members[i]] = present ? i + 1 : 0;
}

// No branch depends on whether a rank is a member: slot 0 absorbs the others.
void Neighborhood::write_row(std::span<const Vertex> ranks, Word* row) {
  const Position* slot = slot_.data();
  if (matrix.words() == 1) return write_narrow_row<1>(ranks, slot, row);
  if (matrix.words() == 2) return write_narrow_row<2>(ranks, slot, row);
  if (matrix.words() == 4) return write_narrow_row<4>(ranks, slot, row);
  ticker_.tick(ranks.size() / 4);
  uint8_t* flags = flags_.data() + 63;
  in_groups(
      ranks.size(), [=](size_t i) { return slot[ranks[i]]; }, [=](size_t, Position at) { flags[at] = 0xff; });
  for (int i = 0, words = matrix.words(); i < words; i++) row[i] = take_flags(flags + 1 + 64 * i);
}

// A clique's first member has the other need - 1 after it. Members before the first such one are in no
// clique, and if there is none the root is given up with most rows unread.
bool Neighborhood::fill_out_neighborhood() {
  const Adjacency& later = roots_.dag.later;
  const int size = matrix.size();
  if (root >= roots_.dense_from && size > 64) {
    picks_.resize(size);
    for (int i = 0; i < size; i++) picks_[i] = members[i] - roots_.dense_from;
    pick_submatrix(roots_.dense_top[0], roots_.dense_top.words(), picks_, matrix[0], matrix.words());
    ticker_.tick(size * matrix.words());
    return true;
  }
  for (Vertex member : members) DC_PREFETCH(later[member].data());
  bool started = !roots_.reduce || need < 2;
  for (int i = 0; i < size; i++) {
    if (!started && size - i < need) return false;
    if (const auto ahead = later[members[std::min(i + 3, size - 1)]]; ahead.size() > 16) {
      DC_PREFETCH(&ahead[16]);
      DC_PREFETCH(&ahead[ahead.size() / 2 + 8]);
      DC_PREFETCH(&ahead.back());
    }
    const bool skip = i == size - 1 || (!started && std::cmp_less(later.degree(members[i]), need - 1));
    write_row(skip ? std::span<const Vertex>() : later[members[i]], matrix[i]);
    if (started) continue;
    int degree = 0;
    for (Word word : std::span(matrix[i], matrix.words())) degree += std::popcount(word);
    started = degree >= need - 1;
    if (!started) std::fill_n(matrix[i], matrix.words(), 0);
  }
  return started;
}

// Algorithm 3, line 4: the community of `edge` among the edges after it.
void Neighborhood::find_community(Edge edge) {
  const Buffer<uint32_t>& rank = roots_.edge_rank;
  if (roots_.community[edge] == 0) return;
  for (const auto& triangle : finder_->find(edge))
    if (std::min(rank[triangle.first], rank[triangle.second]) > rank[edge]) members.push_back(triangle.apex);
  std::ranges::sort(members);
}

// Algorithm 3 as printed recurses on the whole DAG, and so reports a K4 twice when two disjoint edges come
// first. The matrix holds only edges after the root.
void Neighborhood::fill_community(Edge edge) {
  const Adjacency& later = roots_.dag.later;
  const uint32_t root_rank = roots_.edge_rank[edge];
  for (int i = 0; i < matrix.size(); i++) {
    const auto targets = later[members[i]];
    const uint32_t* rank = roots_.edge_rank.data() + later.offsets[members[i]];
    spare_members_.resize(targets.size() + kSelectSlack);
    const size_t count =
        select(rank, targets.data(), targets.size(), root_rank + 1, kNoEdge, spare_members_.data());
    write_row({spare_members_.data(), count}, matrix[i]);
  }
}

// Renumbers the candidates in the local order, and drops the other members.
void Neighborhood::reorder() {
  picks_.clear();
  visit([&](auto graph, auto set) {
    if (roots_.local_order == LocalOrder::Degeneracy)
      return local_degeneracy_order(graph, set, degrees_, picks_, ticker_);
    set.each([&](int v) { picks_.push_back(v); });
    std::ranges::sort(picks_, {}, [&](Position v) { return graph.labels[v]; });
  });
  const int size = static_cast<int>(picks_.size());
  spare_matrix_.resize(size);
  spare_members_.resize(size);
  pick_submatrix(matrix[0], matrix.words(), picks_, spare_matrix_[0], spare_matrix_.words());
  for (int i = 0; i < size; i++) {
    spare_matrix_.labels[i] = matrix.labels[picks_[i]];
    spare_members_[i] = members[picks_[i]];
  }
  set_slots(false);
  std::swap(matrix, spare_matrix_);
  std::swap(members, spare_members_);
  set_slots(true);
  const auto all = VertexSet<kWide>::first(size, matrix.words());
  candidates.assign(all.data(), all.data() + all.words());
}

}  // namespace duckclique

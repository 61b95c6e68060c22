#include "search/maximum/subgraphs.hpp"

namespace duckclique::maximum {
namespace {

// A hash table of the members' positions, so empty that a look-up rarely needs a second step.
class PositionTable {
 public:
  static constexpr size_t kSlotsPerMember = 16;

  explicit PositionTable(std::span<const Vertex> members)
      : members_(members),
        slots_(std::bit_ceil(kSlotsPerMember * (members.size() + 1)), kNoVertex),
        shift_(64 - std::countr_zero(slots_.size())) {
    for (size_t i = 0; i < members.size(); i++) slots_[slot_of(members[i])] = static_cast<Vertex>(i);
  }

  // Gives kNoVertex for a vertex that is no member.
  Vertex operator[](Vertex v) const { return slots_[slot_of(v)]; }

 private:
  size_t slot_of(Vertex v) const {
    constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;  // spreads runs of numbers evenly
    size_t at = v * kGoldenRatio >> shift_;
    while (slots_[at] != kNoVertex && members_[slots_[at]] != v) at = (at + 1) & (slots_.size() - 1);
    return at;
  }

  std::span<const Vertex> members_;
  std::vector<Vertex> slots_;
  int shift_;
};

void set_bit(Word* row, Vertex position) { row[position / 64] |= Word{1} << position % 64; }

}  // namespace

void matrix_from_lists(const Adjacency& lists, std::span<const Vertex> members, BitMatrix& out,
                       Ticker& ticker) {
  out.resize(static_cast<int>(members.size()));
  std::ranges::copy(members, out.labels.begin());
  std::fill_n(out[0], members.size() * out.words(), 0);
  const PositionTable position(members);
  for (int i = 0; i < out.size(); i++) {
    ticker.tick(lists.degree(members[i]) + 1);
    for (Vertex w : lists[members[i]])
      if (const Vertex j = position[w]; j != kNoVertex && w > members[i]) set_bit(out[i], j);
  }
  out.mirror();
}

BitMatrix matrix_from(Control& control, const Adjacency& lists, Vertex first) {
  BitMatrix matrix;
  matrix.resize(lists.size() - first);
  std::iota(matrix.labels.begin(), matrix.labels.end(), first);
  constexpr size_t kRowsAtOnce = 256;
  parallel_for(control, matrix.size(), kRowsAtOnce, [&](size_t begin, size_t end, int) {
    for (size_t row = begin; row < end; row++)
      for (Vertex w : lists[first + row])
        if (w > first + row) set_bit(matrix[row], w - first);
  });
  matrix.mirror();
  return matrix;
}

Surroundings::Surroundings(Control& control, const Adjacency& whole, std::span<const Vertex> fixed)
    : fixed(fixed) {
  const auto shortest = whole[std::ranges::min(fixed, {}, [&](Vertex v) { return whole.degree(v); })];
  members.assign(shortest.begin(), shortest.end());
  parallel_sort(control, members.data(), members.size());
  if (fixed.size() > 1) {
    std::vector<uint32_t> joined_to(members.size());
    Ticker ticker(control);
    for (Vertex v : fixed)
      for (Vertex w : whole[v]) {
        ticker.tick();
        const auto found = std::ranges::lower_bound(members, w);
        if (found != members.end() && *found == w) joined_to[found - members.begin()]++;
      }
    size_t kept = 0;
    for (size_t i = 0; i < members.size(); i++)
      if (joined_to[i] == fixed.size()) members[kept++] = members[i];
    members.resize(kept);
  }

  if (PositionTable::kSlotsPerMember * members.size() >= whole.size()) {
    graph = induced_subgraph(control, whole, members);  // whose plain array of positions is then the smaller
  } else {
    const PositionTable position(members);
    graph = make_lists(control, members.size(), std::max<size_t>(vertex_grain(whole), 64),
                       [&](Vertex i, ListSpace& space) {
                         Vertex* out = space.reserve(members.size());
                         uint32_t count = 0;
                         for (Vertex w : whole[members[i]])
                           if (const Vertex j = position[w]; j != kNoVertex) out[count++] = j;
                         return count;
                       });
  }
  control.hold_memory(graph.bytes(), "the neighbours of `containing`");
}

std::vector<Vertex> Surroundings::complete(std::span<const Vertex> clique) const {
  std::vector<Vertex> whole(fixed.begin(), fixed.end());
  for (Vertex v : clique) whole.push_back(members[v]);
  std::ranges::sort(whole);
  return whole;
}

}  // namespace duckclique::maximum

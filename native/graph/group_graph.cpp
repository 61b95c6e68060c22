// A group that has few of the table's ids first gets slots of its own, through a hash table. If there are at
// most 64, each neighbour list is one word, which drops repeats by itself. Any other group is sorted into
// lists as a whole table is.
#include "graph/group_graph.hpp"

#include <bit>

#include "graph/arc_weights.hpp"
#include "graph/numbering.hpp"
#include "support/hash.hpp"

namespace duckclique {
namespace {

constexpr Vertex kWordSlots = 64;
// Passing over this many unused slots costs about as much as renumbering one row.
constexpr size_t kMostSlotsPerRow = 16;
// So few rows are always renumbered, since they may then fit a word.
constexpr size_t kFewRows = 512;
// The two arcs with their tags, and the space to sort them or to renumber the row.
constexpr double kPeakBytesPerGroupRow = 24;

Vertex shifted(Vertex slot, Vertex shift) { return slot == kNoVertex ? slot : slot + shift; }

}  // namespace

GroupBuilder::GroupBuilder(const GroupedRows& table, bool mutual)
    : table_(table), mutual_(mutual), dst_shift_(table.has_two_sides() ? table.src_ids->size() : 0) {
  if (uint64_t{dst_shift_} + table.dst_ids->size() > kMostVertices)
    throw Refusal("the two sides together have too many vertices. Ask about a smaller graph");
}

Graph GroupBuilder::build(Control& control, size_t group) {
  const size_t first = table_.start[group], size = table_.start[group + 1] - first;
  control.require_memory(kPeakBytesPerGroupRow * size, "the graph");
  Rows rows{{&table_.src[first], size},
            {&table_.dst[first], size},
            dst_shift_ + table_.dst_ids->size(),
            dst_shift_};
  const bool has_own_slots = size <= kFewRows || rows.slots > kMostSlotsPerRow * size;
  if (has_own_slots) rows = renumber(control, rows);

  Graph graph;
  Buffer<Vertex> slots =
      rows.slots <= kWordSlots ? build_from_bits(rows, graph) : build_by_sorting(control, rows, graph);
  Buffer<Vertex> vertex_of =
      table_.weights.empty() ? Buffer<Vertex>() : positions_in(control, slots, rows.slots);
  if (has_own_slots)
    for (Vertex& slot : slots) slot = static_cast<Vertex>(seen_[slot] >> 32);
  set_ids(graph, std::move(slots));
  if (!table_.weights.empty())
    weigh_arcs(control, graph, {rows.src, rows.dst, {&table_.weights[first], size}, vertex_of});
  return graph;
}

// The new slots are the ranks of the old ones, which `seen_` then lists in order.
GroupBuilder::Rows GroupBuilder::renumber(Control& control, const Rows& rows) {
  const size_t size = rows.src.size(), mask = std::bit_ceil(3 * size) - 1;
  hash_table_.assign(mask + 1, kNoVertex);
  seen_.clear();
  const auto arrival_of = [&](Vertex slot) {
    if (slot == kNoVertex) return slot;
    for (size_t at = mix(slot);; at++) {
      Vertex& arrival = hash_table_[at & mask];
      if (arrival == kNoVertex) {
        arrival = static_cast<Vertex>(seen_.size());
        seen_.push_back(uint64_t{slot} << 32 | arrival);
      }
      if (seen_[arrival] >> 32 == slot) return arrival;
    }
  };
  cells_.resize(2 * size);
  Ticker ticker(control);
  for (size_t row = 0; row < size; row++, ticker.tick()) {
    cells_[row] = arrival_of(rows.src[row]);
    cells_[size + row] = arrival_of(shifted(rows.dst[row], rows.dst_shift));
  }
  parallel_sort(control, seen_.data(), seen_.size());
  rank_.resize(seen_.size());
  for (Vertex rank = 0; rank < seen_.size(); rank++) rank_[static_cast<Vertex>(seen_[rank])] = rank;
  for (Vertex& cell : cells_)
    if (cell != kNoVertex) cell = rank_[cell];
  return {std::span(cells_).first(size), std::span(cells_).last(size), static_cast<Vertex>(seen_.size()), 0};
}

// Both builders return the slot of each vertex.
Buffer<Vertex> GroupBuilder::build_from_bits(const Rows& rows, Graph& graph) const {
  uint64_t forward[kWordSlots], backward[kWordSlots];
  std::fill_n(forward, rows.slots, 0);
  std::fill_n(backward, rows.slots, 0);
  RowCounts& counts = graph.rows;
  counts.input = rows.src.size();
  for (size_t row = 0; row < counts.input; row++) {
    const Vertex u = rows.src[row], v = shifted(rows.dst[row], rows.dst_shift);
    if (std::max(u, v) == kNoVertex)
      counts.with_null++;
    else if (u == v)
      counts.self_loops++;
    else
      forward[u] |= uint64_t{1} << v, backward[v] |= uint64_t{1} << u;
  }

  Buffer<Vertex> slots(rows.slots);
  Vertex vertex_of[kWordSlots], size = 0;
  uint64_t lists[kWordSlots], distinct_arcs = 0, arcs = 0;
  for (Vertex slot = 0; slot < rows.slots; slot++) {
    distinct_arcs += std::popcount(forward[slot] | backward[slot]);
    lists[size] = mutual_ ? forward[slot] & backward[slot] : forward[slot] | backward[slot];
    arcs += std::popcount(lists[size]);
    slots[vertex_of[slot] = size] = slot;
    size += lists[size] != 0;
  }
  slots.truncate(size);
  graph.duplicate_rows = counts.input - counts.with_null - counts.self_loops - distinct_arcs / 2;

  Adjacency& neighbors = graph.neighbors;
  neighbors.offsets = Buffer<uint64_t>(size + 1);
  neighbors.targets = make_targets(arcs);
  uint64_t arc = neighbors.offsets[0] = 0;
  for (Vertex v = 0; v < size; v++) {
    for (uint64_t left = lists[v]; left; left &= left - 1)
      neighbors.targets[arc++] = vertex_of[std::countr_zero(left)];
    neighbors.offsets[v + 1] = arc;
  }
  return slots;
}

Buffer<Vertex> GroupBuilder::build_by_sorting(Control& control, const Rows& rows, Graph& graph) const {
  control.begin_phase("building the graph");
  const auto read = [&](size_t slice, Vertex* src, Vertex* dst) {
    const size_t first = slice * kSliceRows, count = std::min(kSliceRows, rows.src.size() - first);
    std::copy_n(&rows.src[first], count, src);
    std::ranges::transform(rows.dst.subspan(first, count), dst,
                           [shift = rows.dst_shift](Vertex slot) { return shifted(slot, shift); });
    return count;
  };
  return build_lists(control, {rows.slots, (rows.src.size() + kSliceRows - 1) / kSliceRows, read}, mutual_,
                     graph);
}

void GroupBuilder::set_ids(Graph& graph, Buffer<Vertex> table_slots) const {
  if (table_.has_two_sides()) {
    graph.sources =
        static_cast<Vertex>(std::ranges::lower_bound(table_slots, dst_shift_) - table_slots.begin());
    Buffer<Vertex> targets(table_slots.size() - graph.sources);
    for (size_t i = 0; i < targets.size(); i++) targets[i] = table_slots[graph.sources + i] - dst_shift_;
    graph.dst_ids = std::make_shared<Ids>(*table_.dst_ids, std::move(targets));
    table_slots.truncate(graph.sources);
  }
  graph.ids = std::make_shared<Ids>(*table_.src_ids, std::move(table_slots));
}

}  // namespace duckclique

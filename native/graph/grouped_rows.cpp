// Several group columns are folded into one, which is numbered like any column of ids. A counting sort by its
// slots then moves the rows, each thread with counters of its own, so that a large group is no bottleneck. A
// slice that lies within one group, as those of a large group mostly do, is counted and moved whole.
#include "graph/grouped_rows.hpp"

#include "graph/edge_list.hpp"

namespace duckclique {
namespace {

// With many groups, each row's counter and place lie outside the caches. They are fetched this many rows
// ahead.
constexpr size_t kRowsAhead = 16;
// Set in a cursor until its group's first row is placed. That row speaks for the group, so that no two
// threads write one cell of a group column.
constexpr uint64_t kIsFirst = uint64_t{1} << 63;

// Slots that ascend with the groups, with NULL last. Some may have no row.
struct GroupSlots {
  Vertex count;
  std::function<size_t(size_t slice, Vertex* slots)> read;  // returns the number of rows
};

GroupSlots slots_of_column(const EdgeList& edges, size_t column) {
  const Vertex null_slot = edges.numbering(column).slots();
  return {null_slot + 1, [&edges, column, null_slot](size_t slice, Vertex* slots) {
            const size_t rows = edges.read(column, slice, slots);
            for (size_t i = 0; i < rows; i++) slots[i] = std::min(slots[i], null_slot);
            return rows;
          }};
}

// Numbers the pairs of a row's two slots. Piece i is slice i.
GroupSlots fold(Control& control, EdgeList& edges, const GroupSlots& major, const GroupSlots& minor) {
  const auto folded = std::make_shared<Numbering>(KeyColumn{{IdFormat::UInt64}},
                                                  [&edges](double bytes) { edges.charge(bytes); });
  std::vector<Numbering::Piece> pieces(edges.slices());
  parallel_for(control, edges.slices(), 1, [&](size_t slice, size_t, int) {
    Vertex high[kSliceRows], low[kSliceRows];
    major.read(slice, high);
    const size_t rows = minor.read(slice, low);
    uint64_t pairs[kSliceRows];
    for (size_t i = 0; i < rows; i++) pairs[i] = uint64_t{high[i]} * minor.count + low[i];
    const void* buffers[] = {nullptr, pairs};
    pieces[slice] = {rows, {{IdFormat::UInt64, buffers}}};
    folded->copy(pieces[slice], &control);
  });
  for (const Numbering::Piece& piece : pieces) folded->append(piece);
  folded->number(control, edges.rows());
  return {folded->slots(), [folded](size_t slice, Vertex* slots) { return folded->read(slice, slots); }};
}

GroupSlots slots_of_groups(Control& control, EdgeList& edges) {
  if (edges.columns() == EdgeList::kFirstGroup)
    return {1, [&edges](size_t slice, Vertex* slots) {
              const size_t rows = edges.read(EdgeList::kSrc, slice, slots);
              std::fill_n(slots, rows, 0);
              return rows;
            }};
  GroupSlots slots = slots_of_column(edges, EdgeList::kFirstGroup);
  for (size_t column = EdgeList::kFirstGroup + 1; column < edges.columns(); column++)
    slots = fold(control, edges, slots, slots_of_column(edges, column));
  return slots;
}

bool are_alike(std::span<const Vertex> slots) {
  return std::equal(slots.begin() + 1, slots.end(), slots.begin());
}

// Runs visit(i) for each row of a slice, having fetched target(i) ahead.
void each_row(size_t rows, auto target, auto visit) {
  for (size_t i = 0; i < rows; i++) {
    if (i + kRowsAhead < rows) DC_PREFETCH(target(i + kRowsAhead));
    visit(i);
  }
}

std::shared_ptr<const Ids> ids_of_all_slots(Control& control, const Numbering& numbering) {
  const Buffer<Vertex> slots = indices_where(control, numbering.slots(), [](Vertex) { return true; });
  return std::make_shared<Ids>(numbering.ids_of(control, slots));
}

}  // namespace

double GroupedRows::bytes() const {
  double total = 8.0 * (start.size() + src.size() + weights.size()) + src_ids->bytes();
  for (const GroupColumn& column : columns) total += column.ids->bytes() + 4.0 * groups();
  return total + (has_two_sides() ? dst_ids->bytes() : 0);
}

GroupedRows group_rows(Control& control, EdgeList& edges) {
  control.begin_phase("grouping the edges");
  edges.number(control);
  // The rest of what is made here is no larger than the arcs that each row has been charged for.
  if (edges.has_weights()) edges.charge(static_cast<double>(sizeof(double) * edges.rows()));
  const GroupSlots groups = slots_of_groups(control, edges);

  // There are no more counters than rows, or than slots.
  const size_t slots = groups.count;
  const size_t parts = std::clamp<size_t>(edges.rows() / (slots + kSliceRows), 1, control.threads());
  const auto each_slice = [&](auto visit) {
    parallel_for(control, parts, 1, [&](size_t part, size_t, int) {
      Vertex slot[kSliceRows];
      for (size_t slice = edges.slices() * part / parts; slice < edges.slices() * (part + 1) / parts;
           slice++) {
        control.checkpoint();
        visit(part, slice, std::span<const Vertex>(slot, groups.read(slice, slot)));
      }
    });
  };
  std::vector<Buffer<uint64_t>> cursors(parts);
  for (Buffer<uint64_t>& cursor : cursors) cursor = Buffer<uint64_t>::zeros(slots);
  each_slice([&](size_t part, size_t, std::span<const Vertex> slot_of_row) {
    const auto counter = [&, counters = cursors[part].data()](size_t i) { return counters + slot_of_row[i]; };
    if (are_alike(slot_of_row))
      *counter(0) += slot_of_row.size();
    else
      each_row(slot_of_row.size(), counter, [&](size_t i) { ++*counter(i); });
  });
  const auto rows_of = [&](size_t slot) {
    uint64_t rows = 0;
    for (const Buffer<uint64_t>& cursor : cursors) rows += cursor[slot];
    return rows;
  };

  GroupedRows grouped;
  const Buffer<Vertex> used = indices_where(control, slots, [&](Vertex slot) { return rows_of(slot) > 0; });
  const Buffer<Vertex> group_of = positions_in(control, used, static_cast<Vertex>(slots));
  grouped.start = running_totals(control, used.size(), [&](size_t group) { return rows_of(used[group]); });
  parallel_each(control, used.size(), [&](size_t group) {
    uint64_t next = grouped.start[group];
    for (Buffer<uint64_t>& cursor : cursors)
      next += std::exchange(cursor[used[group]], next == grouped.start[group] ? next | kIsFirst : next);
  });

  grouped.src = Buffer<Vertex>(edges.rows());
  grouped.dst = Buffer<Vertex>(edges.rows());
  if (edges.has_weights()) grouped.weights = Buffer<double>(edges.rows());
  for (size_t column = EdgeList::kFirstGroup; column < edges.columns(); column++)
    grouped.columns.push_back(
        {ids_of_all_slots(control, edges.numbering(column)), Buffer<Vertex>(used.size())});
  each_slice([&](size_t part, size_t slice, std::span<const Vertex> slot_of_row) {
    const size_t rows = slot_of_row.size();
    const bool is_one_group = are_alike(slot_of_row);
    const auto cursor = [&, own = cursors[part].data()](size_t i) { return own + slot_of_row[i]; };
    uint64_t place[kSliceRows];
    uint32_t first_rows[kSliceRows], firsts = 0;
    each_row(is_one_group ? 1 : rows, cursor, [&, step = is_one_group ? rows : 1](size_t i) {
      if (*cursor(i) & kIsFirst) first_rows[firsts++] = i;
      *cursor(i) = (place[i] = *cursor(i) & ~kIsFirst) + step;
    });
    const auto move = [&]<class T>(const T* values, Buffer<T>& sorted) {
      if (is_one_group) return static_cast<void>(std::copy_n(values, rows, &sorted[place[0]]));
      each_row(
          rows, [&](size_t i) { return &sorted[place[i]]; }, [&](size_t i) { sorted[place[i]] = values[i]; });
    };
    Vertex cells[kSliceRows];
    edges.read(EdgeList::kSrc, slice, cells);
    move(cells, grouped.src);
    edges.read(EdgeList::kDst, slice, cells);
    move(cells, grouped.dst);
    if (edges.has_weights()) move(edges.weights(slice), grouped.weights);
    for (size_t column = 0; firsts && column < grouped.columns.size(); column++) {
      edges.read(EdgeList::kFirstGroup + column, slice, cells);
      for (uint32_t i : std::span(first_rows, firsts))
        grouped.columns[column].of_group[group_of[slot_of_row[i]]] = cells[i];
    }
  });
  edges.release_rows();

  const Numbering &sources = edges.numbering(EdgeList::kSrc), &targets = edges.numbering(EdgeList::kDst);
  grouped.src_ids = ids_of_all_slots(control, sources);
  grouped.dst_ids = &targets == &sources ? grouped.src_ids : ids_of_all_slots(control, targets);
  return grouped;
}

}  // namespace duckclique

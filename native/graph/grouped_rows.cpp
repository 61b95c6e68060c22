// The group columns are folded into one, which is numbered like any column of ids. A counting sort by its
// slots then moves the rows, each thread with counters of its own, so that a large group is no bottleneck.
#include "graph/grouped_rows.hpp"

#include "graph/edge_list.hpp"

namespace duckclique {
namespace {

// Numbers the pairs of a row's slot in `earlier`, if there is one, and its slot in `column`. Piece i is slice
// i.
std::unique_ptr<Numbering> fold_column(Control& control, EdgeList& edges, const Numbering* earlier,
                                       std::optional<size_t> column) {
  auto folded = std::make_unique<Numbering>(KeyColumn{{IdFormat::UInt64}},
                                            [&edges](double bytes) { edges.charge(bytes); });
  const Vertex null_slot = column ? edges.numbering(*column).slots() : 0;
  std::vector<Numbering::Piece> pieces(edges.slices());
  parallel_for(control, edges.slices(), 1, [&](size_t slice, size_t, int) {
    Vertex major[kSliceRows] = {}, minor[kSliceRows];
    if (earlier) earlier->read(slice, major);
    const size_t rows = edges.read(column.value_or(EdgeList::kSrc), slice, minor);
    uint64_t pairs[kSliceRows];
    for (size_t i = 0; i < rows; i++)
      pairs[i] = major[i] * (uint64_t{null_slot} + 1) + std::min(minor[i], null_slot);
    const void* buffers[] = {nullptr, pairs};
    pieces[slice] = {rows, {{IdFormat::UInt64, buffers}}};
    folded->copy(pieces[slice], &control);
  });
  for (const Numbering::Piece& piece : pieces) folded->append(piece);
  folded->number(control, edges.rows());
  return folded;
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
  std::unique_ptr<Numbering> groups;
  for (size_t column = EdgeList::kFirstGroup; column < edges.columns(); column++)
    groups = fold_column(control, edges, groups.get(), column);
  if (!groups) groups = fold_column(control, edges, nullptr, std::nullopt);

  // There are no more counters than rows, or than slots.
  const size_t slots = groups->slots();
  const size_t parts = std::clamp<size_t>(edges.rows() / (slots + kSliceRows), 1, control.threads());
  const auto each_slice = [&](auto visit) {
    parallel_for(control, parts, 1, [&](size_t part, size_t, int) {
      Vertex slot[kSliceRows];
      for (size_t slice = edges.slices() * part / parts; slice < edges.slices() * (part + 1) / parts;
           slice++) {
        control.checkpoint();
        visit(part, slice, std::span<const Vertex>(slot, groups->read(slice, slot)));
      }
    });
  };
  std::vector<Buffer<uint64_t>> cursors(parts);
  for (Buffer<uint64_t>& cursor : cursors) cursor = Buffer<uint64_t>::zeros(slots);
  each_slice([&](size_t part, size_t, std::span<const Vertex> slot_of_row) {
    for (Vertex slot : slot_of_row) cursors[part][slot]++;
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
    for (Buffer<uint64_t>& cursor : cursors) next += std::exchange(cursor[used[group]], next);
  });

  grouped.src = Buffer<Vertex>(edges.rows());
  grouped.dst = Buffer<Vertex>(edges.rows());
  if (edges.has_weights()) grouped.weights = Buffer<double>(edges.rows());
  for (size_t column = EdgeList::kFirstGroup; column < edges.columns(); column++)
    grouped.columns.push_back(
        {ids_of_all_slots(control, edges.numbering(column)), Buffer<Vertex>(used.size())});
  each_slice([&](size_t part, size_t slice, std::span<const Vertex> slot_of_row) {
    const size_t rows = slot_of_row.size();
    uint64_t place[kSliceRows];
    for (size_t i = 0; i < rows; i++) place[i] = cursors[part][slot_of_row[i]]++;
    const auto scatter = [&](const auto* values, auto& sorted) {
      for (size_t i = 0; i < rows; i++) sorted[place[i]] = values[i];
    };
    Vertex cells[kSliceRows];
    edges.read(EdgeList::kSrc, slice, cells);
    scatter(cells, grouped.src);
    edges.read(EdgeList::kDst, slice, cells);
    scatter(cells, grouped.dst);
    if (edges.has_weights()) scatter(edges.weights(slice), grouped.weights);
    for (size_t column = 0; column < grouped.columns.size(); column++) {
      edges.read(EdgeList::kFirstGroup + column, slice, cells);
      // A group's first row speaks for it, so no two threads write one cell.
      for (size_t i = 0; i < rows; i++)
        if (const Vertex group = group_of[slot_of_row[i]]; place[i] == grouped.start[group])
          grouped.columns[column].of_group[group] = cells[i];
    }
  });
  edges.release_rows();

  const Numbering &sources = edges.numbering(EdgeList::kSrc), &targets = edges.numbering(EdgeList::kDst);
  grouped.src_ids = ids_of_all_slots(control, sources);
  grouped.dst_ids = &targets == &sources ? grouped.src_ids : ids_of_all_slots(control, targets);
  return grouped;
}

}  // namespace duckclique

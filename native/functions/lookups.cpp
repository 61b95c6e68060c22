#include "functions/lookups.hpp"

#include <cmath>

#include "graph/grouped_rows.hpp"

namespace duckclique {
namespace {

// What stands for the weight of an id that does not have exactly one row.
constexpr double kNoRow = -1, kSeveralRows = -2;

// For each row, the position of its id in `table_ids`, or kNoVertex.
Buffer<Vertex> find_all(Control& control, const Ids& ids, std::span<const Vertex> rows,
                        const Ids& table_ids) {
  constexpr size_t kSearchesPerTask = 1 << 10;
  Buffer<Vertex> found(rows.size());
  parallel_for(control, rows.size(), kSearchesPerTask, [&](size_t begin, size_t end, int) {
    for (size_t i = begin; i < end; i++)
      found[i] = rows[i] == kNoVertex ? kNoVertex : table_ids.find(ids.key(rows[i])).value_or(kNoVertex);
  });
  return found;
}

}  // namespace

Anchors::Anchors(Control& control, EdgeList& rows, const Ids& table_ids, bool per_group)
    : per_group_(per_group) {
  GroupedRows table = group_rows(control, rows);
  ids = table.src_ids;
  Buffer<Vertex>& distinct = table.src;
  parallel_sort(control, distinct.data(), distinct.size());
  const auto nulls = std::ranges::lower_bound(distinct, kNoVertex);
  distinct.truncate(std::unique(distinct.begin(), nulls) - distinct.begin());
  control.hold_memory(ids->bytes() + 2.0 * sizeof(Anchor) * distinct.size(), "the ids of containing_each");

  const Buffer<Vertex> found = find_all(control, *ids, distinct, table_ids);
  if (!per_group) {
    for (size_t i = 0; i < found.size(); i++) all_.push_back({distinct[i], found[i]});
    return;
  }
  id_of_ = positions_in(control, {}, table_ids.size());
  for (size_t i = 0; i < found.size(); i++)
    if (found[i] != kNoVertex) id_of_[found[i]] = distinct[i];
}

std::vector<Anchors::Anchor> Anchors::in(const Graph& graph) const {
  if (!per_group_) return all_;
  std::vector<Anchor> found;
  for (Vertex v = 0; v < graph.size(); v++)
    if (const Vertex id = id_of_[graph.ids->position(v)]; id != kNoVertex) found.push_back({id, v});
  return found;
}

VertexWeights::VertexWeights(Control& control, EdgeList& rows, const Ids& table_ids, bool per_group)
    : per_group_(per_group) {
  const GroupedRows table = group_rows(control, rows);
  Vertex refused = kNoVertex;
  for (size_t row = 0; row < table.src.size(); row++)
    if (!std::isfinite(table.weights[row]) || table.weights[row] < 0)
      refused = std::min(refused, table.src[row]);
  if (refused != kNoVertex)
    throw IdRefusal(
        "the weight of {} in vertex_weights is negative, NULL, NaN or infinite. Give a finite weight of 0 or "
        "more",
        *table.src_ids, {refused});

  control.hold_memory(2.0 * sizeof(double) * table_ids.size(), "the weights");
  weights_ = Buffer<double>(table_ids.size());
  std::ranges::fill(weights_, kNoRow);
  const Buffer<Vertex> found = find_all(control, *table.src_ids, table.src, table_ids);
  for (size_t row = 0; row < found.size(); row++)
    if (found[row] != kNoVertex)
      weights_[found[row]] = weights_[found[row]] == kNoRow ? table.weights[row] : kSeveralRows;
}

Buffer<double> VertexWeights::in(const Graph& graph) const {
  Buffer<double> weights(graph.size());
  for (Vertex v = 0; v < graph.size(); v++) {
    weights[v] = weights_[per_group_ ? graph.ids->position(v) : v];
    if (weights[v] == kNoRow)
      throw IdRefusal(
          "the vertex {} has no row in vertex_weights. Give every vertex a weight, which may be 0",
          *graph.ids, {v});
    if (weights[v] == kSeveralRows)
      throw IdRefusal("the vertex {} has more than one row in vertex_weights. Keep one, or add them up",
                      *graph.ids, {v});
  }
  return weights;
}

}  // namespace duckclique

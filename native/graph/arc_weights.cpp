// Each row finds its edge by binary search, and joins that edge's chain of rows. The weights of a chain are
// added in ascending order, so that rounding does not depend on the order of the rows.
#include "graph/arc_weights.hpp"

#include <cmath>
#include <mutex>

namespace duckclique {
namespace {

constexpr uint64_t kNone = ~uint64_t{0};

uint64_t find_arc(const Adjacency& lists, Vertex from, Vertex to) {
  const auto list = lists[from];
  const auto found = std::ranges::lower_bound(list, to);
  return found != list.end() && *found == to ? lists.offsets[from] + (found - list.begin()) : kNone;
}

double sum_in_order(std::vector<double>& weights) {
  if (std::ranges::none_of(weights, [](double weight) { return std::isnan(weight); }))
    std::ranges::sort(weights);
  return std::accumulate(weights.begin(), weights.end(), 0.0);
}

}  // namespace

void weigh_arcs(Control& control, Graph& graph, const WeightedRows& rows) {
  Adjacency& lists = graph.neighbors;
  control.require_memory(lists.bytes() + 16.0 * lists.arcs() + 8.0 * rows.src.size(), "the weights");
  parallel_for(control, lists.size(), vertex_grain(lists), [&](size_t begin, size_t end, int) {
    for (size_t v = begin; v < end; v++)
      std::sort(&lists.targets[lists.offsets[v]], &lists.targets[lists.offsets[v + 1]]);
  });

  // An edge is known by its arc from the smaller end. `link` holds a row's arc, and then the row before it.
  Buffer<uint64_t> link(rows.src.size()), last_row(lists.arcs());
  parallel_each(control, link.size(), [&](size_t row) {
    const auto vertex = [&](Vertex slot) { return slot == kNoVertex ? slot : rows.vertex_of[slot]; };
    const Vertex u = vertex(rows.src[row]), v = vertex(rows.dst[row]);
    link[row] = std::max(u, v) == kNoVertex ? kNone : find_arc(lists, std::min(u, v), std::max(u, v));
  });
  parallel_each(control, last_row.size(), [&](size_t arc) { last_row[arc] = kNone; });
  Ticker ticker(control);
  for (size_t row = 0; row < link.size(); row++, ticker.tick())
    if (link[row] != kNone) link[row] = std::exchange(last_row[link[row]], row);

  graph.weights = Buffer<double>(lists.arcs());
  std::mutex mutex;
  std::pair<Vertex, Vertex> refused{kNoVertex, kNoVertex};  // the least, whichever thread meets it
  parallel_for(control, lists.size(), vertex_grain(lists), [&](size_t begin, size_t end, int) {
    std::vector<double> weights;
    for (Vertex u = begin; u < end; u++)
      for (uint64_t arc = lists.offsets[u]; arc < lists.offsets[u + 1]; arc++) {
        const Vertex v = lists.targets[arc];
        if (v < u) continue;
        weights.clear();
        for (uint64_t row = last_row[arc]; row != kNone; row = link[row])
          weights.push_back(rows.weights[row]);
        if (std::isfinite(graph.weights[arc] = graph.weights[find_arc(lists, v, u)] = sum_in_order(weights)))
          continue;
        std::lock_guard lock(mutex);
        refused = std::min(refused, {u, v});
      }
  });
  if (refused.first != kNoVertex)
    throw IdRefusal(
        "the weight of the edge between {} and {} is NULL, NaN or infinite. Leave out such rows, or give "
        "them "
        "a weight with coalesce()",
        *graph.ids, {refused.first, refused.second});
}

}  // namespace duckclique

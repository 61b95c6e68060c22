#include "search/bicliques/item_table.hpp"

#include "support/hash.hpp"

namespace duckclique {
namespace {

// Removes, again and again, each vertex with fewer neighbours than the other side of a biclique needs.
// Returns the degrees that are left, with 0 for a vertex that is gone.
std::vector<uint32_t> peeled_degrees(const Adjacency& graph, Vertex sources, uint32_t min_src,
                                     uint32_t min_dst, Ticker& ticker) {
  std::vector<uint32_t> degree(graph.size());
  std::vector<Vertex> removed;
  auto set_degree = [&](Vertex v, uint32_t left) {
    degree[v] = left < (v < sources ? min_dst : min_src) ? 0 : left;
    if (degree[v] == 0) removed.push_back(v);
  };
  for (Vertex v = 0; v < graph.size(); v++) ticker.tick(), set_degree(v, graph.degree(v));
  while (!removed.empty()) {
    const auto neighbors = graph[removed.back()];
    removed.pop_back();
    ticker.tick(neighbors.size());
    for (Vertex w : neighbors)
      if (degree[w]) set_degree(w, degree[w] - 1);
  }
  return degree;
}

}  // namespace

void Lists::transpose(const Lists& other, uint32_t size, Ticker& ticker) {
  // Each start stands one place late, and moves to the start of the next list as its own list fills.
  starts.assign(size + 2, 0);
  for (uint32_t cell : other.cells) ticker.tick(), starts[cell + 2]++;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  cells.resize(other.cells.size());
  for (uint32_t i = 0; i < other.size(); i++) {
    ticker.tick(other[i].size());
    for (uint32_t cell : other[i]) cells[starts[cell + 1]++] = i;
  }
  starts.pop_back();
}

// Items go by rising degree, and those with the same rows stand together. All the lists ascend.
WholeTable::WholeTable(Control& control, const Adjacency& graph, Vertex sources, uint32_t min_src,
                       uint32_t min_dst) {
  control.begin_phase("ordering the vertices");
  constexpr double kBytesPerVertex = 40;  // its lists' starts, its degree, its place and its key for sorting
  control.hold_memory(sizeof(uint32_t) * graph.arcs() + kBytesPerVertex * graph.size(), "the ordered graph");
  Ticker ticker(control);
  const std::vector<uint32_t> degree = peeled_degrees(graph, sources, min_src, min_dst, ticker);

  // The search reads a row once for each of its items, so the rows are the side where that costs less.
  double cost[2] = {};
  for (Vertex v = 0; v < graph.size(); v++) cost[v < sources] += static_cast<double>(degree[v]) * degree[v];
  rows_are_sources = cost[true] <= cost[false];
  min_rows = rows_are_sources ? min_src : min_dst;
  min_items = rows_are_sources ? min_dst : min_src;

  struct Key {
    uint32_t degree, rows_hash;
    Vertex item;
    auto operator<=>(const Key&) const = default;
  };
  std::vector<Key> keys;
  const Vertex most_rows = rows_are_sources ? sources : graph.size() - sources;
  rows.reserve(most_rows);
  keys.reserve(graph.size() - most_rows);
  items.reserve(graph.size() - most_rows);
  size_t cells = 0;
  for (Vertex v = 0; v < graph.size(); v++) {
    ticker.tick(graph.degree(v));
    if (degree[v] == 0) continue;
    if ((v < sources) == rows_are_sources) {
      rows.push_back(v);
      cells += degree[v];
      continue;
    }
    uint64_t hash = 0;
    for (Vertex row : graph[v]) hash += degree[row] ? mix(row + 1) : 0;
    keys.push_back({degree[v], static_cast<uint32_t>(hash), v});
  }
  parallel_sort(control, keys.data(), keys.size());

  std::vector<uint32_t> place(graph.size());
  for (const Key& key : keys) place[key.item] = items.size(), items.push_back(key.item);
  items_of_row.clear(rows.size(), cells);
  for (Vertex row : rows) {
    ticker.tick(graph.degree(row));
    for (Vertex item : graph[row])
      if (degree[item]) items_of_row.cells.push_back(place[item]);
    items_of_row.end_list();
  }
  rows_of_item.transpose(items_of_row, items.size(), ticker);
  items_of_row.transpose(rows_of_item, rows.size(), ticker);
  for (Vertex& target : rows_are_sources ? items : rows) target -= sources;
}

}  // namespace duckclique

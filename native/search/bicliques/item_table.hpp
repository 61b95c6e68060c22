// A two-sided graph as a table: one side's vertices are its rows, and the other's are its items.
#pragma once

#include "graph/adjacency.hpp"

namespace duckclique {

// Lists that are filled again and again, and keep their memory.
struct Lists {
  std::vector<size_t> starts;  // empty until the first `clear` or `transpose`
  std::vector<uint32_t> cells;

  uint32_t size() const { return static_cast<uint32_t>(starts.size() - 1); }
  std::span<const uint32_t> operator[](size_t i) const {
    return {cells.data() + starts[i], starts[i + 1] - starts[i]};
  }
  // Leaves no list, but room for so many lists and cells.
  void clear(size_t most_lists, size_t most_cells) {
    starts.reserve(most_lists + 2);  // `transpose` needs one more than the starts
    starts.assign(1, 0);
    cells.clear();
    cells.reserve(most_cells);
  }
  void end_list() { starts.push_back(cells.size()); }
  // Becomes `size` ascending lists, of which list j has the numbers of the other lists that hold j.
  void transpose(const Lists& other, uint32_t size, Ticker& ticker);
};

struct ItemTable {
  std::vector<Vertex> rows, items;  // vertices, numbered from 0 on each side; the rows ascend
  Lists items_of_row, rows_of_item;
};

// What a search starts from.
struct WholeTable : ItemTable {
  // Vertices [0, sources) of `graph` are one side. Those in no biclique of the least sizes may be left out.
  WholeTable(Control& control, const Adjacency& graph, Vertex sources, uint32_t min_src, uint32_t min_dst);

  bool rows_are_sources;
  uint32_t min_rows, min_items;
};

}  // namespace duckclique

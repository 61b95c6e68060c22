// The maximal bicliques of a two-sided graph.
#pragma once

#include "search/bicliques/item_table.hpp"

namespace duckclique {

class Bicliques {
 public:
  // Both lists ascend. Each side's vertices are numbered from 0.
  using Report = std::function<void(std::span<const Vertex> sources, std::span<const Vertex> targets)>;

  // Vertices [0, sources) of `graph` are one side, and the rest are the other. The bounds are at least 1.
  Bicliques(Control& control, const Adjacency& graph, Vertex sources, uint32_t min_src, uint32_t min_dst)
      : control_(control), table_(control, graph, sources, min_src, min_dst) {}

  // Any number of threads may call this at once. Between them, they report each biclique once.
  void list(Ticker ticker, const Report& report);

 private:
  Control& control_;
  const WholeTable table_;
  std::atomic<size_t> next_item_{0};
};

}  // namespace duckclique

// Builds the bit matrix of one root's neighbourhood: the paper's "adjacency matrix of G[C(e)]", with the
// vertices renamed to consecutive integers. A thread reuses one of these for all its roots.
#pragma once

#include "search/bits/bit_matrix.hpp"
#include "search/roots/roots.hpp"

namespace duckclique {

class Neighborhood {
 public:
  static constexpr int kWhole = -1;

  Neighborhood(Control& control, const Roots& roots);

  // What is left to do: add `need` of the candidates to `held`. Matrix labels are the graph's vertices.
  std::vector<Vertex> held;
  int need = 0;
  BitMatrix matrix;
  std::vector<Word> candidates;

  size_t root = 0;
  int last = kWhole;            // the position that `restrict_to` moved into `held`
  std::vector<Vertex> members;  // the rank at each position

  // Returns false if the root has no clique of k vertices.
  bool load(size_t root, int k);
  // Keeps only the cliques whose last position is `position`.
  bool restrict_to(int position);

  // Whether the root still has to be paired with a last vertex, as Algorithm 1 does.
  bool needs_supporting_edge() const {
    return !roots_.incidence && roots_.local_order == LocalOrder::Rank && last == kWhole;
  }
  // The position of the member with this rank, or -1.
  int position_of(Vertex rank) const { return slot_[rank] - 1; }
  // Writes the row of members among `ranks`.
  void write_row(std::span<const Vertex> ranks, Word* row);
  // Labels each position with itself, for kernels that keep an array by position.
  void label_by_position();

  DC_INLINE void visit(auto search) const { matrix.visit(candidates.data(), search); }

 private:
  void find_community(Edge edge);
  bool fill_out_neighborhood();
  void fill_community(Edge edge);
  void reorder();
  void set_slots(bool present);

  const Roots& roots_;
  Ticker ticker_;
  Buffer<Position> slot_;  // by rank: 1 + position, or 0
  std::optional<TriangleFinder> finder_;
  std::vector<uint8_t> flags_;  // by slot; all 0 between rows
  std::vector<Position> picks_, degrees_;
  std::vector<Vertex> spare_members_;
  BitMatrix spare_matrix_;
};

}  // namespace duckclique

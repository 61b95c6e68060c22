// Finds the swaps of a single clique in the whole graph, where a root's bit matrix does not reach.
#pragma once

#include <optional>
#include <vector>

#include "order/dag.hpp"
#include "search/percolation/effort.hpp"
#include "support/hash.hpp"

namespace duckclique {

using RankedClique = std::vector<Vertex>;  // ranks, ascending; the first is the root

class Swaps {
 public:
  Swaps(Control& control, const Dag& dag);

  bool are_joined(Vertex a, Vertex b) const;

  // The highest vertex that can replace the root by a rise, or kNoVertex.
  Vertex root_replacement(const RankedClique& clique, Effort& effort) const;
  // Makes one rise, of the root if it can. Returns false at a peak.
  bool rise(RankedClique& clique, Effort& effort) const;
  // Makes a random swap, up or down. Returns false if the clique has none.
  bool wander(RankedClique& clique, Random& random, Effort& effort) const;

  static void replace(RankedClique& clique, size_t index, Vertex entering);

 private:
  std::optional<size_t> place_for(const RankedClique& clique, Vertex y, size_t otherwise) const;

  const Adjacency& later_;
  Adjacency earlier_;  // each list ascends
  // Most tests of an edge are among the highest ranks, which therefore have rows of bits.
  Vertex top_from_;
  size_t top_words_;
  Buffer<uint64_t> top_;
};

}  // namespace duckclique

// Exactly uniform samples of the k-cliques, with replacement.
#pragma once

#include "search/roots/schedule.hpp"
#include "support/counts.hpp"

namespace duckclique {

class Sampler {
 public:
  Sampler(Control& control, const Roots& roots, uint64_t seed);

  bool has_cliques() const { return !before_.is_zero(roots_.size()); }
  // Draws first to first + count - 1, as rows of k ascending vertices. A draw depends only on the graph, the
  // seed and its number.
  Buffer<Vertex> draw(uint64_t first, size_t count);

 private:
  Control& control_;
  const Roots& roots_;
  const uint64_t seed_;
  const Binomials choose_;
  Counts before_;  // the number of cliques under earlier roots
};

}  // namespace duckclique

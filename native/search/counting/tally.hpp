// Where the leaves of a pivot tree are added up.
#pragma once

#include <map>

#include "support/counts.hpp"

namespace duckclique {

// Counts the leaves of each shape in machine words; big integers come in only once, at the end.
class LeafTally {
 public:
  LeafTally(int largest_optional, int max_k, int limbs)
      : width_(max_k + 1), limbs_(limbs), times_(Buffer<uint64_t>::zeros((largest_optional + 1) * width_)) {}

  int limbs() const { return limbs_; }

  DC_INLINE void add(int held, int optional, uint64_t times) {
    if ((times_[optional * width_ + held] += times) < times) [[unlikely]]
      wide_row(optional).add_small(held, 1, 1);
  }
  void add_wide(int held, int optional, const Limb* times) { wide_row(optional).add(held, times); }

  void absorb(const LeafTally& other);
  // The number of cliques of each size from 0 to max_k.
  Counts total(Control& control) const;
  // The same for one size, roughly and cheaply, for progress reports.
  double approximate_total(int k) const;

 private:
  Counts& wide_row(int optional);

  size_t width_;
  int limbs_;
  Buffer<uint64_t> times_;      // by optional, then held
  std::map<int, Counts> wide_;  // what does not fit there
};

// Keeps a running total of the cliques of one size, in the width of its binomials.
class RunningTally {
 public:
  RunningTally(const Binomials& choose, int k) : sum(1, choose.limbs()), choose_(choose), k_(k) {}

  Counts sum;

  int limbs() const { return sum.limbs(); }

  DC_INLINE void add(int held, int optional, uint64_t times) {
    sum.add_product(0, choose_(optional, k_ - held), times);
  }
  void add_wide(int held, int optional, const Limb* times) {
    add_limb_product(sum[0], limbs(), choose_(optional, k_ - held), times, limbs());
  }

 private:
  const Binomials& choose_;
  int k_;
};

}  // namespace duckclique

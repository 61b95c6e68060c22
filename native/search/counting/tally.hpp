// Where the leaves of a pivot tree are added up.
#pragma once

#include <limits>
#include <map>
#include <tuple>

#include "support/counts.hpp"

namespace duckclique {

// Counts the leaves of each shape in machine words; big integers come in only once, at the end.
class LeafTally {
 public:
  static constexpr int kMostPairs = std::numeric_limits<int>::max();

  LeafTally(int largest_optional, int max_k)
      : width_(max_k + 1), times_(Buffer<uint64_t>::zeros((largest_optional + 1) * width_)) {}

  DC_INLINE void add(int held, int optional, uint64_t times) {
    const size_t cell = optional * width_ + held;
    if ((times_[cell] += times) < times) [[unlikely]]
      carries_[cell]++;
  }
  // A leaf that may also take either vertex, or neither, from each of `pairs` pairs.
  void add_pairs(int held, int optional, int pairs);

  void absorb(const LeafTally& other);
  // The number of cliques of each size from 0 to max_k.
  Counts total(Control& control, int limbs) const;
  // The same for one size, roughly and cheaply, for progress reports.
  double approximate_total(int k) const;

 private:
  size_t width_;
  Buffer<uint64_t> times_;
  std::map<size_t, uint64_t> carries_;
  std::map<std::tuple<int, int, int>, uint64_t> many_pairs_;  // by optional, held, pairs
};

// Keeps a running total of the cliques of one size, in the width of its binomials.
class RunningTally {
 public:
  static constexpr int kMostPairs = 60;  // C(60, j) fits a word

  RunningTally(const Binomials& choose, int k) : sum(1, choose.limbs()), choose_(choose), k_(k) {}

  Counts sum;

  DC_INLINE void add(int held, int optional, uint64_t times) {
    sum.add_product(0, choose_(optional, k_ - held), times);
  }
  void add_pairs(int held, int optional, int pairs);

 private:
  const Binomials& choose_;
  int k_;
};

}  // namespace duckclique

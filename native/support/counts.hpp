// Exact counts of any size: arrays of unsigned integers that share one width, chosen from an upper bound.
// Arithmetic is modulo 2^(64 * limbs), so a sum may pass through negative or oversized values on its way
// and is still exact if the final value fits.
#pragma once

#include <cstdint>
#include <string>

#include "support/buffer.hpp"
#include "support/compiler.hpp"
#include "support/control.hpp"
#include "support/limbs.hpp"

namespace duckclique {

// The width that holds any value up to 2^bits.
inline int limbs_for(double bits) { return static_cast<int>(bits + 0.01) / 64 + 1; }

// An upper bound on log2 C(n, j) over all j <= k.
double binomial_bits(int64_t n, int64_t k);

class Counts {
 public:
  Counts() = default;
  Counts(size_t size, int limbs) : limbs_(limbs), cells_(Buffer<Limb>::zeros(size * limbs)) {}

  int limbs() const { return limbs_; }
  size_t size() const { return cells_.size() / limbs_; }
  Limb* operator[](size_t i) { return cells_.data() + i * limbs_; }
  const Limb* operator[](size_t i) const { return cells_.data() + i * limbs_; }

  DC_INLINE void add(size_t i, const Limb* amount) {
    if (limbs_ == 1)
      cells_[i] += *amount;
    else
      add_wide(i, amount);
  }
  DC_INLINE void subtract(size_t i, const Limb* amount) {
    if (limbs_ == 1)
      cells_[i] -= *amount;
    else
      subtract_wide(i, amount);
  }
  DC_INLINE void add_small(size_t i, uint64_t amount, int first_limb = 0) {
    Limb* cell = (*this)[i];
    for (int limb = first_limb; limb < limbs_ && (cell[limb] += amount) < amount; limb++) amount = 1;
  }
  DC_INLINE void add_product(size_t i, const Limb* amount, uint64_t factor) {
    if (limbs_ == 1)
      cells_[i] += *amount * factor;
    else
      add_product_wide(i, amount, factor);
  }
  // Safe beside other threads' calls: each carry is added by whoever caused it.
  void add_atomically(size_t i, const Limb* amount);
  void clear(size_t i);

  bool is_zero(size_t i) const;
  bool is_below(size_t i, const Limb* other) const;
  int bit_width(size_t i) const;
  double to_double(size_t i) const;
  std::string to_decimal(size_t i) const;

 private:
  void add_wide(size_t i, const Limb* amount);
  void subtract_wide(size_t i, const Limb* amount);
  void add_product_wide(size_t i, const Limb* amount, uint64_t factor);

  int limbs_ = 1;
  Buffer<Limb> cells_;
};

// Pascal's triangle up to C(largest_n, largest_k), in a given width.
class Binomials {
 public:
  Binomials(Control& control, int largest_n, int largest_k, int limbs);

  int limbs() const { return table_.limbs(); }
  const Limb* operator()(int n, int k) const { return table_[static_cast<size_t>(n) * width_ + k]; }

 private:
  size_t width_;
  Counts table_;
};

}  // namespace duckclique

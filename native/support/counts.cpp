#include "support/counts.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "support/parallel.hpp"

namespace duckclique {
namespace {

constexpr uint64_t kLowHalf = 0xffffffff;

}  // namespace

double binomial_bits(int64_t n, int64_t k) {
  double bits = 0;
  for (int64_t j = 0; j < std::min(k, n / 2); j++) bits += std::log2(static_cast<double>(n - j) / (j + 1));
  return bits;
}

void Counts::add_wide(size_t i, const Limb* amount) { add_limbs((*this)[i], limbs_, amount, limbs_); }

void Counts::subtract_wide(size_t i, const Limb* amount) {
  Limb *cell = (*this)[i], borrow = 0;
  for (int limb = 0; limb < limbs_; limb++) {
    const Limb taken = amount[limb] + borrow;
    borrow = (taken < borrow) + (cell[limb] < taken);
    cell[limb] -= taken;
  }
}

void Counts::add_product_wide(size_t i, const Limb* amount, uint64_t factor) {
  add_limb_product((*this)[i], limbs_, amount, &factor, 1);
}

void Counts::add_atomically(size_t i, const Limb* amount) {
  Limb *cell = (*this)[i], carry = 0;
  for (int limb = 0; limb < limbs_; limb++) {
    const Limb addend = amount[limb] + carry;
    carry = addend < carry;
    if (addend) carry = atomic_add(cell[limb], addend) + addend < addend;
  }
}

void Counts::clear(size_t i) { std::fill_n((*this)[i], limbs_, 0); }

bool Counts::is_zero(size_t i) const { return bit_width(i) == 0; }

bool Counts::is_below(size_t i, const Limb* other) const {
  int limb = limbs_ - 1;
  while (limb > 0 && (*this)[i][limb] == other[limb]) limb--;
  return (*this)[i][limb] < other[limb];
}

int Counts::bit_width(size_t i) const {
  int limb = limbs_ - 1;
  while (limb > 0 && !(*this)[i][limb]) limb--;
  return 64 * limb + static_cast<int>(std::bit_width((*this)[i][limb]));
}

double Counts::to_double(size_t i) const {
  double value = 0;
  for (int limb = limbs_; limb--;) value = value * 0x1p64 + static_cast<double>((*this)[i][limb]);
  return value;
}

std::string Counts::to_decimal(size_t i) const {
  if (bit_width(i) <= 64) return std::to_string((*this)[i][0]);
  constexpr uint64_t kNineDigits = 1'000'000'000;
  std::vector<Limb> rest((*this)[i], (*this)[i] + limbs_);
  std::string reversed;
  while (!rest.empty()) {
    uint64_t remainder = 0;
    for (size_t limb = rest.size(); limb--;) {
      const uint64_t high = remainder << 32 | rest[limb] >> 32;
      const uint64_t low = high % kNineDigits << 32 | (rest[limb] & kLowHalf);
      rest[limb] = high / kNineDigits << 32 | low / kNineDigits;
      remainder = low % kNineDigits;
    }
    for (int digit = 0; digit < 9; digit++, remainder /= 10)
      reversed += static_cast<char>('0' + remainder % 10);
    while (!rest.empty() && !rest.back()) rest.pop_back();
  }
  reversed.erase(reversed.find_last_not_of('0') + 1);
  return {reversed.rbegin(), reversed.rend()};
}

Binomials::Binomials(Control& control, int largest_n, int largest_k, int limbs) : width_(largest_k + 1) {
  control.require_memory(8.0 * (largest_n + 1) * width_ * limbs, "the table of binomials");
  table_ = Counts((largest_n + 1) * width_, limbs);
  for (int n = 0; n <= largest_n; n++) {
    control.checkpoint();
    table_.add_small(n * width_, 1);
    for (int k = 1; k <= std::min(n, largest_k); k++) {
      table_.add(n * width_ + k, (*this)(n - 1, k - 1));
      table_.add(n * width_ + k, (*this)(n - 1, k));
    }
  }
}

}  // namespace duckclique

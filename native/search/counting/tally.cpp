#include "search/counting/tally.hpp"

#include <algorithm>

namespace duckclique {

Counts& LeafTally::wide_row(int optional) {
  return wide_.try_emplace(optional, width_, limbs_).first->second;
}

void LeafTally::absorb(const LeafTally& other) {
  for (size_t cell = 0; cell < times_.size(); cell++)
    if (other.times_[cell]) add(cell % width_, cell / width_, other.times_[cell]);
  for (const auto& [optional, row] : other.wide_)
    for (size_t held = 0; held < width_; held++) add_wide(held, optional, row[held]);
}

// The answer is the polynomial Σ times · x^held · (1 + x)^optional, by Horner's rule.
Counts LeafTally::total(Control& control) const {
  Counts sum(width_, limbs_);
  for (size_t optional = times_.size() / width_; optional--;) {
    control.checkpoint();
    for (size_t k = width_ - 1; k > 0; k--) sum.add(k, sum[k - 1]);
    for (size_t held = 0; held < width_; held++) sum.add_small(held, times_[optional * width_ + held]);
    if (const auto row = wide_.find(optional); row != wide_.end())
      for (size_t held = 0; held < width_; held++) sum.add(held, row->second[held]);
  }
  return sum;
}

double LeafTally::approximate_total(int k) const {
  double sum = 0;
  for (size_t optional = 0; optional < times_.size() / width_; optional++) {
    double ways = 1;
    for (size_t j = 0; j <= std::min<size_t>(k, optional); j++) {
      if (const uint64_t times = times_[optional * width_ + k - j]) sum += ways * static_cast<double>(times);
      ways = ways * static_cast<double>(optional - j) / static_cast<double>(j + 1);
    }
  }
  return sum;
}

}  // namespace duckclique

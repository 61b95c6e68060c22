// A sum of doubles that is rounded only once, so that it does not depend on the order of its terms.
//
// The running sum is kept without error, as a few doubles whose bits do not overlap. The method is Shewchuk's
// ("Adaptive Precision Floating-Point Arithmetic"). A sum that overflows on the way is not finite.
#pragma once

#include <cmath>
#include <vector>

namespace duckclique {

class ExactSum {
 public:
  void clear() { parts_.clear(); }

  void add(double term) {
    size_t kept = 0;
    for (const double part : parts_) {
      const auto [sum, error] = split_sum(term, part);
      if (error != 0 && std::isfinite(sum)) parts_[kept++] = error;
      term = sum;
    }
    parts_.resize(kept);
    parts_.push_back(term);
  }

  // The nearest double, and the even one of two that are equally near.
  double value() const {
    double total = 0;
    for (size_t i = parts_.size(); i-- > 0;) {
      const auto [sum, error] = split_sum(total, parts_[i]);
      total = sum;
      if (error == 0) continue;
      // The smaller parts matter only if this step fell exactly halfway between two doubles.
      const double other = sum + 2 * error;
      const bool is_past_halfway = i > 0 && other - sum == 2 * error && (error < 0) == (parts_[i - 1] < 0);
      return is_past_halfway ? other : sum;
    }
    return total;
  }

 private:
  struct Split {
    double sum, error;
  };
  // The rounded sum, and what the rounding lost.
  static Split split_sum(double a, double b) {
    const double sum = a + b;
    return {sum, std::abs(a) < std::abs(b) ? a - (sum - b) : b - (sum - a)};
  }

  std::vector<double> parts_;  // by ascending magnitude
};

}  // namespace duckclique

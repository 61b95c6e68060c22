// The arithmetic of the two scores. The search bounds scores in "levels", which combine without rounding.
//
// `ceiling` of the combined levels of some edges is never below their `exact` score, and for equal weights it
// is that very score. The second promise lets the tie rule cut a search where no bound on the score can.
#pragma once

#include <bit>
#include <limits>
#include <span>

#include "support/control.hpp"
#include "support/exact_sum.hpp"

namespace duckclique {

// A minimum never rounds, so a level is the weight itself.
struct MinScore {
  using Level = double;
  static constexpr Level kEmpty = std::numeric_limits<Level>::infinity(), kAbsent = -kEmpty;

  static Level level(double weight) { return weight; }
  static Level combine(Level a, Level b) { return std::min(a, b); }
  // What one end of some edges may claim of them, such that the claims of both ends combine to the whole.
  static Level share(Level edges) { return edges; }
  // A candidate is worth no more than the clique that it joins. Candidates that tie are tried by their ids.
  static Level capped(Level candidate, Level held) { return std::min(candidate, held); }
  // No edge with a lower level is in a clique of this score.
  static Level lightest_for(double score) { return std::max(score, std::numeric_limits<Level>::lowest()); }
  static double ceiling(Level level) { return level; }
  static double exact(std::span<const double> weights) { return std::ranges::min(weights) + 0.0; }  // not -0
};

// A level is a weight in fixed point, rounded up to an even number of units, so that it can be halved. The
// unit is the least for which no clique's sum overflows. That leaves about 58 bits for the largest weight, so
// a bound is seldom above the score of a clique that attains it.
class SumScore {
 public:
  using Level = int64_t;
  static constexpr Level kEmpty = 0, kAbsent = std::numeric_limits<Level>::min();

  SumScore(double lightest, double heaviest, uint64_t edges) : most_(heaviest * static_cast<double>(edges)) {
    const double magnitude = std::max(-lightest, heaviest);
    if (!std::isfinite(2 * magnitude * static_cast<double>(edges)))
      throw Refusal("the weights are so large that a clique's sum could overflow a DOUBLE. Scale them down");
    constexpr int kLevelBits = 62, kLeastExponent = -1074;  // the latter is that of the least double
    int exponent;
    std::frexp(magnitude, &exponent);
    unit_ = std::ldexp(1, std::max<int>(exponent + std::bit_width(edges) - kLevelBits, kLeastExponent));
  }

  Level level(double weight) const {
    const auto pairs = static_cast<Level>(std::ceil(weight / (2 * unit_)));
    return 2 * (pairs == 0 && weight > 0 ? 1 : pairs);  // the division may underflow
  }
  static Level combine(Level a, Level b) { return a + b; }
  static Level share(Level edges) { return edges / 2; }
  static Level capped(Level candidate, Level) { return candidate; }
  static Level lightest_for(double) { return kAbsent + 1; }
  // Each of the two is a true bound rounded once, as a score is, and rounding keeps the order.
  double ceiling(Level level) const { return std::min(static_cast<double>(level) * unit_, most_); }
  double exact(std::span<const double> weights) {
    sum_.clear();
    for (double weight : weights) sum_.add(weight);
    return sum_.value();
  }

 private:
  double most_, unit_;
  ExactSum sum_;
};

}  // namespace duckclique

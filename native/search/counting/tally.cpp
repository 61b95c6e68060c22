#include "search/counting/tally.hpp"

#include <algorithm>

namespace duckclique {
namespace {

// A pair is an optional vertex or else a held one, so t pairs are C(t, j) leaves with j more held.
void expand_pairs(auto& tally, int held, int optional, int pairs, int max_k) {
  uint64_t ways = 1;
  for (int j = 0; j <= pairs && held + j <= max_k; j++) {
    tally.add(held + j, optional + pairs - j, ways);
    ways = ways * (pairs - j) / (j + 1);
  }
}

// Multiplies a polynomial by 1 + factor x, in place.
void multiply(Counts& polynomial, uint64_t factor) {
  for (size_t k = polynomial.size() - 1; k > 0; k--) polynomial.add_product(k, polynomial[k - 1], factor);
}

}  // namespace

void LeafTally::add_pairs(int held, int optional, int pairs) {
  if (pairs <= RunningTally::kMostPairs)
    expand_pairs(*this, held, optional, pairs, static_cast<int>(width_) - 1);
  else
    many_pairs_[{optional, held, pairs}]++;
}

void RunningTally::add_pairs(int held, int optional, int pairs) {
  expand_pairs(*this, held, optional, pairs, k_);
}

void LeafTally::absorb(const LeafTally& other) {
  for (size_t cell = 0; cell < times_.size(); cell++)
    if (other.times_[cell]) add(cell % width_, cell / width_, other.times_[cell]);
  for (auto [cell, carry] : other.carries_) carries_[cell] += carry;
  for (auto [shape, times] : other.many_pairs_) many_pairs_[shape] += times;
}

// The answer is the polynomial Σ times · x^held · (1 + x)^optional · (1 + 2x)^pairs, by Horner's rule.
Counts LeafTally::total(Control& control, int limbs) const {
  Counts sum(width_, limbs);
  auto paired = many_pairs_.rbegin();
  for (size_t optional = times_.size() / width_; optional--;) {
    control.checkpoint();
    multiply(sum, 1);
    for (size_t held = 0; held < width_; held++) sum.add_small(held, times_[optional * width_ + held]);
    for (auto carry = carries_.lower_bound(optional * width_);
         carry != carries_.end() && carry->first / width_ == optional; ++carry)
      sum.add_small(carry->first % width_, carry->second, 1);
    for (; paired != many_pairs_.rend() && std::cmp_equal(std::get<0>(paired->first), optional); ++paired) {
      Counts term(width_, limbs);
      term.add_small(std::get<1>(paired->first), paired->second);
      for (int i = 0; i < std::get<2>(paired->first); i++) control.checkpoint(), multiply(term, 2);
      for (size_t k = 0; k < width_; k++) sum.add(k, term[k]);
    }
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

// A set of a neighbourhood's vertices, as bits. Widths of 1, 2 and 4 words live in registers; the width
// kWide stands for any number of words, known at run time.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "support/compiler.hpp"

namespace duckclique {

using Word = uint64_t;
constexpr int kWide = 0;

template <int Words>
class VertexSet {
 public:
  // The empty set.
  explicit VertexSet([[maybe_unused]] int words) {
    if constexpr (Words == kWide) word_.resize(words);
  }
  VertexSet(const Word* row, int words) : VertexSet(words) {
    for (int i = 0; i < this->words(); i++) word_[i] = row[i];
  }
  static VertexSet first(int size, int words) {
    VertexSet set(words);
    for (int i = 0; i < set.words(); i++) set.word_[i] = low_bits(size - 64 * i);
    return set;
  }

  DC_INLINE int words() const { return static_cast<int>(word_.size()); }
  DC_INLINE Word word(int i) const { return word_[i]; }
  DC_INLINE const Word* data() const { return word_.data(); }

  DC_INLINE int size() const {
    int count = 0;
    for (Word word : word_) count += std::popcount(word);
    return count;
  }
  DC_INLINE bool empty() const {
    Word any = 0;
    for (Word word : word_) any |= word;
    return !any;
  }
  DC_INLINE int count_in(const Word* row) const {
    int count = 0;
    for (int i = 0; i < words(); i++) count += std::popcount(word_[i] & row[i]);
    return count;
  }
  DC_INLINE bool contains(int v) const { return word_[index(v)] >> (v & 63) & 1; }

  DC_INLINE void add(int v, bool condition = true) { word_[index(v)] |= Word{condition} << (v & 63); }
  DC_INLINE void remove(int v, bool condition = true) { word_[index(v)] &= ~(Word{condition} << (v & 63)); }

  DC_INLINE VertexSet& operator&=(const Word* row) {
    for (int i = 0; i < words(); i++) word_[i] &= row[i];
    return *this;
  }
  DC_INLINE VertexSet& operator|=(const Word* row) {
    for (int i = 0; i < words(); i++) word_[i] |= row[i];
    return *this;
  }
  DC_INLINE VertexSet& operator-=(const Word* row) {
    for (int i = 0; i < words(); i++) word_[i] &= ~row[i];
    return *this;
  }
  DC_INLINE friend VertexSet operator&(VertexSet set, const Word* row) { return std::move(set &= row); }
  DC_INLINE friend VertexSet operator-(VertexSet set, const Word* row) { return std::move(set -= row); }
  // The members before v.
  DC_INLINE VertexSet below(int v) const {
    VertexSet set = *this;
    for (int i = 0; i < words(); i++) set.word_[i] &= low_bits(v - 64 * i);
    return set;
  }

  // The set must not be empty.
  DC_INLINE int pop_first() {
    for (int i = 0;; i++)
      if (i == words() - 1 || word_[i]) {
        const int bit = std::countr_zero(word_[i]);
        word_[i] &= word_[i] - 1;
        return 64 * i + bit;
      }
  }
  DC_INLINE int pop_last() {
    for (int i = words() - 1;; i--)
      if (i == 0 || word_[i]) {
        const int bit = (std::countl_zero(word_[i]) ^ 63) & 63;
        word_[i] ^= Word{1} << bit;
        return 64 * i + bit;
      }
  }

  // In ascending order. `visit` may remove the vertex that it is given.
  DC_INLINE void each(auto visit) const {
    for (int i = 0; i < words(); i++)
      for (Word word = word_[i]; word; word &= word - 1) visit(64 * i + std::countr_zero(word));
  }

 private:
  DC_INLINE static int index(int v) { return Words == 1 ? 0 : v >> 6; }
  DC_INLINE static Word low_bits(int count) {
    return count >= 64 ? ~Word{0} : (Word{1} << std::max(count, 0)) - 1;
  }

  std::conditional_t<Words == kWide, std::vector<Word>, std::array<Word, Words>> word_{};
};

}  // namespace duckclique

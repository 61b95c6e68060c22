// The classes of a colouring, laid out so that a set can be compared with four of them at a time.
#pragma once

#include "search/maximum/matrices.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace duckclique::maximum {

template <int Words>
class ColorClasses {
 public:
  using Set = VertexSet<Words>;

  // Of 64 classes, as bits: those that share no vertex with some set, and those that share at most one.
  struct Scarce {
    Word none = 0, at_most_one = 0;
  };

  // Takes `count` greedy classes out of `left`, or fewer if that leaves nothing.
  void color(MatrixView<Words> graph, Set& left, int count) {
    words_ = graph.words();
    if (std::ssize(classes_) < count) classes_.resize(count, left);
    if (std::ssize(lanes_) < (count + kLanes) * words()) lanes_.resize((count + kLanes) * words());
    for (count_ = 0; count_ < count && !left.empty(); count_++) {
      find_color(graph, left, classes_[count_]);
      left -= classes_[count_].data();
      for (int i = 0; i < words(); i++) lanes_[lane(count_, i)] = classes_[count_].word(i);
    }
  }

  int size() const { return count_; }
  const Set& operator[](int c) const { return classes_[c]; }

  // Compares `set` with the classes from 64 * block on. Bits past the last class mean nothing.
  DC_INLINE Scarce scarce(int block, const Word* set) const {
    Scarce found;
    const Word* lanes = &lanes_[lane(64 * block, 0)];
    for (int c = 0, end = std::min(64, count_ - 64 * block); c < end;
         c += kLanes, lanes += kLanes * words()) {
      // A class shares several vertices if two of its words have the same bit, or their union has two bits.
#ifdef __AVX2__
      const __m256i zero = _mm256_setzero_si256();
      __m256i any = zero, several = zero;
      for (int i = 0; i < words(); i++) {
        const __m256i shared =
            _mm256_and_si256(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(lanes + kLanes * i)),
                             _mm256_set1_epi64x(static_cast<int64_t>(set[i])));
        several = _mm256_or_si256(several, _mm256_and_si256(any, shared));
        any = _mm256_or_si256(any, shared);
      }
      several =
          _mm256_or_si256(several, _mm256_and_si256(any, _mm256_add_epi64(any, _mm256_set1_epi64x(-1))));
      auto zeros = [&](__m256i x) -> Word {
        return _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(x, zero)));
      };
      found.none |= zeros(any) << c;
      found.at_most_one |= zeros(several) << c;
#else
      for (int j = 0; j < kLanes; j++) {
        Word any = 0, several = 0;
        for (int i = 0; i < words(); i++) {
          const Word shared = lanes[kLanes * i + j] & set[i];
          several |= any & shared;
          any |= shared;
        }
        found.none |= Word{!any} << (c + j);
        found.at_most_one |= Word{!(several | (any & (any - 1)))} << (c + j);
      }
#endif
    }
    return found;
  }

 private:
  static constexpr int kLanes = 4;

  DC_INLINE int words() const { return Words == kWide ? words_ : Words; }
  DC_INLINE size_t lane(size_t c, int word) const {
    return (c / kLanes * words() + word) * kLanes + c % kLanes;
  }

  int count_ = 0, words_ = 0;
  std::vector<Set> classes_;
  std::vector<Word> lanes_;  // the same bits, with each word of four classes side by side
};

}  // namespace duckclique::maximum

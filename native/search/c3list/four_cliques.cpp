#include "search/c3list/four_cliques.hpp"

#include <cstring>

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace duckclique {
namespace {

constexpr int kBlockBytes = 32;  // one AVX2 vector

// The pairs (a, b) with a < b lie in a string by b, then by a. Each b starts on a byte, so that its row can
// be stored without shifts. The string of vertex v has the rows before v, and is padded with zeros to whole
// blocks.
template <int Vertices>
struct StringLayout {
  uint32_t row_start[Vertices + 1] = {}, string_start[Vertices + 1] = {};

  constexpr StringLayout() {
    for (int v = 0; v < Vertices; v++) {
      row_start[v + 1] = row_start[v] + (v + 7) / 8;
      string_start[v + 1] = string_start[v] + (row_start[v] + kBlockBytes - 1) / kBlockBytes * kBlockBytes;
    }
  }
};

// The number of bits that the first `bytes` of `string` share with each of the others.
#ifdef __AVX2__
DC_INLINE uint64_t count_shared_bits(const uint8_t* string, size_t bytes,
                                     std::span<const uint8_t* const> others) {
  // A byte shuffle looks up the population counts of 32 half bytes at once. Byte sums hold 31 rounds of 8.
  constexpr size_t kRoundsInBytes = 31;
  const __m256i counts =
      _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  const __m256i half = _mm256_set1_epi8(0x0f), zero = _mm256_setzero_si256();
  auto load = [](const uint8_t* at) { return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at)); };
  __m256i total = zero;
  for (size_t first = 0; first < others.size(); first += kRoundsInBytes)
    for (size_t at = 0; at < bytes; at += kBlockBytes) {
      const __m256i low = _mm256_and_si256(load(string + at), half);
      const __m256i high = _mm256_and_si256(_mm256_srli_epi16(load(string + at), 4), half);
      __m256i sums = zero;
      for (const uint8_t* other : others.subspan(first, std::min(kRoundsInBytes, others.size() - first))) {
        const __m256i bits = load(other + at);
        sums = _mm256_add_epi8(
            sums,
            _mm256_add_epi8(_mm256_shuffle_epi8(counts, _mm256_and_si256(bits, low)),
                            _mm256_shuffle_epi8(counts, _mm256_and_si256(_mm256_srli_epi16(bits, 4), high))));
      }
      total = _mm256_add_epi64(total, _mm256_sad_epu8(sums, zero));
    }
  const __m128i halves = _mm_add_epi64(_mm256_castsi256_si128(total), _mm256_extracti128_si256(total, 1));
  return _mm_cvtsi128_si64(halves) + _mm_extract_epi64(halves, 1);
}
#else
DC_INLINE uint64_t count_shared_bits(const uint8_t* string, size_t bytes,
                                     std::span<const uint8_t* const> others) {
  uint64_t total = 0;
  for (size_t at = 0; at < bytes; at += sizeof(Word))
    for (const uint8_t* other : others) {
      Word ours, theirs;
      std::memcpy(&ours, string + at, sizeof ours);
      std::memcpy(&theirs, other + at, sizeof theirs);
      total += std::popcount(ours & theirs);
    }
  return total;
}
#endif

}  // namespace

uint64_t FourCliqueCounter::count_picked(int size) {
  const int words = words_for(size);
  return words == 1   ? count_in_width<1>(size)
         : words == 2 ? count_in_width<2>(size)
                      : count_in_width<4>(size);
}

template <int Words>
uint64_t FourCliqueCounter::count_in_width(int size) {
  static_assert(std::endian::native == std::endian::little);
  static constexpr StringLayout<kMostVertices> kLayout;
  const size_t bytes = kLayout.string_start[size];
  if (strings_.size() < bytes + 2 * kBlockBytes) strings_.resize(bytes + 2 * kBlockBytes);
  // Aligned, so that no block straddles two cache lines.
  uint8_t* const strings = strings_.data() + (0 - reinterpret_cast<uintptr_t>(strings_.data())) % kBlockBytes;
  std::memset(strings, 0, bytes);

  // A row is stored in whole words, whose zeros the following rows overwrite.
  const MatrixView<Words> graph{rows_, nullptr, Words};
  std::array<Word, Words> earlier[64 * Words];
  for (int v = 0; v < size; v++) {
    const VertexSet<Words> neighbors = VertexSet<Words>(graph[v], Words).below(v);
    std::copy_n(neighbors.data(), Words, earlier[v].data());
    neighbors.each([&, string = strings + kLayout.string_start[v]](int b) {
      std::memcpy(string + kLayout.row_start[b], (neighbors & earlier[b].data()).data(),
                  Words * sizeof(Word));
    });
  }

  uint64_t cliques = 0;
  for (int u = 2; u < size - 1; u++) {
    const uint8_t* later[64 * Words];
    size_t count = 0;
    (VertexSet<Words>(graph[u], Words) - earlier[u].data()).each([&](int v) {
      later[count++] = strings + kLayout.string_start[v];
    });
    cliques += count_shared_bits(strings + kLayout.string_start[u], kLayout.row_start[u], {later, count});
  }
  return cliques;
}

}  // namespace duckclique

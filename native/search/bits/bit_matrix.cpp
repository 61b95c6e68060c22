#include "search/bits/bit_matrix.hpp"

#include <cstring>

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace duckclique {
namespace {

// Swaps the off-diagonal quarters of every 2 Half x 2 Half tile in the first `Size` rows.
template <int Half, int Size>
DC_INLINE void swap_quarters(Word* block) {
  constexpr Word kMask = ~Word{0} / ((Word{1} << Half) + 1);
  for (int tile = 0; tile < Size; tile += 2 * Half)
    for (int i = tile; i < tile + Half; i++) {
      const Word difference = (block[i] >> Half ^ block[i + Half]) & kMask;
      block[i] ^= difference << Half;
      block[i + Half] ^= difference;
    }
  if constexpr (Half > 1) swap_quarters<Half / 2, Size>(block);
}

template <int Size>
void mirror_block(BitMatrix& matrix, int row_block, int column_block) {
  const int rows = std::min(Size, matrix.size() - 64 * row_block);
  const int columns = std::min(Size, matrix.size() - 64 * column_block);
  Word block[Size] = {};
  for (int i = 0; i < rows; i++) block[i] = matrix[64 * row_block + i][column_block];
  swap_quarters<Size / 2, Size>(block);
  for (int i = 0; i < columns; i++) matrix[64 * column_block + i][row_block] |= block[i];
}

}  // namespace

void BitMatrix::resize(int size) {
  size_ = size;
  words_ = words_for(size);
  const size_t positions = 64 * words_ + 1;
  if (labels.size() < positions) labels.resize(positions);
  if (rows_.size() < positions * words_) rows_.resize(positions * words_);
}

void BitMatrix::mirror() {
  if (size_ <= 8) return mirror_block<8>(*this, 0, 0);
  if (size_ <= 16) return mirror_block<16>(*this, 0, 0);
  if (size_ <= 32) return mirror_block<32>(*this, 0, 0);
  for (int row_block = 0; 64 * row_block < size_; row_block++)
    for (int column_block = row_block; 64 * column_block < size_; column_block++)
      mirror_block<64>(*this, row_block, column_block);
}

#ifdef __AVX2__
// A byte shuffle fetches 32 picked columns at once from 128 columns of a row. (PEXT would do too, but takes
// hundreds of cycles on older AMD processors, and cannot reorder.)
void pick_submatrix(const Word* rows, int words, std::span<const Position> picks, Word* out, int out_words) {
  std::fill_n(out, picks.size() * out_words, 0);
  for (size_t first = 0; first < picks.size(); first += 32) {
    const auto group = picks.subspan(first, std::min<size_t>(32, picks.size() - first));
    const auto [least, greatest] =
        words <= 2 ? std::ranges::minmax_result<Position>{} : std::ranges::minmax(group);
    for (int stretch = least / 128; stretch <= greatest / 128; stretch++) {
      alignas(32) uint8_t byte_of[32] = {}, bit_of[32] = {};
      int any = 0;
      for (size_t i = 0; i < group.size(); i++) {
        byte_of[i] = group[i] / 8 % 16;
        any |= bit_of[i] = (group[i] / 128 == stretch) << group[i] % 8;
      }
      if (!any) continue;
      const __m256i bytes = _mm256_load_si256(reinterpret_cast<__m256i*>(byte_of));
      const __m256i bits = _mm256_load_si256(reinterpret_cast<__m256i*>(bit_of));
      Word* to = out + first / 64;
      for (const Position pick : picks) {
        const auto* from = reinterpret_cast<const __m128i*>(rows + size_t{pick} * words + 2 * stretch);
        const __m256i fetched =
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128(from)), bytes);
        const uint32_t absent =
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(fetched, bits), _mm256_setzero_si256()));
        *to |= Word{~absent} << first % 64;
        to += out_words;
      }
    }
  }
}
#else
void pick_submatrix(const Word* rows, int words, std::span<const Position> picks, Word* out, int out_words) {
  std::fill_n(out, picks.size() * out_words, 0);
  for (const Position pick : picks) {
    const Word* row = rows + size_t{pick} * words;
    for (size_t first = 0; first < picks.size(); first += 64) {
      Word word = 0;
      for (size_t i = std::min(picks.size(), first + 64); i-- > first;)
        word = word << 1 | (row[picks[i] / 64] >> picks[i] % 64 & 1);
      out[first / 64] = word;
    }
    out += out_words;
  }
}
#endif

}  // namespace duckclique

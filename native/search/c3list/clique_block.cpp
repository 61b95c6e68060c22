#include "search/c3list/clique_block.hpp"

namespace duckclique {
namespace {

// Batcher's odd-even merge sort: calls compare(low, high) in order.
constexpr void sorting_network(int size, auto compare) {
  for (int run = 1; run < size; run *= 2)
    for (int gap = run; gap > 0; gap /= 2)
      for (int start = gap % run; start + gap < size; start += 2 * gap)
        for (int i = start; i < start + gap && i + gap < size; i++)
          if (i / (2 * run) == (i + gap) / (2 * run)) compare(i, i + gap);
}

void order_columns(Vertex* __restrict low, Vertex* __restrict high, size_t rows) {
  for (size_t row = 0; row < rows; row++) {
    const Vertex a = low[row], b = high[row];
    low[row] = std::min(a, b);
    high[row] = std::max(a, b);
  }
}

template <int K>
constexpr auto kNetwork = [] {
  struct {
    std::array<std::pair<int, int>, K * K> pairs{};
    size_t size = 0;
  } network;
  sorting_network(K, [&](int low, int high) { network.pairs[network.size++] = {low, high}; });
  return network;
}();

// For small k the whole network runs in registers, and the compiler turns the loop over rows into vectors.
template <int K, size_t Stride, size_t... Column, size_t... Step>
void sort_in_registers(Vertex* cells, size_t rows, std::index_sequence<Column...>,
                       std::index_sequence<Step...>) {
  for (size_t row = 0; row < rows; row++) {
    Vertex value[K] = {cells[Column * Stride + row]...};
    auto order = [](Vertex& low, Vertex& high) {
      const Vertex a = low, b = high;
      low = std::min(a, b);
      high = std::max(a, b);
    };
    (order(value[kNetwork<K>.pairs[Step].first], value[kNetwork<K>.pairs[Step].second]), ...);
    ((cells[Column * Stride + row] = value[Column]), ...);
  }
}

constexpr int kLargestInRegisters = 12;

template <size_t Stride, int K = 2>
void sort_small(int k, Vertex* cells, size_t rows) {
  if (k == K)
    sort_in_registers<K, Stride>(cells, rows, std::make_index_sequence<K>(),
                                 std::make_index_sequence<kNetwork<K>.size>());
  else if constexpr (K < kLargestInRegisters)
    sort_small<Stride, K + 1>(k, cells, rows);
}

}  // namespace

CliqueBlock::CliqueBlock(int k, RowConsumer consume)
    : k_(k),
      capacity_(k <= 64 ? kMostRows : 32),
      cells_(Buffer<Vertex>::zeros(k * kStride)),
      streaks_(k),
      consume_(std::move(consume)) {
  if (k > kLargestInRegisters)
    sorting_network(k, [&](int low, int high) { network_.emplace_back(low, high); });
}

void CliqueBlock::flush(int written) {
  for (int column = written; column < k_; column++) extend(column);
  const size_t whole_vectors = (rows_ + 7) / 8 * 8;
  sort_small<kStride>(k_, cells_.data(), whole_vectors);
  for (auto [low, high] : network_)
    order_columns(&cells_[low * kStride], &cells_[high * kStride], whole_vectors);
  if (rows_) consume_({cells_.data(), kStride, rows_, k_});
  rows_ = 0;
  for (Streak& streak : streaks_) streak.since = 0;
}

}  // namespace duckclique

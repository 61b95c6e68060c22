#include "search/counting/polynomial.hpp"

namespace duckclique {

void Scratch::open_block(size_t cells) {
  constexpr size_t kUsualCells = 1 << 14;  // enough for most whole searches
  if (used_blocks_ == blocks_.size()) blocks_.emplace_back();
  Buffer<Limb>& block = blocks_[used_blocks_++];
  if (block.size() < cells) {
    double held = static_cast<double>(cells);
    for (const Buffer<Limb>& other : blocks_) held += static_cast<double>(other.size());
    control_.require_memory(held * sizeof(Limb) * control_.threads(), "the counts by size");
    block = Buffer<Limb>(std::max(cells, kUsualCells));
  }
  next_ = block.begin();
  end_ = block.end();
}

Coefficients<kAnyLimbs> Scratch::wide_binomials(int n, int most) {
  const Coefficients<kAnyLimbs> row = zero<kAnyLimbs>(std::min(n, most));
  row.add_small(0, 1);
  for (int power = 1; power <= n; power++) {
    if (power % 64 == 0) control_.checkpoint();
    for (int j = std::min(power, most); j > 0; j--) add_limbs(row[j], limbs_, row[j - 1], limbs_);
  }
  return row;
}

}  // namespace duckclique

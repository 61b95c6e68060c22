// Memory that many threads take in small pieces, and that is freed all at once.
//
// Its blocks soon become large enough for huge pages, and go back to the system when they are freed. Pieces
// from malloc would fault page by page, and would then stay in the heaps of the threads that took them.
#pragma once

#include <algorithm>
#include <bit>
#include <mutex>
#include <vector>

#include "support/buffer.hpp"

namespace duckclique {

template <class T>
class Arena {
 public:
  T* take(size_t count) {
    std::lock_guard lock(mutex_);
    if (blocks_.empty() || count > blocks_.back().size() - used_) {
      const size_t doubled = blocks_.empty() ? 0 : 2 * blocks_.back().size();
      blocks_.emplace_back(std::max(count, std::min(std::bit_ceil(doubled), kBlockBytes / sizeof(T))));
      used_ = 0;
    }
    return blocks_.back().data() + std::exchange(used_, used_ + count);
  }

  void clear() { blocks_.clear(); }

 private:
  static constexpr size_t kBlockBytes = 4 << 20;  // two huge pages: few calls to the system, and little waste

  std::mutex mutex_;
  std::vector<Buffer<T>> blocks_;
  size_t used_ = 0;  // of the last block
};

}  // namespace duckclique

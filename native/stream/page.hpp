// A page of result rows, as Arrow buffers that the reader wraps without copying.
//
//   column type   buffers
//   id            cells (see Ids::cell_bytes)
//   list of ids   int32 offsets, cells
//   integer       int64 values
//   real          double values
//   text          int32 offsets, UTF-8 bytes. Counts travel as decimal text, so they have no largest value.
//   key           validity bits, which are left out if no key is NULL; cells
#pragma once

#include <cstring>
#include <memory>
#include <mutex>
#include <vector>

#include "support/buffer.hpp"
#include "support/compiler.hpp"

namespace duckclique {

class Ids;

enum class ColumnType { Id, IdList, Integer, Real, Text };

// Keeps a job's spent buffers for its next pages: fresh memory costs a page fault for every 4 KiB.
class BufferPool {
 public:
  Buffer<std::byte> take(size_t bytes);
  void give(Buffer<std::byte> buffer) noexcept;
  // Frees what is kept, and what comes back from now on.
  void close();

 private:
  std::mutex mutex_;
  std::vector<Buffer<std::byte>> spare_;
  bool closed_ = false;
};

// A growing buffer that returns to its pool.
class PageBuffer {
 public:
  explicit PageBuffer(std::shared_ptr<BufferPool> pool) : pool_(std::move(pool)) {}
  PageBuffer(PageBuffer&&) = default;
  ~PageBuffer() {
    if (pool_) pool_->give(std::move(memory_));
  }

  const std::byte* data() const { return memory_.data(); }
  size_t size() const { return size_; }

  void reserve(size_t bytes);
  DC_INLINE std::byte* extend(size_t bytes) {
    if (size_ + bytes > memory_.size()) [[unlikely]]
      reserve(2 * (size_ + bytes));
    return memory_.data() + std::exchange(size_, size_ + bytes);
  }
  template <class T>
  void append(auto value) {
    const T cell = static_cast<T>(value);
    std::memcpy(extend(sizeof(T)), &cell, sizeof(T));
  }
  void truncate(size_t bytes) { size_ = bytes; }

 private:
  std::shared_ptr<BufferPool> pool_;
  Buffer<std::byte> memory_;
  size_t size_ = 0;
};

struct Page {
  struct KeyColumn {
    PageBuffer validity, cells;
    std::shared_ptr<const Ids> ids;  // has the text that the cells refer to
  };

  size_t rows = 0;
  std::vector<PageBuffer> buffers = {};  // of all the function's columns, in order
  std::vector<KeyColumn> keys = {};      // the group columns, then the anchor
};

}  // namespace duckclique

// Parallel loops. All of the core's threading goes through `parallel`, which carries exceptions out of the
// region. Bodies never wait for each other, so a thread may throw, park or block at any point.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <numeric>
#include <optional>
#include <vector>

#include "support/buffer.hpp"
#include "support/control.hpp"
#include "support/streams.hpp"

namespace duckclique {

// Runs body(thread) once for each of the job's threads. It must not be nested.
void parallel(Control& control, Callback<void(int)> body);

// Runs body(begin, end, thread) over [0, size) in chunks of `grain`, with a checkpoint before each.
template <class Body>
void parallel_for(Control& control, size_t size, size_t grain, Body body) {
  std::atomic<size_t> cursor{0};
  auto take_chunks = [&](int thread) {
    for (size_t begin; (begin = cursor.fetch_add(grain, std::memory_order_relaxed)) < size;) {
      control.checkpoint();
      body(begin, std::min(size, begin + grain), thread);
    }
  };
  if (size <= grain)
    take_chunks(0);
  else
    parallel(control, take_chunks);
}

// Runs body(i) for each i in [0, size), where a call takes a few nanoseconds.
template <class Body>
void parallel_each(Control& control, size_t size, Body body) {
  parallel_for(control, size, 1 << 14, [&](size_t begin, size_t end, int) {
    for (size_t i = begin; i < end; i++) body(i);
  });
}

// One value for each thread, made on first use and kept on cache lines of its own.
template <class T>
class PerThread {
 public:
  explicit PerThread(const Control& control) : slots_(control.threads()) {}

  template <class... Arguments>
  T& get(int thread, Arguments&&... arguments) {
    std::optional<T>& value = slots_[thread].value;
    return value ? *value : value.emplace(std::forward<Arguments>(arguments)...);
  }
  void each(auto visit) {
    for (Slot& slot : slots_)
      if (slot.value) visit(*slot.value);
  }

 private:
  struct alignas(128) Slot {
    std::optional<T> value;
  };
  std::vector<Slot> slots_;
};

// Relaxed atomic operations on a plain integer. They use the compiler's built-ins where it has them, since
// libc++ has no std::atomic_ref before version 19.
template <class T>
DC_INLINE T atomic_add(T& cell, std::type_identity_t<T> amount) {
#ifdef __GNUC__
  return __atomic_fetch_add(&cell, amount, __ATOMIC_RELAXED);
#else
  return std::atomic_ref(cell).fetch_add(amount, std::memory_order_relaxed);
#endif
}

template <class T>
DC_INLINE T atomic_read(T& cell) {
#ifdef __GNUC__
  return __atomic_load_n(&cell, __ATOMIC_RELAXED);
#else
  return std::atomic_ref(cell).load(std::memory_order_relaxed);
#endif
}

template <class T>
void atomic_max(std::atomic<T>& cell, std::type_identity_t<T> value) {
  for (T seen = cell.load(); seen < value && !cell.compare_exchange_weak(seen, value);) {
  }
}

// Returns the size + 1 running totals of count(i), starting from 0.
template <class Count>
Buffer<uint64_t> running_totals(Control& control, size_t size, Count count) {
  constexpr size_t kGrain = 1 << 14;
  Buffer<uint64_t> totals(size + 1);
  std::vector<uint64_t> before(size / kGrain + 2);
  parallel_for(control, size, kGrain, [&](size_t begin, size_t end, int) {
    uint64_t sum = 0;
    for (size_t i = begin; i < end; i++) totals[i + 1] = sum += count(i);
    before[begin / kGrain + 1] = sum;
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  parallel_each(control, size, [&](size_t i) { totals[i + 1] += before[i / kGrain]; });
  totals[0] = 0;
  return totals;
}

// Returns, in order, the value(i) for i in [0, size) that satisfy `keep`.
template <class Value, class Keep>
Buffer<uint32_t> parallel_filter(Control& control, size_t size, Value value, Keep keep) {
  constexpr size_t kGrain = 1 << 14;
  Buffer<uint32_t> staged(size);
  std::vector<size_t> before(size / kGrain + 2);
  parallel_for(control, size, kGrain, [&](size_t begin, size_t end, int) {
    constexpr size_t kBlock = 512;
    uint32_t candidates[kBlock + kSelectSlack] = {}, wanted[kBlock + kSelectSlack] = {};
    uint32_t* next = &staged[begin];
    for (size_t first = begin; first < end; first += kBlock) {
      const size_t count = std::min(kBlock, end - first);
      for (size_t i = 0; i < count; i++)
        wanted[i] = keep(candidates[i] = static_cast<uint32_t>(value(first + i)));
      next = std::copy_n(candidates, select(wanted, candidates, count, 1, 1, candidates), next);
    }
    before[begin / kGrain + 1] = next - &staged[begin];
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  if (size <= kGrain || before.back() == size) {
    staged.truncate(before.back());
    return staged;
  }
  Buffer<uint32_t> kept(before.back());
  parallel_for(control, size, kGrain, [&](size_t begin, size_t, int) {
    const size_t chunk = begin / kGrain;
    std::copy_n(&staged[begin], before[chunk + 1] - before[chunk], kept.data() + before[chunk]);
  });
  return kept;
}

template <class Keep>
Buffer<uint32_t> indices_where(Control& control, size_t size, Keep keep) {
  return parallel_filter(control, size, std::identity{}, keep);
}

template <class Keep>
Buffer<uint32_t> elements_where(Control& control, const Buffer<uint32_t>& elements, Keep keep) {
  return parallel_filter(control, elements.size(), [&](size_t i) { return elements[i]; }, keep);
}

// A merge sort over sorted runs, with checkpoints throughout.
template <class T, class Less = std::less<>>
void parallel_sort(Control& control, T* items, size_t size, Less less = {}) {
  constexpr size_t kRun = 1 << 13;
  parallel_for(control, size, kRun,
               [&](size_t begin, size_t end, int) { std::sort(items + begin, items + end, less); });
  for (size_t run = kRun; run < size; run *= 2)
    parallel_for(control, size, 2 * run, [&](size_t begin, size_t end, int) {
      Ticker ticker(control);
      std::inplace_merge(items + begin, items + std::min(end, begin + run), items + end,
                         [&](const T& a, const T& b) { return ticker.tick(), less(a, b); });
    });
}

}  // namespace duckclique

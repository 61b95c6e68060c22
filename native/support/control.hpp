// What every stage of one job shares: its limits, its progress, and the means to pause or stop it.
//
// Nothing tells a job that its query has ended, so a job runs only while someone polls it. Stages call
// `checkpoint` every millisecond or so; it parks the thread when polls cease and throws once cancelled.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <functional>
#include <limits>
#include <mutex>
#include <stdexcept>
#include <string>
#include <string_view>

#include "support/compiler.hpp"
#include "support/team.hpp"

namespace duckclique {

struct Cancelled {};

// A request past a limit. The text is for users: the cause, then the cure.
struct Refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A request past memory_limit. It keeps its parts, since the command line has another name for that limit.
struct MemoryRefusal : Refusal {
  MemoryRefusal(const std::string& need, const std::string& limit)
      : Refusal(need + ", but memory_limit is " + limit), need(need), limit(limit) {}

  std::string need, limit;
};

struct Limits {
  int threads = 1;
  double memory = std::numeric_limits<double>::infinity();  // bytes
  size_t page_rows = 1 << 17;
  bool trace = false;  // time each branch, for Progress::longest_branch

  // Throws a MemoryRefusal if `bytes` exceeds the memory limit.
  void require_memory(double bytes, std::string_view what) const;
};

// A number that any thread may add to. libc++ cannot add to a std::atomic<double> before version 18.
class SharedSum {
 public:
  void operator+=(double amount) {
    for (double seen = sum_; !sum_.compare_exchange_weak(seen, seen + amount);) continue;
  }
  double load() const { return sum_; }

 private:
  std::atomic<double> sum_{0};
};

struct Progress {
  std::atomic<const char*> phase{"starting"};
  std::atomic<double> fraction{0};  // of this phase; 0 when unknown
  SharedSum cliques, parallel_seconds;
  std::atomic<double> longest_branch{0};
};

double seconds_now();

class Control {
 public:
  explicit Control(Limits limits) : limits(limits), team(limits.threads), last_poll_(seconds_now()) {}
  // For a part of the work of `whole` that runs beside other parts. It pauses and stops with the whole, and
  // has a team of its own, which is only its leader until other threads call `team.help`.
  Control(Control& whole, int threads);

  const Limits limits;
  Team team;
  Progress progress;

  int threads() const { return limits.threads; }
  void begin_phase(const char* name);
  void checkpoint();
  void cancel();

  // Counts `bytes` as held from now on, and refuses if all that is held exceeds the limit.
  void hold_memory(double bytes, std::string_view what);
  // The same check for memory that a stage gives back.
  void require_memory(double bytes, std::string_view what) const;

  // The monitor behind the page queue. `change` and `attempt` run under its lock.
  void update(Callback<void()> change);
  void wait_as_worker(Callback<bool()> attempt);
  void wait_as_poller(double seconds, Callback<bool()> attempt);
  bool is_polled() const { return pollers_.load(std::memory_order_relaxed) > 0; }

 private:
  friend class HeldMemory;
  bool is_abandoned() const;

  Control* const whole_ = nullptr;
  std::mutex mutex_;
  std::condition_variable workers_wake_, pollers_wake_;
  std::atomic<bool> cancelled_{false};
  std::atomic<int> pollers_{0};
  std::atomic<double> last_poll_;
  double held_bytes_ = 0;
};

// Gives back what `hold_memory` counts during its life.
class HeldMemory {
 public:
  explicit HeldMemory(Control& control) : control_(control), before_(control.held_bytes_) {}
  ~HeldMemory() { control_.held_bytes_ = before_; }

 private:
  Control& control_;
  double before_;
};

// Spaces out one thread's checkpoints. A unit of work should take from 1 to 100 ns.
class Ticker {
 public:
  explicit Ticker(Control& control, std::function<void()> on_tick = {})
      : control_(control), on_tick_(std::move(on_tick)) {}

  DC_INLINE void tick(int64_t work = 1) {
    if ((left_ -= work) < 0) [[unlikely]]
      expire();
  }

 private:
  static constexpr int64_t kInterval = 1 << 15;
  void expire();

  int64_t left_ = kInterval;
  Control& control_;
  std::function<void()> on_tick_;
};

}  // namespace duckclique

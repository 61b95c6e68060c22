#include "support/control.hpp"

#include <cstdio>
#include <string>

namespace duckclique {
namespace {

constexpr double kAbandonedAfterSeconds = 0.15;

std::string describe_bytes(double bytes) {
  const char* units[] = {"KiB", "MiB", "GiB", "TiB"};
  int unit = 0;
  for (bytes /= 1024; bytes >= 1024 && unit < 3; bytes /= 1024) unit++;
  char text[32];
  std::snprintf(text, sizeof text, bytes < 1e6 ? "%.1f %s" : "%.1e %s", bytes, units[unit]);
  return text;
}

}  // namespace

void Limits::require_memory(double bytes, std::string_view what) const {
  if (bytes <= memory) return;
  throw MemoryRefusal(std::string(what) + " would need about " + describe_bytes(bytes),
                      describe_bytes(memory));
}

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

Control::Control(Control& whole, int threads)
    : limits{threads, whole.limits.memory, whole.limits.page_rows},
      team(threads),
      whole_(&whole),
      held_bytes_(whole.held_bytes_) {}

void Control::begin_phase(const char* name) {
  progress.phase = name;
  progress.fraction = 0;
  checkpoint();
}

bool Control::is_abandoned() const {
  return !is_polled() && seconds_now() - last_poll_.load(std::memory_order_relaxed) > kAbandonedAfterSeconds;
}

void Control::checkpoint() {
  if (whole_) {
    if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled{};
    return whole_->checkpoint();
  }
  if (cancelled_.load(std::memory_order_relaxed) || is_abandoned())
    wait_as_worker([&] { return !is_abandoned(); });
}

void Control::cancel() {
  update([&] { cancelled_ = true; });
  workers_wake_.notify_all();
}

void Control::hold_memory(double bytes, std::string_view what) {
  require_memory(bytes, what);
  held_bytes_ += bytes;
}

void Control::require_memory(double bytes, std::string_view what) const {
  limits.require_memory(held_bytes_ + bytes, what);
}

void Control::update(Callback<void()> change) {
  {
    std::lock_guard lock(mutex_);
    change();
  }
  pollers_wake_.notify_all();
}

void Control::wait_as_worker(Callback<bool()> attempt) {
  {
    std::unique_lock lock(mutex_);
    workers_wake_.wait(lock, [&] { return cancelled_ || attempt(); });
    if (cancelled_) throw Cancelled{};
  }
  pollers_wake_.notify_all();
}

void Control::wait_as_poller(double seconds, Callback<bool()> attempt) {
  {
    std::unique_lock lock(mutex_);
    if (!attempt()) {
      pollers_++;
      workers_wake_.notify_all();
      pollers_wake_.wait_for(lock, std::chrono::duration<double>(seconds), attempt);
      last_poll_ = seconds_now();
      pollers_--;
    }
    last_poll_ = seconds_now();
  }
  workers_wake_.notify_all();
}

void Ticker::expire() {
  left_ = kInterval;
  control_.checkpoint();
  if (on_tick_) on_tick_();
}

}  // namespace duckclique

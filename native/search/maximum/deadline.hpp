// The time at which a search gives up, and returns the best that it has.
#pragma once

#include <optional>

#include "support/control.hpp"

namespace duckclique {

// Once a deadline has passed, every search returns as if it had found nothing more. So a result is proven
// only if `passed` is still false afterwards.
class Deadline {
 public:
  explicit Deadline(std::optional<double> seconds = std::nullopt) {
    if (seconds) end_ = seconds_now() + *seconds;
  }

  // As of the last look at the clock.
  bool passed() const { return passed_.load(std::memory_order_relaxed); }
  void look_at_clock() {
    if (end_ && seconds_now() >= *end_) passed_ = true;
  }
  // A ticker that looks at the clock at each checkpoint.
  Ticker ticker(Control& control) {
    return Ticker(control, [this] { look_at_clock(); });
  }

 private:
  std::optional<double> end_;
  std::atomic<bool> passed_{false};
};

}  // namespace duckclique

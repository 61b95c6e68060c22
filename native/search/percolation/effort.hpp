// A Ticker that also keeps a budget, so that rival methods can take turns without reading a clock.
#pragma once

#include "support/control.hpp"

namespace duckclique {

class Effort {
 public:
  explicit Effort(Control& control) : ticker_(control) {}

  DC_INLINE void spend(int64_t work) {
    left_ -= work;
    ticker_.tick(work);
  }
  // There is no limit until this is called.
  void allow(int64_t work) { left_ = work; }
  DC_INLINE bool is_spent() const { return left_ < 0; }

 private:
  Ticker ticker_;
  int64_t left_ = std::numeric_limits<int64_t>::max();
};

}  // namespace duckclique

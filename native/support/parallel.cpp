#include "support/parallel.hpp"

#include <exception>
#include <mutex>

namespace duckclique {

void parallel(Control& control, Callback<void(int)> body) {
  if (control.threads() == 1 && !control.limits.trace) return body(0);
  const double began = seconds_now();
  std::mutex mutex;
  std::exception_ptr failure;
  control.team.run([&](int thread) {
    try {
      body(thread);
    } catch (...) {
      {
        std::lock_guard lock(mutex);
        if (!failure) failure = std::current_exception();
      }
      control.cancel();
    }
  });
  if (failure) std::rethrow_exception(failure);
  control.progress.parallel_seconds += seconds_now() - began;
}

}  // namespace duckclique

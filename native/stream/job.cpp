#include "stream/job.hpp"

namespace duckclique {

// One page for the reader to take at once, and one more so that writers need not wait while it does.
constexpr size_t kMostQueuedPages = 2;

Job::Job(Limits limits, std::function<void(Job&)> body) : control(limits) {
  thread_ = std::thread([this, body = std::move(body)]() mutable {
    control.team.gather([&] { end(attempt(std::move(body))); });
  });
}

// The body, and all that it holds, is gone before readers hear of the end.
std::exception_ptr Job::attempt(std::function<void(Job&)> body) noexcept {
  try {
    std::exchange(body, nullptr)(*this);
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

void Job::end(std::exception_ptr failure) noexcept {
  pool->close();
  control.update([&] {
    ended_ = true;
    failure_ = std::move(failure);
  });
}

Job::~Job() {
  control.cancel();
  thread_.join();
}

void Job::push(Page page) {
  control.wait_as_worker([&] {
    if (pages_.size() >= kMostQueuedPages) return false;
    pages_.push_back(std::move(page));
    return true;
  });
  last_push_ = seconds_now();
}

bool Job::is_awaited() const {
  constexpr double kLongWaitSeconds = 0.04;
  return control.is_polled() && seconds_now() - last_push_ > kLongWaitSeconds;
}

Job::Polled Job::poll(double seconds) {
  Polled polled;
  control.wait_as_poller(seconds, [&] {
    if (!failure_ && !pages_.empty()) {
      polled.page = std::move(pages_.front());
      pages_.pop_front();
    }
    polled.finished = ended_ && (failure_ || pages_.empty());
    return polled.page || polled.finished;
  });
  if (polled.finished && failure_) std::rethrow_exception(failure_);
  return polled;
}

}  // namespace duckclique

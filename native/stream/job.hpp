// A computation on a thread of its own, and the bounded queue of pages between it and its readers.
//
// Writers block when the queue is full and everything parks when polls cease, so a job that nobody reads uses
// no processor and little memory, yet resumes whenever it is polled again.
#pragma once

#include <deque>
#include <exception>
#include <optional>
#include <thread>

#include "stream/page.hpp"
#include "support/control.hpp"

namespace duckclique {

class Job {
 public:
  Job(Limits limits, std::function<void(Job&)> body);
  // Cancels the body and waits for it.
  ~Job();

  Control control;
  const std::shared_ptr<BufferPool> pool = std::make_shared<BufferPool>();

  // For the body, from any of its threads.
  void push(Page page);
  // Whether a reader has been waiting so long that a part-filled page is worth handing over.
  bool is_awaited() const;

  struct Polled {
    std::optional<Page> page;
    bool finished = false;  // and no page is left
  };
  // Waits up to `seconds`. Rethrows what the body threw. Safe from many threads.
  Polled poll(double seconds);

 private:
  std::exception_ptr attempt(std::function<void(Job&)> body) noexcept;
  void end(std::exception_ptr failure) noexcept;

  std::deque<Page> pages_;
  std::atomic<double> last_push_{seconds_now()};
  bool ended_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace duckclique

// A job's threads: a leader, and helpers that are one OpenMP team for the job's whole life. A build without
// OpenMP uses std::thread.
//
// A job has dozens of short parallel steps. As separate OpenMP regions, each would end at a barrier where the
// others spin for any thread that the system has descheduled, and a busy machine then doubles the job's time.
// Here the leader takes whatever nobody has started, and waits only for work in progress.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>

#include "support/callback.hpp"

namespace duckclique {

class Team {
 public:
  explicit Team(int size) : size_(size) {}

  // Runs `leader`, which must not throw, on this thread, with the helpers standing by. They end when it does,
  // so a forked child inherits none.
  void gather(Callback<void()> leader);

  // For the leader: runs body(0) to body(size - 1), each on some thread. `body` must not throw.
  void run(Callback<void(int)> body);

  // For any other thread: runs those of the leader's bodies that nobody has started.
  void help();

 private:
  void stand_by();
  void dismiss();
  void wait_until(std::condition_variable& signal, Callback<bool()> ready);
  void wake(std::condition_variable& signal);

  const int size_;
  const Callback<void(int)>* body_ = nullptr;
  std::atomic<int> unstarted_{0}, unfinished_{0}, leader_core_{-1};
  std::atomic<bool> dismissed_{false};
  std::mutex mutex_;
  std::condition_variable work_posted_, work_done_;
};

}  // namespace duckclique

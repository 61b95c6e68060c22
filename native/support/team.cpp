#include "support/team.hpp"

#include <chrono>
#include <thread>
#include <vector>

#ifdef __linux__
#include <sched.h>
#endif

namespace duckclique {
namespace {

// Linux may wake a helper on the leader's core and leave it there for 10 ms or more while another core idles,
// which is the whole of a short job. A helper that finds itself there steps aside, and then is free again.
#ifdef __linux__
int current_core() { return sched_getcpu(); }

void leave_core(int core, int team_size) {
  cpu_set_t allowed, others;
  if (core < 0 || core != current_core() || sched_getaffinity(0, sizeof allowed, &allowed)) return;
  others = allowed;
  CPU_CLR(core, &others);
  if (CPU_COUNT(&allowed) >= team_size && !sched_setaffinity(0, sizeof others, &others))
    sched_setaffinity(0, sizeof allowed, &allowed);
}
#else
int current_core() { return -1; }
void leave_core(int, int) {}
#endif

// Runs `body` on up to `count` new threads, and `meanwhile` on this one. Returns how many could be started.
int run_on_new_threads(int count, Callback<void()> body, Callback<void()> meanwhile) {
  std::vector<std::thread> threads;
  try {
    while (std::ssize(threads) < count) threads.emplace_back(body);
  } catch (const std::exception&) {
    // Fewer threads give the same answer.
  }
  meanwhile();
  for (std::thread& thread : threads) thread.join();
  return static_cast<int>(threads.size());
}

}  // namespace

#ifdef _OPENMP

// The leader stays outside the OpenMP team, so that it does not wait for the team to form either.
void Team::gather(Callback<void()> leader) {
  auto form_team = [this] {
    // OpenMP ends the process when it cannot start a thread, so a trial comes first.
    const int helpers = 1 + run_on_new_threads(size_ - 2, [] {}, [] {});
#pragma omp parallel num_threads(helpers)
    stand_by();
  };
  run_on_new_threads(size_ > 1, form_team, [&] { leader(), dismiss(); });
}
#else

void Team::gather(Callback<void()> leader) {
  run_on_new_threads(size_ - 1, [this] { stand_by(); }, [&] { leader(), dismiss(); });
}
#endif

void Team::run(Callback<void(int)> body) {
  body_ = &body;
  unfinished_ = size_;
  leader_core_ = current_core();
  unstarted_ = size_;
  wake(work_posted_);
  if (size_ > 1) std::this_thread::yield();  // to a helper that has woken on this core
  help();
  wait_until(work_done_, [this] { return unfinished_ == 0; });
}

void Team::stand_by() {
  while (!dismissed_) {
    wait_until(work_posted_, [this] { return unstarted_ > 0 || dismissed_; });
    if (!dismissed_) leave_core(leader_core_, size_);
    help();
  }
}

void Team::help() {
  for (int left = unstarted_; left > 0; left = unstarted_) {
    if (!unstarted_.compare_exchange_weak(left, left - 1)) continue;
    (*body_)(size_ - left);
    if (--unfinished_ == 0) wake(work_done_);
  }
}

void Team::dismiss() {
  dismissed_ = true;
  wake(work_posted_);
}

// The next step usually comes sooner than a sleeping thread could wake.
void Team::wait_until(std::condition_variable& signal, Callback<bool()> ready) {
  using Clock = std::chrono::steady_clock;
  for (const auto end = Clock::now() + std::chrono::microseconds(200); Clock::now() < end;
       std::this_thread::yield())
    if (ready()) return;
  std::unique_lock lock(mutex_);
  signal.wait(lock, ready);
}

void Team::wake(std::condition_variable& signal) {
  {
    std::lock_guard lock(mutex_);
  }
  signal.notify_all();
}

}  // namespace duckclique

#include "search/roots/schedule.hpp"

namespace duckclique {
namespace {

// A counter holds 1 + the task in its high bits and the next unclaimed branch in the low ones.
constexpr int kBranchBits = 24;
constexpr uint64_t kBranchMask = (uint64_t{1} << kBranchBits) - 1;

// A smaller neighbourhood is searched before a second thread could build its matrix.
constexpr uint32_t kSharedFromSize = 32;
// In squared neighbourhood sizes: enough work that threads seldom meet at the cursor.
constexpr uint64_t kBundleCost = 4096;

}  // namespace

struct Schedule {
  struct alignas(128) Counter {
    std::atomic<uint64_t> value{0};
  };
  const bool share_roots;
  std::vector<Counter> counters;  // by thread
  alignas(128) std::atomic<size_t> cursor{0};
};

void Branches::claim() {
  if (on_claim_) on_claim_();
  for (uint64_t seen = counter_->load(std::memory_order_relaxed); seen >> kBranchBits == task_ + 1;)
    if (counter_->compare_exchange_weak(seen, seen + 1, std::memory_order_relaxed)) {
      claimed_ = static_cast<int64_t>(seen & kBranchMask);
      return;
    }
  claimed_ = std::numeric_limits<int64_t>::max();  // the owner has moved on, so all are claimed
}

TaskStream::TaskStream(Control& control, const Work& work, Schedule& schedule, int thread)
    : neighborhood(control, work.roots),
      control_(control),
      work_(work),
      schedule_(schedule),
      thread_(thread) {
  if (control.limits.trace) branches.on_claim_ = [this] { time_branch(); };
}

bool TaskStream::next() {
  std::atomic<uint64_t>& own = schedule_.counters[thread_].value;
  for (;;) {
    if (control_.limits.trace) time_branch();
    if (branches.counter_ == &own) own.store(0, std::memory_order_relaxed);
    branches.counter_ = nullptr;
    if (task_ == bundle_end_ && !claim_bundle()) return join_another_thread();
    const size_t task = task_++;
    if (is_shared(task)) {
      own.store((task + 1) << kBranchBits, std::memory_order_relaxed);
      share(task, &own);
    }
    if (load(task)) return true;
  }
}

bool TaskStream::is_shared(size_t task) const {
  return schedule_.share_roots && work_.roots.neighborhood_size(work_[task].root) >= kSharedFromSize;
}

// A bundle ends at the first heavy task, so that none waits behind another.
bool TaskStream::claim_bundle() {
  control_.checkpoint();
  size_t begin = schedule_.cursor.load(std::memory_order_relaxed), end;
  do {
    if (begin >= work_.size()) return false;
    end = begin;
    for (uint64_t cost = 0; end < work_.size() && cost < kBundleCost;) {
      const uint64_t size = work_.roots.neighborhood_size(work_[end++].root);
      cost += size >= kSharedFromSize ? kBundleCost : size * size + 4;
    }
  } while (!schedule_.cursor.compare_exchange_weak(begin, end, std::memory_order_relaxed));
  task_ = begin;
  bundle_end_ = end;
  if (thread_ == 0)
    control_.progress.fraction.store(static_cast<double>(begin) / work_.size(), std::memory_order_relaxed);
  return true;
}

bool TaskStream::join_another_thread() {
  const size_t threads = schedule_.counters.size();
  for (size_t step = 1; step < threads; step++) {
    std::atomic<uint64_t>& counter = schedule_.counters[(thread_ + step) % threads].value;
    const uint64_t seen = counter.load(std::memory_order_relaxed);
    const size_t task = (seen >> kBranchBits) - 1;
    if (!seen || std::ranges::find(joined_, task) != joined_.end()) continue;
    joined_.push_back(task);
    share(task, &counter);
    if (load(task)) return true;
  }
  return false;
}

void TaskStream::share(size_t task, std::atomic<uint64_t>* counter) {
  branches.counter_ = counter;
  branches.task_ = task;
  branches.next_ = 0;
  branches.claimed_ = -1;
}

bool TaskStream::load(size_t index) {
  const Task task = work_[index];
  const Roots& roots = work_.roots;
  const int k = size_sought ? size_sought(task.root) : roots.k;
  const int64_t largest =
      std::ssize(roots.fixed) + (roots.incidence ? 2 : 1) + roots.neighborhood_size(task.root);
  return (largest >= k || !roots.reduce) && neighborhood.load(task.root, k) &&
         (task.last == Neighborhood::kWhole || neighborhood.restrict_to(task.last));
}

void TaskStream::time_branch() {
  const double now = seconds_now();
  if (branch_began_ > 0) atomic_max(control_.progress.longest_branch, now - branch_began_);
  branch_began_ = now;
}

void search_roots(Control& control, const Work& work, Callback<void(TaskStream&)> worker, bool share_roots) {
  Schedule schedule{share_roots && control.threads() > 1, std::vector<Schedule::Counter>(control.threads())};
  parallel(control, [&](int thread) {
    TaskStream stream(control, work, schedule, thread);
    worker(stream);
  });
}

}  // namespace duckclique

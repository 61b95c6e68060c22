// Hands roots to threads.
//
// Light roots go out in bundles. A heavy root is shared: its top-level branches are numbered, and a thread
// with nothing left to do builds the same matrix and claims branches from the same counter. So one dense
// neighbourhood uses every core, and no estimate of its work is needed.
#pragma once

#include "search/roots/neighborhood.hpp"

namespace duckclique {

// A root, or only its cliques whose last position is `last`.
struct Task {
  uint32_t root;
  int last = Neighborhood::kWhole;
};

// What a search covers: every root, or a list of tasks.
struct Work {
  const Roots& roots;
  const std::vector<Task>* tasks = nullptr;

  size_t size() const { return tasks ? tasks->size() : roots.size(); }
  // Late roots come first: they lie in the densest cores.
  Task operator[](size_t i) const {
    return tasks ? (*tasks)[i] : Task{static_cast<uint32_t>(size() - 1 - i)};
  }
};

// A kernel calls `take` before each top-level branch, in the same order on every thread, and skips the
// branch if another thread has it.
class Branches {
 public:
  DC_INLINE bool take() {
    if (!counter_) return true;
    if (claimed_ < next_) claim();
    return next_++ == claimed_;
  }

 private:
  friend class TaskStream;
  void claim();

  std::atomic<uint64_t>* counter_ = nullptr;
  uint64_t task_ = 0;
  int64_t next_ = 0, claimed_ = -1;
  std::function<void()> on_claim_;
};

// Below the top level, nothing is shared.
struct EveryBranch {
  static constexpr bool take() { return true; }
};

struct Schedule;

// One thread's supply of neighbourhoods.
class TaskStream {
 public:
  TaskStream(Control& control, const Work& work, Schedule& schedule, int thread);

  Neighborhood neighborhood;
  Branches branches;
  // The clique size to ask of a root; the roots' own k if unset.
  std::function<int(size_t root)> size_sought;

  // Loads the next neighbourhood that may hold a clique.
  bool next();

 private:
  bool claim_bundle();
  bool join_another_thread();
  bool is_shared(size_t task) const;
  void share(size_t task, std::atomic<uint64_t>* counter);
  bool load(size_t task);
  void time_branch();

  Control& control_;
  const Work& work_;
  Schedule& schedule_;
  const int thread_;
  size_t task_ = 0, bundle_end_ = 0;
  std::vector<size_t> joined_;
  double branch_began_ = 0;
};

// Runs `worker` on each thread. Without `share_roots`, each root is searched by one thread.
void search_roots(Control& control, const Work& work, Callback<void(TaskStream&)> worker,
                  bool share_roots = true);

}  // namespace duckclique

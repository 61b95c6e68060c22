// Runs many independent parts of a job, such as its groups, whose sizes may differ by any factor.
//
// A thread takes whole parts, and runs each under a control of its own, so a kernel needs no second form for
// small graphs. A part's size says little about its search, though. So unless a part is tiny, its thread
// leads a team, which the threads that have run out of parts then join. Parts too large to hold one for each
// thread come last, one at a time, with the job's own team.
#pragma once

#include "support/parallel.hpp"

namespace duckclique {

struct Parts {
  size_t count;
  std::function<uint64_t(size_t part)> edges;  // an estimate will do
  // No two calls with the same `thread` overlap. Only a part that is given the job's own control runs alone.
  std::function<void(Control&, int thread, size_t part)> run;
  // Called when `thread` has no further part at hand.
  std::function<void(int thread)> pause;
};

void run_parts(Control& control, const Parts& parts);

}  // namespace duckclique

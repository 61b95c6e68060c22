#include "support/parts.hpp"

#include <deque>
#include <thread>

namespace duckclique {
namespace {

// Fewer edges hold no clique of 24 vertices, so any search of them ends within milliseconds.
constexpr uint64_t kTinyEdges = 256;
// From here on, building and ordering a graph are parallel too, and nothing is gained by running parts beside
// it.
constexpr double kLargeEdges = 1 << 17;
// Of memory_limit, for each edge of the parts in hand. That is some four times what they need.
constexpr double kLimitBytesPerEdge = 256;
// A thread takes this share of its parts at a time, up to the most, so that threads seldom meet at the
// cursor.
constexpr size_t kTurnsPerThread = 64, kMostPartsPerTurn = 256;
constexpr std::chrono::microseconds kIdleSleep{100};

struct Worker {
  explicit Worker(Control& whole) : alone(whole, 1), helped(whole, whole.threads()) {}

  Control alone, helped;
  std::vector<size_t> large_parts;
};

void run_part(Control& control, const Parts& parts, int thread, size_t part) {
  const HeldMemory held(control);
  control.checkpoint();
  parts.run(control, thread, part);
}

// Returns the parts that it left, as they are large.
std::vector<size_t> run_side_by_side(Control& control, const Parts& parts) {
  const double most_edges =
      std::min(kLargeEdges, control.limits.memory / kLimitBytesPerEdge / control.threads());
  const size_t turn =
      std::clamp<size_t>(parts.count / kTurnsPerThread / control.threads(), 1, kMostPartsPerTurn);
  std::deque<Worker> workers;
  while (std::ssize(workers) < control.threads()) workers.emplace_back(control);
  std::atomic<size_t> cursor{0};
  std::atomic<int> busy{0};
  parallel(control, [&](int thread) {
    Worker& worker = workers[thread];
    busy++;
    for (size_t first; (first = cursor.fetch_add(turn)) < parts.count;) {
      control.progress.fraction = static_cast<double>(first) / parts.count;
      for (size_t part = first; part < std::min(first + turn, parts.count); part++)
        if (const uint64_t edges = parts.edges(part); edges > most_edges)
          worker.large_parts.push_back(part);
        else
          run_part(edges < kTinyEdges ? worker.alone : worker.helped, parts, thread, part);
    }
    parts.pause(thread);
    // A thread that throws stays busy, but then the checkpoint throws too.
    for (busy--; busy > 0; control.checkpoint()) {
      for (Worker& other : workers) other.helped.team.help();
      std::this_thread::sleep_for(kIdleSleep);
    }
  });
  std::vector<size_t> left;
  for (const Worker& worker : workers)
    left.insert(left.end(), worker.large_parts.begin(), worker.large_parts.end());
  std::ranges::sort(left);
  return left;
}

}  // namespace

void run_parts(Control& control, const Parts& parts) {
  for (size_t part : parts.count == 1 ? std::vector<size_t>{0} : run_side_by_side(control, parts)) {
    run_part(control, parts, 0, part);
    parts.pause(0);
  }
}

}  // namespace duckclique

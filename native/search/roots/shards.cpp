// Every root gets an estimate of its work, and a heavy root is cut into one task per last vertex. The tasks
// are sorted by estimate and dealt back and forth. Each shard thus gets the same mix of sizes, which keeps
// them even also for a method whose real costs differ from the estimate.
#include "search/roots/shards.hpp"

namespace duckclique {
namespace {

constexpr double kTasksPerShard = 16;  // at the least
constexpr int kDeepestEstimate = 10;

// The expected number of cliques, of up to depth - 1 vertices, in a random graph like the candidates.
double expected_calls(double size, double edges, int depth) {
  const double density = size > 1 ? 2 * edges / (size * (size - 1)) : 0;
  double calls = 1, cliques = 1, joined_to_all = 1;
  for (int j = 0; j < std::min(depth - 1, kDeepestEstimate) && j < size; j++) {
    cliques = cliques * (size - j) / (j + 1) * joined_to_all;
    joined_to_all *= density;
    calls += cliques;
  }
  return calls;
}

// Calls visit(last, estimate) for each candidate.
void estimate_branches(const Neighborhood& neighborhood, int depth, Ticker& ticker, auto visit) {
  neighborhood.visit([&](auto graph, auto candidates) {
    candidates.each([&](int last) {
      const auto earlier = candidates.below(last) & graph[last];
      ticker.tick(earlier.size() * graph.words());
      visit(last, expected_calls(earlier.size(),
                                 depth > 2 ? static_cast<double>(count_edges(graph, earlier)) : 0, depth));
    });
  });
}

double loading_cost(const Roots& roots, size_t root) {
  const double size = roots.neighborhood_size(root);
  return 16 + size * size / 2;
}

struct Weighed {
  double weight;
  Task task;
};

}  // namespace

ShardPlan::ShardPlan(Control& control, const Roots& roots, int depth, uint32_t shards) : shards_(shards) {
  control.begin_phase("balancing the shards");
  control.hold_memory(40.0 * roots.size(), "the plan of shards");
  auto search_cost = Buffer<double>::zeros(roots.size());
  search_roots(
      control, {roots},
      [&](TaskStream& stream) {
        for (Ticker ticker(control); stream.next();)
          if (const Neighborhood& here = stream.neighborhood; here.need >= 1)
            estimate_branches(here, depth, ticker,
                              [&](int, double calls) { search_cost[here.root] += calls; });
      },
      false);

  double total = 0;
  for (size_t root = 0; root < roots.size(); root++) total += search_cost[root] + loading_cost(roots, root);
  std::vector<Weighed> tasks;
  std::vector<Task> heavy;
  for (uint32_t root = 0; root < roots.size(); root++) {
    // Each piece builds the matrix again, so cutting must gain more than that.
    const double loading = loading_cost(roots, root);
    if (search_cost[root] > total / (kTasksPerShard * shards) && search_cost[root] > 4 * loading)
      heavy.push_back({root});
    else
      tasks.push_back({search_cost[root] + loading, {root}});
  }

  std::mutex mutex;
  search_roots(
      control, {roots, &heavy},
      [&](TaskStream& stream) {
        for (Ticker ticker(control); stream.next();) {
          const auto root = static_cast<uint32_t>(stream.neighborhood.root);
          estimate_branches(stream.neighborhood, depth, ticker, [&](int last, double calls) {
            std::lock_guard lock(mutex);
            tasks.push_back({calls + loading_cost(roots, root), {root, last}});
          });
        }
      },
      false);

  parallel_sort(control, tasks.data(), tasks.size(), [](const Weighed& a, const Weighed& b) {
    return std::tie(b.weight, a.task.root, a.task.last) < std::tie(a.weight, b.task.root, b.task.last);
  });
  heaviest_first_.reserve(tasks.size());
  for (const Weighed& task : tasks) heaviest_first_.push_back(task.task);
}

std::vector<Task> ShardPlan::tasks_of(uint32_t shard) const {
  if (shard >= shards_) return {};
  std::vector<Task> tasks;
  for (size_t deal = 0; deal * shards_ < heaviest_first_.size(); deal++)
    if (const size_t i = deal * shards_ + (deal % 2 ? shards_ - 1 - shard : shard);
        i < heaviest_first_.size())
      tasks.push_back(heaviest_first_[i]);
  return tasks;
}

}  // namespace duckclique

// Splits a search into shards of about equal work.
//
// The split depends only on the graph, k and the ordering: the orders are deterministic, and the estimate
// uses only correctly rounded arithmetic, in a fixed sequence.
#pragma once

#include "search/roots/schedule.hpp"

namespace duckclique {

class ShardPlan {
 public:
  // `depth` is how many vertices the search adds below a root's last vertex.
  ShardPlan(Control& control, const Roots& roots, int depth, uint32_t shards);

  // A shard past the last has none, so asking for one only makes the plan.
  std::vector<Task> tasks_of(uint32_t shard) const;

 private:
  uint32_t shards_;
  std::vector<Task> heaviest_first_;
};

}  // namespace duckclique

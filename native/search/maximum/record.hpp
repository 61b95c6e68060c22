// What the threads of one search share: the best clique so far.
//
// A search is cut into numbered tasks, and threads race through them, so which of several best cliques is
// seen first is chance. Two rules take the chance out. A tie goes to the task with the lower number, so the
// winning task is always the first that holds a best clique. And that task is searched once more, alone and
// for exactly the winning score, which names the same clique every time.
#pragma once

#include "graph/adjacency.hpp"
#include "search/maximum/deadline.hpp"

namespace duckclique::maximum {

// A clique's number of vertices, or its weight in whole units.
using Score = int64_t;

// The weight of each vertex, by label. Without any, every vertex scores 1.
struct Weights {
  std::span<const Score> units;

  Score operator()(Vertex v) const { return units.empty() ? 1 : units[v]; }
  Score of(std::span<const Vertex> clique) const {
    Score sum = 0;
    for (Vertex v : clique) sum += (*this)(v);
    return sum;
  }
};

// Above any score, with room left to add one.
constexpr Score kUnreachable = Score{1} << 62;

class Record;

// One task's view of the record.
struct Goal {
  Record& record;
  size_t task = 0;

  Score needed() const;
  void offer(Score score, std::span<const Vertex> clique) const;
};

class Record {
 public:
  // Only a clique that scores above `score` is a record, and one that reaches `ceiling` cannot be beaten.
  explicit Record(Score score, std::vector<Vertex> clique = {}, Score ceiling = kUnreachable)
      : score_(score), ceiling_(ceiling), clique_(std::move(clique)) {}

  Score score() const { return score_; }
  // Not while threads are racing.
  const std::vector<Vertex>& clique() const { return clique_; }

  // The least score with which `task` takes the record. If an offer comes between the two reads, this is too
  // low, and never too high.
  Score needed_by(size_t task) const {
    const Score score = score_;
    const Score needed = score + (static_cast<int64_t>(task) >= holder_);
    return needed > ceiling_ ? kUnreachable : needed;
  }

  void offer(size_t task, Score score, std::span<const Vertex> clique) {
    const std::lock_guard lock(mutex_);
    if (score < needed_by(task)) return;
    clique_.assign(clique.begin(), clique.end());
    holder_ = static_cast<int64_t>(task);
    score_ = score;
  }

  // Ends a race. search(goal) must search the one task of its goal on this thread.
  void settle(auto search) {
    if (holder_ == kNoTask) return;
    Record alone(score_ - 1, clique_, score_);
    search(Goal{alone, static_cast<size_t>(holder_.exchange(kNoTask))});
    clique_ = alone.clique_;
  }

 private:
  static constexpr int64_t kNoTask = -1;

  std::atomic<Score> score_;
  std::atomic<int64_t> holder_{kNoTask};
  const Score ceiling_;
  std::vector<Vertex> clique_;
  std::mutex mutex_;
};

inline Score Goal::needed() const { return record.needed_by(task); }
inline void Goal::offer(Score score, std::span<const Vertex> clique) const {
  record.offer(task, score, clique);
}

}  // namespace duckclique::maximum

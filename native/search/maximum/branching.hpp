// Branch and bound on a bit matrix, for the largest clique or the heaviest.
//
// At each step a bound names the candidates of which a better clique must have one. Each is tried in turn,
// and then left out. A clique may have thousands of vertices, so the steps are kept on a stack of their own.
// Only a move to a narrower matrix is a call, and that happens a few times on any path.
#pragma once

#include <tuple>

#include "search/maximum/matrices.hpp"
#include "search/maximum/record.hpp"

namespace duckclique::maximum {

// `Bound` is ColorBound or WeightBound.
template <template <int> class Bound>
class Branching {
 public:
  Branching(Weights weights, Ticker& ticker, const Deadline& deadline)
      : weights_(weights), ticker_(ticker), deadline_(deadline) {}

  // Offers the best clique that has `held`, which are labels, and any vertices of `graph`.
  void search(const BitMatrix& graph, std::span<const Vertex> held, Goal goal) {
    clique_.assign(held.begin(), held.end());
    graph.visit(all_of(graph).data(),
                [&](auto view, auto all) { expand(view, all, weights_.of(held), goal); });
  }

  // Whether the bound leaves open that `graph` has a clique that scores `need`, which is above 0.
  bool may_reach(const BitMatrix& graph, Score need) {
    graph.visit(all_of(graph).data(), [&](auto view, auto all) { add_branches(view, all, need); });
    return !std::exchange(branches_, {}).empty();
  }

 private:
  // With fewer candidates, a narrower copy costs more than it saves.
  static constexpr int kNarrowFrom = 24;

  template <int Words>
  void add_branches(MatrixView<Words> graph, const VertexSet<Words>& candidates, Score need) {
    VertexSet<Words> needed =
        std::get<Bound<Words>>(bounds_).branches(graph, weights_, candidates, need, ticker_);
    while (!needed.empty()) branches_.push_back(needed.pop_last());
  }

  template <int Words>
  void expand(MatrixView<Words> graph, const VertexSet<Words>& all, Score base, Goal goal) {
    struct Step {
      VertexSet<Words> candidates;
      Score score;
      size_t first_branch, clique_size;
    };
    std::vector<Step> steps;
    auto enter = [&](VertexSet<Words> candidates, Score score) {
      const int size = candidates.size();
      const Score need = goal.needed() - score;
      if (size == 0 && need <= 0) goal.offer(score, clique_);
      if (size == 0) return;
      ticker_.tick(size * graph.words());
      if (size >= kNarrowFrom && narrow(graph, candidates, size,
                                        [&](auto narrower, auto set) { expand(narrower, set, score, goal); }))
        return;
      const size_t first_branch = branches_.size();
      add_branches(graph, candidates, need);
      if (branches_.size() > first_branch)
        steps.push_back({std::move(candidates), score, first_branch, clique_.size()});
    };

    for (enter(all, base); !steps.empty();) {
      Step& step = steps.back();
      if (branches_.size() == step.first_branch || deadline_.passed() || goal.needed() == kUnreachable) {
        branches_.resize(step.first_branch);
        steps.pop_back();
        continue;
      }
      const int v = branches_.back();
      branches_.pop_back();
      step.candidates.remove(v);
      clique_.resize(step.clique_size);
      clique_.push_back(graph.labels[v]);
      enter(step.candidates & graph[v], step.score + weights_(graph.labels[v]));
    }
  }

  const Weights weights_;
  Ticker& ticker_;
  const Deadline& deadline_;
  std::tuple<Bound<1>, Bound<2>, Bound<4>, Bound<kWide>> bounds_;
  std::vector<Vertex> clique_;
  std::vector<Position> branches_;
};

}  // namespace duckclique::maximum

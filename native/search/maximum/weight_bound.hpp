// Chooses the vertices to branch on, when a clique that weighs `need` is sought among some candidates.
//
// A clique has at most one vertex of a colour class. So if the same amount is taken off the weight of every
// vertex of a class, a clique loses that amount once at most. Classes are made greedily from the vertices
// that have weight left, and each gives up what its lightest member has (Tavares), until just under `need`
// has been taken. The vertices with nothing left then hold no such clique, and only the others need a branch.
#pragma once

#include "search/maximum/matrices.hpp"
#include "search/maximum/record.hpp"

namespace duckclique::maximum {

template <int Words>
class WeightBound {
 public:
  using Set = VertexSet<Words>;

  // Vertices without which the candidates have no clique that weighs `need`. Weights must be above 0.
  Set branches(MatrixView<Words> graph, Weights weights, const Set& candidates, Score need, Ticker& ticker) {
    if (std::ssize(remaining_) < 64 * graph.words()) remaining_.resize(64 * graph.words());
    candidates.each([&](int v) { remaining_[v] = weights(graph.labels[v]); });
    Set left = candidates, color = candidates;
    for (Score allowed = need - 1; allowed > 0 && !left.empty();) {
      ticker.tick(graph.words());
      find_color(graph, left, color);
      Score taken = allowed;
      color.each([&](int v) { taken = std::min(taken, remaining_[v]); });
      color.each([&](int v) { left.remove(v, (remaining_[v] -= taken) == 0); });
      allowed -= taken;
    }
    return left;
  }

 private:
  std::vector<Score> remaining_;
};

}  // namespace duckclique::maximum

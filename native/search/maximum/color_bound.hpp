// Chooses the vertices to branch on, when a clique of `need` vertices is sought among some candidates.
//
// A clique has at most one vertex of each colour class. So need - 1 classes hold no such clique, and only the
// candidates that are left over need a branch (Tomita's MCQ, on bits as in San Segundo's BBMC). On dense
// graphs most of those can be spared as well, by reasoning that comes from MaxSAT solvers (Li and Quan):
//
// Suppose that a clique has the left-over vertex v and a vertex of every class. Strike out what is not joined
// to v. A class with one vertex left forces that vertex, which strikes out more. If some class runs empty,
// then v and the classes that led there cannot all be in one clique: with v, they give no more vertices than
// they could without it. So v needs no branch. Those classes are then spent, since each can make up for one
// vertex only. But vertices that conflict with each other are never in a clique together, so a whole group of
// them may spend the same classes.
#pragma once

#include "search/maximum/color_classes.hpp"
#include "search/maximum/record.hpp"

namespace duckclique::maximum {

template <int Words>
class ColorBound {
 public:
  using Set = VertexSet<Words>;

  // Vertices without which the candidates have no clique of `need`. All weights must be 1.
  Set branches(MatrixView<Words> graph, Weights, const Set& candidates, Score need, Ticker& ticker) {
    graph_ = graph;
    Set left = candidates, needed(graph.words());
    if (need > candidates.size()) return needed;
    classes_.color(graph, left, static_cast<int>(std::max<Score>(need - 1, 0)));
    unspent_.assign((classes_.size() + 63) / 64, ~Word{0});
    if (classes_.size() % 64) unspent_.back() >>= 64 - classes_.size() % 64;
    if (std::ssize(forced_) < classes_.size()) forced_.resize(classes_.size(), {0, left});

    while (!left.empty()) {
      usable_ = unspent_;
      for (Set group = left; !group.empty();) {
        const int v = group.pop_last();
        ticker.tick(classes_.size() * graph.words() / 4 + 1);
        left.remove(v);
        if (refute(candidates & graph[v]))
          group -= graph[v];
        else
          needed.add(v);
      }
    }
    return needed;
  }

 private:
  struct Forced {
    int color;
    Set struck;  // by the one vertex that this class had left
  };

  // Whether forcing shows that no clique of `possible` vertices meets every usable class. If it does, the
  // classes that took part are spent.
  bool refute(Set possible) {
    open_ = usable_;
    int steps = 0;
    for (int before = -1; before < steps;) {
      before = steps;
      for (int block = 0; block < std::ssize(open_); block++) {
        const auto [none, at_most_one] = classes_.scarce(block, possible.data());
        if (const Word empty = none & open_[block])
          return spend(64 * block + std::countr_zero(empty), steps), true;
        for (Word single = at_most_one & open_[block]; single; single &= single - 1) {
          const int color = 64 * block + std::countr_zero(single);
          const auto [count, v] = overlap(classes_[color], possible.data());
          if (count == 0) return spend(color, steps), true;
          Forced& step = forced_[steps++];
          step.color = color;
          (step.struck = possible) -= graph_[v];
          possible &= graph_[v];
        }
        open_[block] &= ~at_most_one;
      }
    }
    return false;
  }

  // Spends the class that ran empty, and going backwards, each that struck a vertex out of one that is spent.
  void spend(int emptied, int steps) {
    Set blameless = Set::first(64 * graph_.words(), graph_.words());
    auto blame = [&](int color) {
      blameless -= classes_[color].data();
      unspent_[color / 64] &= ~(Word{1} << color % 64);
    };
    blame(emptied);
    while (steps--)
      if (overlap<true>(forced_[steps].struck, blameless.data()).count) blame(forced_[steps].color);
  }

  MatrixView<Words> graph_{};
  ColorClasses<Words> classes_;
  // Classes as bits: those that no group has spent, that no earlier group has, and that have forced nothing
  // yet.
  std::vector<Word> unspent_, usable_, open_;
  std::vector<Forced> forced_;
};

}  // namespace duckclique::maximum

// Shrinks a nearly complete graph without changing the size of its largest clique.
//
// A clique is what a vertex cover of the conflicts leaves, so the reductions of vertex cover apply; Akiba and
// Iwata (2016) survey them. Each rule is explained where it is written. They decide some vertices, and every
// decision adds exactly one vertex to the clique. `complete` turns a clique of what is left into one of the
// whole graph, and `undo` takes decisions back, so a search needs only one copy of the matrix.
#pragma once

#include "search/maximum/matrices.hpp"
#include "search/maximum/record.hpp"

namespace duckclique::maximum {

class Reducer {
 public:
  Reducer(const BitMatrix& graph, const WideSet& members, Ticker& ticker, const Deadline& deadline);

  BitMatrix matrix;  // of the members, labelled by position. Folding changes it.
  WideSet left;      // the undecided positions

  // Applies the rules until none applies.
  void reduce();
  // Puts v into the clique.
  void take(int v);
  // Leaves out v, and what is needless if no largest clique has v.
  void exclude(int v);

  int decided() const { return static_cast<int>(decisions_.size()); }
  // Keeps the first `count` decisions. The caller restores `left`.
  void undo(int count);

  // The number of conflicts that v, which is left, has with the others.
  int conflicts(int v) const;
  // What is left, split so that no conflict runs between parts. The largest part comes last.
  std::vector<WideSet> parts() const;
  // Takes the positions of a clique of what is left, and gives the labels that they and the decisions mean.
  std::vector<Vertex> complete(std::span<const Vertex> rest) const;

 private:
  static constexpr int kNone = -1;

  struct Decision {
    int vertex, kept = kNone, merged = kNone;  // the last two are set for a fold
    std::vector<Position> new_conflicts = {};  // of `kept`
  };

  void drop(int v);
  void flip_edges(int v, std::span<const Position> others);
  void settle_few_conflicts();
  void fold(int v, int kept, int merged);
  bool is_unconfined(int v);
  bool drop_unconfined();
  std::vector<int> match();
  bool take_crowns();
  bool grow_crown(int start, std::span<const int> owner, std::vector<int>& crown);

  Ticker& ticker_;
  const Deadline& deadline_;
  std::vector<Vertex> labels_;
  std::vector<Decision> decisions_;
  WideSet unchanged_;                // the vertices that have lost no conflict since they were last looked at
  WideSet joined_, single_, spare_;  // kept here only to save allocations
};

}  // namespace duckclique::maximum

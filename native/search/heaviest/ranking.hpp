// The best n cliques seen so far. One clique beats another by a greater score, and at equal scores by the
// smaller vertex at the first place where they differ. That order is total, so the result does not depend on
// the order of the offers.
#pragma once

#include "graph/adjacency.hpp"

namespace duckclique {

struct ScoredClique {
  double score;
  std::span<const Vertex> vertices;  // ascending

  bool beats(const ScoredClique& other) const {
    return score != other.score ? score > other.score
                                : std::ranges::lexicographical_compare(vertices, other.vertices);
  }
};

class Ranking {
 public:
  Ranking(int k, uint64_t n) : k_(k), n_(n) {}

  // Keeps the clique if it is among the best n so far, and says whether it did.
  bool offer(const Control& control, const ScoredClique& clique);
  bool is_full() const { return entries_.size() == n_; }
  ScoredClique worst() const { return clique_of(entries_.front()); }

  // Ends the offers. After it, the best clique is number 0.
  void sort(Control& control);
  size_t size() const { return entries_.size(); }
  ScoredClique operator[](size_t rank) const { return clique_of(entries_[rank]); }

 private:
  struct Entry {
    double score;
    size_t first;  // its place in vertices_
  };
  ScoredClique clique_of(const Entry& entry) const { return {entry.score, {&vertices_[entry.first], k_}}; }
  auto better() const {
    return [this](const Entry& a, const Entry& b) { return clique_of(a).beats(clique_of(b)); };
  }

  size_t k_;
  uint64_t n_;
  std::vector<Entry> entries_;  // a heap with the worst in front, until it is sorted
  std::vector<Vertex> vertices_;
};

}  // namespace duckclique

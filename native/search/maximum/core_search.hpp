// What the searches for the largest clique and the heaviest do alike on a whole graph.
//
// Both orient the core that could beat a first record by its degeneracy order. The end of that order is the
// dense top, where hard problems lie, and is held as one matrix. A root is a vertex with its later
// neighbours.
#pragma once

#include "search/maximum/record.hpp"
#include "search/roots/schedule.hpp"

namespace duckclique::maximum {

// The matrix of the longest end of the order that is dense, labelled with the graph's vertices. The memory
// for searching it counts as held.
BitMatrix dense_top(Control& control, const Dag& dag);

// An upper bound on the score of any clique: the sum of the heaviest vertex of each greedy colour.
Score coloring_bound(Control& control, const Dag& dag, Weights weights);

// Races the threads through the roots before `end`, each with a Searcher of its own, made from `arguments`.
// size_sought(root, score) gives how many vertices a clique of that root needs to reach the score.
template <class Searcher>
void race_roots(Control& control, const Roots& roots, size_t end, Record& record, Deadline& deadline,
                auto size_sought, auto... arguments) {
  // Threads take the last root first, so that is task 0.
  auto mirrored = [&](size_t root_or_task) { return roots.size() - 1 - root_or_task; };
  auto sought = [&](size_t root, const Record& to_beat) {
    if (root >= end || deadline.passed()) return kAnyCliqueSize;
    const Score size = size_sought(root, to_beat.needed_by(mirrored(root)));
    return static_cast<int>(std::min<Score>(size, kAnyCliqueSize));
  };
  auto search = [](Searcher& searcher, const Neighborhood& here, Goal goal) {
    searcher.search(here.matrix, {here.candidates.data(), here.matrix.words()}, here.held, goal);
  };

  search_roots(
      control, {roots},
      [&](TaskStream& stream) {
        Searcher searcher(control, deadline, arguments...);
        stream.size_sought = [&](size_t root) {
          const int size = sought(root, record);
          const int64_t neighbors = roots.neighborhood_size(root);
          searcher.ticker.tick(neighbors + 1 >= size ? neighbors * neighbors / 16 : 0);  // for loading it
          return size;
        };
        while (stream.next())
          search(searcher, stream.neighborhood, {record, mirrored(stream.neighborhood.root)});
      },
      false);
  record.settle([&](Goal alone) {
    if (deadline.passed()) return;
    const size_t root = mirrored(alone.task);
    Searcher searcher(control, deadline, arguments...);
    Neighborhood winner(control, roots);
    if (winner.load(root, sought(root, alone.record))) search(searcher, winner, alone);
  });
}

}  // namespace duckclique::maximum

// Shares each k-clique among its vertices, so that their loads are as level as can be found. A set's cliques
// rest on its own vertices alone, so no set is denser than the highest load.
//
// The cliques are never stored or visited. For each root, all that is kept is how much of its cliques the
// root and each of its later neighbours bear. An *offer* takes an order of the vertices and gives each clique
// to the first of its vertices, which takes only one count by pivoting for each neighbour. The root's shares
// then move as far towards the offer as lowers the sum of the squared loads. This is the block-coordinate
// form of Frank and Wolfe's method, and with the lightest vertices first it converges to the most level
// loads.
//
// Roots take their offers in batches. The counts are exact, and run on all threads. The moves are cheap, and
// run on one thread in a fixed order, so the loads do not depend on the number of threads.
#pragma once

#include "search/roots/schedule.hpp"
#include "support/counts.hpp"

namespace duckclique {

// Every vertex here is a rank of the roots' DAG.
using ByRank = std::vector<double>;

using Pinned = std::vector<bool>;  // by rank, or empty for none

// The order of ascending keys, with ties by rank. Pinned vertices come after all others.
struct ByKey {
  const ByRank& key;
  const Pinned& pinned;

  bool operator()(Vertex a, Vertex b) const {
    if (!pinned.empty() && pinned[a] != pinned[b]) return pinned[b];
    return key[a] != key[b] ? key[a] < key[b] : a < b;
  }
};

class Shares {
 public:
  Shares(Control& control, const Roots& roots);

  // Makes every root an offer in one order, and returns how many cliques each vertex is offered.
  ByRank offer(ByKey order);
  // Sets the shares to those offers.
  void accept();
  // Moves each root's shares once, and returns the loads.
  const ByRank& level(const Pinned& pinned);

 private:
  void make_offers(const Work& work, ByKey order);
  void count_offers(const Work& work, ByKey order);
  void move_shares(size_t root, double scale);
  ByRank add_up(const Buffer<double>& cells) const;

  // A root's cells are its own and then one for each later neighbour.
  size_t first_cell(size_t root) const { return root + roots_.dag.later.offsets[root]; }
  void each_cell(size_t root, auto visit) const {
    size_t cell = first_cell(root);
    visit(cell++, static_cast<Vertex>(root));
    for (Vertex v : roots_.dag.later[root]) visit(cell++, v);
  }

  Control& control_;
  const Roots& roots_;
  const Binomials choose_;
  Buffer<double> offer_, share_;  // by cell
  ByRank load_;
};

// Refuses a number of cliques so near the largest DOUBLE that a sum of such numbers could overflow.
double checked_count(double cliques);

}  // namespace duckclique

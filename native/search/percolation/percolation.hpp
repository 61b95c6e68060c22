// Clique percolation: two k-cliques are in one community if a chain of k-cliques joins them, each sharing
// k - 1 vertices with the next.
//
// There are two exact routes. Maximal cliques are few where cliques are large and clean (co-authors, say),
// and then k does not matter. Faces, the (k - 1)-cliques, are few when k is small, even among a billion
// maximal cliques. Neither route stores the k-cliques or compares all pairs.
#pragma once

#include <optional>
#include <vector>

#include "search/roots/roots.hpp"

namespace duckclique {

// Community number in the high half, vertex in the low half. There may be repeats.
using Memberships = std::vector<uint64_t>;

class MembershipSet {
 public:
  Memberships memberships;

  void add(uint32_t community, Vertex vertex);

 private:
  std::vector<uint64_t> recent_ = std::vector<uint64_t>(1 << 18, ~uint64_t{0});
};

// Gives up past `most_cells` vertices in all the maximal cliques. The roots have LocalOrder::Id.
std::optional<Memberships> percolate_maximal_cliques(Control& control, const Roots& roots, double most_cells);

Memberships percolate_faces(Control& control, const Adjacency& graph, const Roots& roots, double faces);
double bytes_per_face(int k);

// Each community ascends; the largest comes first, and ties are in the order of their vertices.
std::vector<std::vector<Vertex>> clique_communities(Control& control, const Adjacency& graph, int k);

}  // namespace duckclique

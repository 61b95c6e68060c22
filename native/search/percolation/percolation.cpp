#include "search/percolation/percolation.hpp"

#include "search/counting/count.hpp"
#include "support/hash.hpp"

namespace duckclique {
namespace {

// Maximal cliques are tried first, and given up once they cost about what the faces would.
Memberships percolate(Control& control, const Adjacency& graph, int k) {
  double faces = 0, cliques = 0;
  {
    const HeldMemory scope(control);
    const Counts counts = count_cliques(control, {Roots(control, graph, {k - 1})}, k);
    if (std::cmp_less_equal(counts.size(), k) || counts.is_zero(k)) return {};
    faces = counts.to_double(k - 1);
    cliques = counts.to_double(k);
  }
  Roots roots(control, graph, {k});
  const double memory = control.limits.memory;
  const bool faces_fit = faces < 4e9 && faces * bytes_per_face(k) < memory * 0.8;
  const double most_cells = std::min({faces_fit ? 1000 + cliques * k / 12 : 4e9, memory / 40, 4e9});
  roots.local_order = LocalOrder::Id;
  if (auto found = percolate_maximal_cliques(control, roots, most_cells)) return std::move(*found);
  roots.local_order = LocalOrder::Rank;
  return percolate_faces(control, graph, roots, faces);
}

}  // namespace

std::vector<std::vector<Vertex>> clique_communities(Control& control, const Adjacency& graph, int k) {
  Memberships memberships;
  if (k == 1) {  // any two vertices share the empty set
    memberships.resize(graph.size());
    std::iota(memberships.begin(), memberships.end(), 0);
  } else {
    memberships = percolate(control, graph, k);
  }
  parallel_sort(control, memberships.data(), memberships.size());
  memberships.erase(std::unique(memberships.begin(), memberships.end()), memberships.end());

  std::vector<std::vector<Vertex>> communities;
  Ticker ticker(control);
  for (size_t i = 0; i < memberships.size(); i++, ticker.tick()) {
    if (i == 0 || memberships[i] >> 32 != memberships[i - 1] >> 32) communities.emplace_back();
    communities.back().push_back(static_cast<Vertex>(memberships[i]));
  }
  parallel_sort(control, communities.data(), communities.size(), [](const auto& a, const auto& b) {
    return a.size() != b.size() ? a.size() > b.size() : a < b;
  });
  return communities;
}

// Most memberships repeat a recent one, and a small cache drops those.
void MembershipSet::add(uint32_t community, Vertex vertex) {
  const uint64_t membership = uint64_t{community} << 32 | vertex;
  if (std::exchange(recent_[mix(membership) % recent_.size()], membership) != membership)
    memberships.push_back(membership);
}

}  // namespace duckclique

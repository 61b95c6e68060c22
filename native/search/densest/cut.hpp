// The exactly densest set, by minimum cuts, where the cliques are few enough to store.
//
// To try a density p / q, cut each clique into q units, and move units between the vertices of their clique
// until each vertex bears at most p, as far as that can be done. The vertices that cannot then pass a unit on
// to one with room bear only their own cliques, and at least p each. So they are a set of density p / q or
// more. If it is more, that set holds every densest one, and its density is tried next (Dinkelbach's method).
// Otherwise no vertex bears more than p, and the set is the union of all the densest.
//
// Units move by Goldberg and Tarjan's push-relabel method, with a vertex's height standing for its distance
// from a vertex with room.
#pragma once

#include "search/roots/roots.hpp"

namespace duckclique {

struct CutResult {
  std::vector<Vertex> vertices;  // of the roots' graph; empty if the budget allowed no cut
  uint64_t cliques = 0;
  bool is_densest = false;
};

// A clique has a slot for each of its vertices.
constexpr double kMostSlots = 0xffff'ffff;
double bytes_for_cut(double slots, double vertices);

// The roots' graph has `vertices` vertices and `cliques` k-cliques, and a set with density p / q or more. The
// budget counts visits to slots. When it runs out, the densest set so far is returned.
CutResult densest_by_cuts(Control& control, const Roots& roots, Vertex vertices, uint64_t cliques, uint64_t p,
                          uint32_t q, double budget);

}  // namespace duckclique

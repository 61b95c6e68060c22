// Clique percolation: two k-cliques are in one community if a chain of k-cliques joins them, each sharing
// k - 1 vertices with the next.
//
// A dense core has far too many cliques to visit, so the method looks only at those that can change the
// answer. Vertices are ranked in degeneracy order. A *swap* replaces one vertex of a k-clique and gives
// another k-clique, and a *rise* is a swap for a vertex of higher rank. Rises stay in the community, and they
// end at a *peak*, a clique that has none. A *pass* is a clique whose rises lead to peaks not yet known to
// belong together. The communities are thus the peaks, joined by the passes.
//
// 1. Find the peaks (peaks.hpp). A pivot rule skips whole families of cliques that share a rise.
// 2. Sweep the roots from the highest down (sweep.hpp), keeping groups of peaks with their vertices. A clique
//    matters only if it brings a group a new vertex, or lies within the vertices of two groups. Where a
//    single group covers a core, that leaves nothing to search.
//
// Only the peaks and the result are stored. A peak is the top k vertices of each maximal clique that holds
// it, so there are never more peaks than maximal cliques, and usually far fewer. At k = 35, ego-Facebook has
// 10^24 cliques and 18 peaks.
#pragma once

#include <vector>

#include "graph/adjacency.hpp"

namespace duckclique {

// Each community ascends; the largest comes first, and ties are in the order of their vertices.
std::vector<std::vector<Vertex>> clique_communities(Control& control, const Adjacency& graph, int k);

}  // namespace duckclique

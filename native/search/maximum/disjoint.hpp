// Cliques that share no vertex, each a largest one among the vertices that the earlier ones left.
#pragma once

#include "graph/adjacency.hpp"

namespace duckclique {

// Calls `write` with each clique of at least `min_size` vertices, in order and on the calling thread. Its
// vertices ascend. The cliques depend on the graph alone, and a greater `min_size` only ends them sooner.
// `before_search` is called whenever the next clique may be long in coming.
void disjoint_cliques(Control& control, const Adjacency& graph, int min_size,
                      const std::function<void(std::span<const Vertex>)>& write,
                      const std::function<void()>& before_search);

}  // namespace duckclique

// Counts triangles, in total and at each vertex, without building any neighbourhood's matrix.
#pragma once

#include "graph/adjacency.hpp"

namespace duckclique {

uint64_t count_triangles(Control& control, const Adjacency& graph);
Buffer<uint64_t> count_triangles_by_vertex(Control& control, const Adjacency& graph);

}  // namespace duckclique

// A large clique, found quickly but without proof, to serve as the first record.
#pragma once

#include "search/maximum/matrices.hpp"
#include "search/maximum/record.hpp"

namespace duckclique::maximum {

// Replaces `clique`, which holds labels, if it finds a better one. No clique may score above `ceiling`. The
// result is the same at any thread count.
void improve_locally(Control& control, const BitMatrix& graph, Weights weights, Score ceiling,
                     Deadline& deadline, std::vector<Vertex>& clique);

}  // namespace duckclique::maximum

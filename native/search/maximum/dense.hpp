// The largest clique of a dense graph that is held as one bit matrix, on all threads.
#pragma once

#include "search/maximum/matrices.hpp"
#include "search/maximum/maximum.hpp"

namespace duckclique::maximum {

// The clique is given as labels, in no order.
LargestClique largest_in_matrix(Control& control, const BitMatrix& graph, Deadline& deadline);

}  // namespace duckclique::maximum

// An order of the vertices in which greedy colouring needs few colours.
#pragma once

#include "search/maximum/matrices.hpp"
#include "search/maximum/record.hpp"

namespace duckclique::maximum {

// The matrix, reordered class by class with the largest class last.
BitMatrix sort_by_color(const BitMatrix& graph, Ticker& ticker, const Deadline& deadline);

}  // namespace duckclique::maximum

// Joins the peaks into communities, and finds their vertices.
#pragma once

#include "search/percolation/groups.hpp"
#include "search/percolation/peaks.hpp"

namespace duckclique {

// Each group of the result is a whole community. Its members are ranks.
Groups sweep_roots(Control& control, const Roots& roots, const Swaps& swaps, const Peaks& peaks);

}  // namespace duckclique

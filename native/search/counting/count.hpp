// Exact counts by pivoting, over all threads.
#pragma once

#include "search/roots/schedule.hpp"
#include "support/counts.hpp"

namespace duckclique {

// Element k is the number of k-cliques, for k from the roots' k to `max_k`. The result may stop early:
// there are no cliques of the missing sizes.
Counts count_cliques(Control& control, const Work& work, int max_k);

// The width that holds the number of k-cliques. Costs a count when the easy bound is large.
int limbs_for_cliques(Control& control, const Work& work);

}  // namespace duckclique

// c3List with its work counted, under three strengths of pruning.
#pragma once

#include "search/roots/schedule.hpp"

namespace duckclique {

enum class Pruning { None, Distance, All };
constexpr std::string_view kPruningNames[] = {"none", "distance", "all"};

struct SearchProfile {
  uint64_t cliques = 0, largest_community = 0, pairs_probed = 0, recursive_calls = 0;
};

// `roots` must be reduced only for Pruning::All.
SearchProfile profile_search(Control& control, const Roots& roots, Pruning pruning);

}  // namespace duckclique

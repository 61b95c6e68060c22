// c3List over all threads: counting one by one, and listing.
#pragma once

#include "search/c3list/clique_block.hpp"
#include "search/roots/schedule.hpp"

namespace duckclique {

uint64_t enumerate_cliques(Control& control, const Work& work);

// Runs one thread's share. `on_pause` is called now and then, after the rows so far were consumed.
void list_cliques(Control& control, TaskStream& stream, int k, const RowConsumer& consume,
                  const std::function<void()>& on_pause = {});

}  // namespace duckclique

#include "search/counting/count.hpp"

#include "search/counting/pivot.hpp"
#include "search/counting/tally.hpp"

namespace duckclique {

Counts count_cliques(Control& control, const Work& work, int max_k) {
  const Roots& roots = work.roots;
  max_k = std::min(max_k, roots.largest_possible_clique());
  if (max_k < roots.k) return Counts(0, 1);
  control.begin_phase("counting cliques");
  control.require_memory(8.0 * (roots.largest + 1) * (max_k + 1) * (control.threads() + 1),
                         "the table of counts");

  const int limbs = limbs_for(roots.count_bits(max_k));
  LeafTally total(roots.largest, max_k, limbs);
  std::mutex mutex;
  search_roots(control, work, [&](TaskStream& stream) {
    LeafTally tally(roots.largest, max_k, limbs);
    auto report = [&, reported = 0.0, due = seconds_now() + 0.5]() mutable {
      if (seconds_now() < due) return;
      const double found =
          tally.approximate_total(max_k == roots.k ? max_k : std::min(max_k, std::max(roots.k, 3)));
      control.progress.cliques += found - std::exchange(reported, found);
      due = seconds_now() + 0.5;
    };
    for (PivotCounter counter(control, tally, {roots.k, max_k}, report); stream.next();)
      counter.search(stream.neighborhood, stream.branches);
    std::lock_guard lock(mutex);
    total.absorb(tally);
  });
  return total.total(control);
}

int limbs_for_cliques(Control& control, const Work& work) {
  const int k = work.roots.k, enough = limbs_for(work.roots.count_bits(k));
  if (enough <= 2) return enough;
  const Counts counts = count_cliques(control, work, k);
  return counts.size() ? limbs_for(counts.bit_width(k)) : 1;
}

}  // namespace duckclique

#include "search/c3list/enumerate.hpp"

#include "search/c3list/c3list_tuned.hpp"

namespace duckclique {

uint64_t enumerate_cliques(Control& control, const Work& work) {
  control.begin_phase("counting cliques");
  std::atomic<uint64_t> total{0};
  search_roots(control, work, [&](TaskStream& stream) {
    BulkCountingSink sink;
    auto report = [&] {
      control.progress.cliques += static_cast<double>(sink.cliques);
      total += std::exchange(sink.cliques, 0);
    };
    for (C3List search(sink, Ticker(control, report)); stream.next();)
      search.search(stream.neighborhood, stream.branches);
    report();
  });
  return total;
}

void list_cliques(Control& control, TaskStream& stream, int k, const RowConsumer& consume,
                  const std::function<void()>& on_pause) {
  CliqueBlock block(k, consume);
  auto pause = [&] {
    block.flush();
    if (on_pause) on_pause();
  };
  for (C3List search(block, Ticker(control, pause)); stream.next();)
    search.search(stream.neighborhood, stream.branches);
  block.flush();
}

}  // namespace duckclique

// Calls with many parts, for the sanitizers' sake: threads help each other, and parts share pages.
#include <thread>

#include "check.hpp"
#include "functions/call.hpp"
#include "support/parts.hpp"

namespace duckclique::testing {
namespace {

constexpr Limits kPartLimits{4, 1e9, 50};

std::vector<Page> run_to_end(std::function<void(Job&)> body) {
  std::vector<Page> pages;
  Job job(kPartLimits, std::move(body));
  for (Job::Polled polled; !polled.finished;)
    if ((polled = job.poll(1)).page) pages.push_back(std::move(*polled.page));
  return pages;
}

// The batch's memory need not outlast this.
void add_integers(EdgeList& edges, const Shape& shape, const std::vector<std::vector<int64_t>>& values) {
  std::vector<std::array<const void*, 2>> buffers;
  for (const auto& column : values) buffers.push_back({nullptr, column.data()});
  std::vector<IdColumn> columns;
  for (const auto& column : buffers) columns.push_back({IdFormat::Int64, column.data()});
  std::vector<KeyColumn> keys;
  edges.add(shape.batch(values[0].size(), columns, keys));
}

// How many rows each key has.
std::map<std::vector<int64_t>, int> count_by_key(const std::vector<Page>& pages) {
  std::map<std::vector<int64_t>, int> counts;
  for (const Page& page : pages)
    for (size_t row = 0; row < page.keys[0].cells.size() / sizeof(int64_t); row++) {
      std::vector<int64_t> key;
      for (const Page::KeyColumn& column : page.keys)
        key.push_back(reinterpret_cast<const int64_t*>(column.cells.data())[row]);
      counts[key]++;
    }
  return counts;
}

}  // namespace

// Group n is the complete graph on the ids 0 to n - 1.
TEST(each_part_has_its_own_rows) {
  const Shape shape{.groups = 1}, lookup{Sides::Separate};
  std::vector<std::vector<int64_t>> columns(3);
  std::map<std::vector<int64_t>, int> triangles, around;
  for (int n : {2, 3, 4, 5, 9, 24, 40}) {
    for (int u = 0; u < n; u++)
      for (int v = 0; v < u; v++) columns[0].push_back(u), columns[1].push_back(v), columns[2].push_back(n);
    if (n > 2) triangles[{n}] = n * (n - 1) * (n - 2) / 6;
    for (int anchor : {1, 4})
      if (n > 2 && anchor < n) around[{n, anchor}] = (n - 1) * (n - 2) / 2;
  }
  EdgeList edges(kPartLimits);
  add_integers(edges, shape, columns);
  Input input;
  run_to_end([&](Job& job) { input.build(job.control, edges, shape, false); });

  for (const char* layout : {"wide", "list"}) {
    Arguments::Values arguments{{"k", uint64_t{3}}, {"layout", layout}};
    const Body plain = body_of("k_cliques", Arguments(arguments));
    CHECK(count_by_key(run_to_end([&](Job& job) { run_call(job, plain, input); })) == triangles);

    arguments["containing_each"] = uint64_t{true};
    const Body each = body_of("k_cliques", Arguments(arguments));
    EdgeList anchors(kPartLimits, lookup.sides);
    add_integers(anchors, lookup, {{4, 1, 99, 4}, {0, 0, 0, 0}});
    CHECK(count_by_key(run_to_end([&](Job& job) { run_call(job, each, input, {&anchors}); })) == around);
  }
}

// The hard part ends only once two threads are inside it, so without help this test would never end.
TEST(idle_threads_join_a_part_that_goes_on) {
  std::atomic<int> inside{0}, runs{0};
  const auto run = [&](Control& control, int, size_t part) {
    runs++;
    if (part > 0) return;
    parallel(control, [&](int) {
      for (inside++; inside < 2; control.checkpoint()) std::this_thread::yield();
    });
  };
  run_to_end([&](Job& job) {
    run_parts(job.control, {100, [](size_t) { return uint64_t{1000}; }, run, [](int) {}});
  });
  CHECK(runs == 100 && inside == kPartLimits.threads);
}

TEST(a_part_that_fails_ends_the_others_with_its_error) {
  const auto run = [](Control& control, int, size_t part) {
    if (part == 1) parallel(control, [](int) { throw Refusal("refused"); });
    while (part == 2) control.checkpoint();
  };
  std::string error;
  try {
    run_to_end([&](Job& job) {
      run_parts(job.control, {9, [](size_t) { return uint64_t{1000}; }, run, [](int) {}});
    });
  } catch (const Refusal& refusal) {
    error = refusal.what();
  }
  CHECK(error == "refused");
}

}  // namespace duckclique::testing

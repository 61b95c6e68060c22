// Every query, in every matrix width, against brute force.
#include <algorithm>
#include <iterator>
#include <set>

#include "check.hpp"
#include "functions/context.hpp"
#include "support/hash.hpp"

namespace duckclique::query_tests {

using Clique = std::vector<int64_t>;

class Fixture {
 public:
  // Vertex v has the id v * spacing, as an integer or as padded text.
  Fixture(int size, const std::function<bool(int, int)>& joined, int64_t spacing = 1, bool as_text = false)
      : later_(size), spacing_(spacing) {
    std::vector<int64_t> ends[2];
    for (int u = 0; u < size; u++)
      for (int v = u + 1; v < size; v++)
        if (joined(u, v)) {
          later_[u].push_back(v);
          for (int repeat = 0; repeat <= (u + v) % 5 / 4; repeat++) {
            ends[repeat].push_back(u * spacing);
            ends[1 - repeat].push_back(v * spacing);
          }
        }
    std::string text[2];
    std::vector<int64_t> offsets{0};
    for (size_t row = 0; row < ends[0].size(); row++) {
      for (int end : {0, 1}) text[end] += std::to_string(1'000'000'000'000'000 + ends[end][row]);
      offsets.push_back(text[0].size());
    }
    const void* src[] = {nullptr, as_text ? offsets.data() : ends[0].data(), text[0].data()};
    const void* dst[] = {nullptr, as_text ? offsets.data() : ends[1].data(), text[1].data()};
    const IdFormat format = as_text ? IdFormat::LargeBytes : IdFormat::Int64;
    EdgeList edges(kLimits);
    edges.add({ends[0].size(), {format, src}, {format, dst}, {}, {}});
    pages_of([&](Job& job) { prepared_.graph = build_graph(job.control, edges, false); });
  }

  std::vector<Page> ask(std::string_view name, const Arguments& arguments) {
    return pages_of([&](Job& job) { find_query(name)(Query(job, prepared_, arguments)); });
  }

  size_t rows(std::string_view name, const Arguments& arguments) {
    size_t rows = 0;
    for (const Page& page : ask(name, arguments)) rows += page.rows;
    return rows;
  }

  // The sum of a last column of counts.
  uint64_t total(std::string_view name, const Arguments& arguments) {
    uint64_t sum = 0;
    for (const Page& page : ask(name, arguments)) {
      const auto* offsets = reinterpret_cast<const int32_t*>(page.buffers.end()[-2].data());
      const auto* digits = reinterpret_cast<const char*>(page.buffers.back().data());
      for (size_t row = 0; row < page.rows; row++)
        sum += std::stoull(std::string(digits + offsets[row], digits + offsets[row + 1]));
    }
    return sum;
  }

  // The rows of the wide layout.
  std::multiset<Clique> listed(std::string_view name, const Arguments& arguments) {
    std::multiset<Clique> cliques;
    for (const Page& page : ask(name, arguments)) {
      const auto* cells = reinterpret_cast<const int64_t*>(page.buffers[1].data());
      const size_t rows = page.buffers[1].size() / sizeof(int64_t) / page.rows;
      for (size_t row = 0; row < rows; row++) {
        Clique clique;
        for (size_t j = 0; j < page.rows; j++) clique.push_back(cells[j * rows + row] / spacing_);
        cliques.insert(clique);
      }
    }
    return cliques;
  }

  std::multiset<Clique> brute_force(size_t k) const {
    std::multiset<Clique> cliques;
    Clique clique;
    std::function<void(const std::vector<int>&)> grow = [&](const std::vector<int>& candidates) {
      if (clique.size() == k) return static_cast<void>(cliques.insert(clique));
      if (clique.size() + candidates.size() < k) return;
      for (const int& v : candidates) {
        std::vector<int> common;
        const int* later = later_[v].data();  // pointers, as iterators crawl in an unoptimised build
        std::set_intersection(&v + 1, candidates.data() + candidates.size(), later, later + later_[v].size(),
                              std::back_inserter(common));
        clique.push_back(v);
        grow(common);
        clique.pop_back();
      }
    };
    for (size_t v = 0; v < later_.size(); v++) clique = {static_cast<int64_t>(v)}, grow(later_[v]);
    return cliques;
  }

 private:
  static constexpr Limits kLimits{4, 1e9, 100};

  static std::vector<Page> pages_of(std::function<void(Job&)> body) {
    std::vector<Page> pages;
    Job job(kLimits, std::move(body));
    for (Job::Polled polled; !polled.finished;)
      if ((polled = job.poll(1)).page) pages.push_back(std::move(*polled.page));
    return pages;
  }

  std::vector<std::vector<int>> later_;  // ascending
  int64_t spacing_;
  PreparedGraph prepared_;
};

Arguments with_k(int k, Method method = Method::Auto) {
  Arguments arguments;
  arguments.k = k;
  arguments.method = method;
  return arguments;
}

auto at_random(int percent) {
  return [=](int u, int v) { return std::cmp_less(mix(u * 1000 + v) % 100, percent); };
}

// Two sides, fully joined across, with a few edges and one small clique inside.
auto two_sides() {
  return [](int u, int v) { return u % 2 != v % 2 || v < 9 || (v == u + 2 && u % 32 < 2); };
}

void check_all_queries(Fixture& graph, int k, int orderings) {
  const std::multiset<Clique> truth = graph.brute_force(k);
  CHECK(!truth.empty());
  for (int ordering = 0; ordering < orderings; ordering++) {
    Arguments arguments = with_k(k, Method::C3List);
    arguments.ordering = static_cast<Ordering>(ordering);
    CHECK(graph.listed("k_cliques", arguments) == truth);
    CHECK(graph.total("k_clique_count", arguments) == truth.size());
  }
  CHECK(graph.total("k_clique_count", with_k(k)) == truth.size());
  CHECK(graph.total("vertex_clique_counts", with_k(k)) == truth.size() * k);
  CHECK(graph.total("edge_clique_counts", with_k(k)) == truth.size() * k * (k - 1) / 2);

  Arguments sharded = with_k(k);
  std::multiset<Clique> gathered;
  for (sharded.shards = 3; sharded.shard < 3; sharded.shard++)
    gathered.merge(graph.listed("k_cliques", sharded));
  CHECK(gathered == truth);

  Arguments sample = with_k(k);
  sample.draws = 50;
  const std::multiset<Clique> drawn = graph.listed("sample_cliques", sample);
  CHECK(drawn.size() == 50 &&
        std::ranges::all_of(drawn, [&](const Clique& clique) { return truth.contains(clique); }));

  Arguments maximal = with_k(k);
  maximal.layout = Layout::List;
  CHECK(graph.rows("maximal_cliques", maximal) > 0);
  CHECK(graph.rows("clique_communities", with_k(k)) >= static_cast<size_t>(k));
  CHECK(graph.rows("maximum_clique", {}) == 1);
}

TEST(small_random_graphs) {
  for (auto [size, percent, k, spacing] :
       {std::tuple(30, 50, 3, 1), {45, 55, 5, 3}, {22, 88, 9, 1'000'000}}) {
    Fixture graph(size, at_random(percent), spacing);
    check_all_queries(graph, k, 6);
    CHECK(graph.rows("densest_subgraph", with_k(3)) >= 3);
    CHECK(graph.rows("truss_numbers", {}) == graph.brute_force(2).size());
    CHECK(graph.rows("core_numbers", {}) == static_cast<size_t>(size));
    for (auto name : {"graph_summary", "community_degeneracy", "clique_search_profile"})
      CHECK(graph.rows(name, with_k(4)) == 1);
  }
}

TEST(every_matrix_width) {
  for (int side : {70, 140, 270}) {
    Fixture graph(2 * side, two_sides());
    check_all_queries(graph, 6, 3);
#ifdef __SANITIZE_THREAD__
    break;  // the wider ones take a minute here, and share their work in the same way
#endif
  }
}

TEST(text_ids) {
  Fixture graph(120, at_random(40), 7, true);
  const size_t truth = graph.brute_force(4).size();
  Arguments arguments = with_k(4);
  size_t indices = 0;
  for (const Page& page : graph.ask("k_cliques", arguments))
    indices += page.buffers[1].size() / sizeof(int32_t);
  CHECK(indices == 4 * truth);
  arguments.layout = Layout::Long;
  CHECK(graph.rows("k_cliques", arguments) == 4 * truth);
}

TEST(a_sparse_graph_large_enough_for_every_parallel_path) {
  constexpr int kSize = 5000, kReach = 8;
  Fixture graph(kSize, [](int u, int v) { return v - u <= kReach || u + kSize - v <= kReach; }, 2);
  CHECK(graph.total("k_clique_count", with_k(kReach + 1)) == kSize);
  CHECK(graph.rows("truss_numbers", {}) == kSize * kReach);
}

TEST(counts_of_many_limbs) {
  Fixture graph(200, [](int u, int v) { return u / 2 != v / 2; });
  const std::vector<Page> pages = graph.ask("k_clique_count", with_k(100));
  const PageBuffer& digits = pages[0].buffers[1];
  CHECK(std::string(reinterpret_cast<const char*>(digits.data()), digits.size()) ==
        "1267650600228229401496703205376");  // 2^100
}

}  // namespace duckclique::query_tests

// The rows of every function against brute force, and the searches in every matrix width.
#include "check.hpp"
#include "fixture.hpp"
#include "search/c3list/profile.hpp"

namespace duckclique::testing::function_tests {

// Two sides, fully joined across, with a few edges and one small clique inside.
bool two_sides(int u, int v) { return u % 2 != v % 2 || v < 9 || (v == u + 2 && u % 32 < 2); }

void check_listing(Fixture& graph, int k, const std::vector<Vertices>& cliques, size_t orderings) {
  Rows truth;
  for (const Vertices& clique : cliques) truth.insert(row_of(clique));
  CHECK(!truth.empty());
  for (std::string_view name : std::span(kOrderingNames, orderings)) {
    Arguments::Values arguments{{"k", whole(k)}, {"ordering", std::string(name)}};
    CHECK(graph.listed("k_cliques", arguments) == truth);
    for (const char* method : {"c3list", "pivot"}) {
      arguments["method"] = method;
      CHECK(graph.rows("k_clique_count", "C", arguments) == Rows{numbers(truth.size())});
    }
  }
  Rows gathered;
  for (int shard = 0; shard < 3; shard++)
    gathered.merge(
        graph.listed("k_cliques", {{"k", whole(k)}, {"shard", whole(shard)}, {"shards", whole(3)}}));
  CHECK(gathered == truth);

  const Rows drawn = graph.listed("sample_cliques", {{"k", whole(k)}, {"n", whole(50)}, {"seed", whole(0)}});
  CHECK(drawn.size() == 50 &&
        std::ranges::all_of(drawn, [&](const Row& row) { return truth.contains(row); }));
}

void check_local_counts(Fixture& graph, int k, const std::vector<Vertices>& cliques) {
  std::vector holding(graph.size(), std::vector<int>(graph.size()));  // the diagonal is for vertices
  for (const Vertices& clique : cliques)
    for (int u : clique)
      for (int v : clique) holding[u][v]++;
  for (auto [function, columns, size] :
       {std::tuple("vertex_clique_counts", "VC", 1), {"edge_clique_counts", "VVC", 2}}) {
    Rows truth;
    for (const Vertices& part : graph.cliques(size))
      truth.insert(row_of(part, numbers(holding[part.front()][part.back()])));
    CHECK(graph.rows(function, columns, {{"k", whole(k)}}) == truth);
  }
}

void check_groups(Fixture& graph, int k) {
  const std::vector<Vertices> maximal = graph.maximal_cliques(k);
  Rows truth;
  for (const Vertices& clique : maximal) truth.insert(row_of(clique, {}, numbers(clique.size())));
  CHECK(graph.rows("maximal_cliques", "IL", {{"min_size", whole(k)}, {"layout", "list"}}) == truth);

  const Rows largest = graph.rows("maximum_clique", "IL");
  CHECK(largest.size() == 1 && truth.contains(*largest.begin()));
  CHECK(largest.begin()->front() == maximal.back().size());

  Rows memberships;
  for (int number = 0; const Vertices& community : graph.communities(k)) {
    for (int v : community) memberships.insert(numbers(number, v));
    number++;
  }
  CHECK(graph.rows("clique_communities", "IV", {{"k", whole(k)}}) == memberships);
}

void check_searches(Fixture& graph, int k, size_t orderings) {
  const std::vector<Vertices> cliques = graph.cliques(k);
  check_listing(graph, k, cliques, orderings);
  check_local_counts(graph, k, cliques);
  check_groups(graph, k);
}

TEST(searches_of_small_random_graphs) {
  for (auto [size, percent, k, spacing] :
       {std::tuple(30, 50, 3, 1), {45, 55, 5, 3}, {20, 88, 9, 1'000'000}}) {
    Fixture graph(size, at_random(percent), spacing);
    check_searches(graph, k, std::size(kOrderingNames));

    Rows by_size;
    for (size_t j = 1, count; (count = graph.cliques(j).size()); j++) by_size.insert(numbers(j, count));
    CHECK(graph.rows("clique_counts", "IC", {{"min_k", whole(1)}}) == by_size);
    for (std::string_view pruning : kPruningNames)
      CHECK(graph.rows("clique_search_profile", "TC", {{"k", whole(k)}, {"pruning", std::string(pruning)}}) ==
            Rows{numbers(graph.cliques(k).size())});
  }
}

TEST(searches_in_every_matrix_width) {
  for (int side : {70, 140, 270}) {
    Fixture graph(2 * side, two_sides);
    check_searches(graph, 7, 3);
#ifdef __SANITIZE_THREAD__
    break;  // the wider ones take a minute here, and share their work in the same way
#endif
  }
}

TEST(the_densest_subgraph_against_every_subset) {
  constexpr int kSize = 13;
  Fixture graph(kSize, [](int u, int v) { return at_random(v < 8 ? 85 : 25)(u, v); });
  for (int k : {2, 3, 4}) {
    std::vector<unsigned> masks;
    for (const Vertices& clique : graph.cliques(k))
      masks.push_back(std::accumulate(clique.begin(), clique.end(), 0u,
                                      [](unsigned mask, int v) { return mask | 1 << v; }));
    auto density = [&](unsigned set) {
      return std::ranges::count_if(masks, [=](unsigned mask) { return !(mask & ~set); }) /
             double(std::popcount(set));
    };
    double best = 0;
    for (unsigned set = 1; set < 1 << kSize; set++) best = std::max(best, density(set));

    const Rows rows = graph.rows("densest_subgraph", "VRR", {{"k", whole(k)}, {"tolerance", 1e-6}});
    unsigned found = 0;
    for (const Row& row : rows) found |= 1 << static_cast<int>(row[0]);
    CHECK(best > 0 && density(found) == best);
    for (const Row& row : rows) CHECK(row[1] == best && row[2] >= best && row[2] <= best * (1 + 1e-6));
  }
}

// An order's last column counts the cliques one vertex larger whose other parts all rank later.
void check_order(Fixture& graph, const char* function, size_t size, const char* ordering, double bound) {
  std::map<Vertices, double> rank;
  std::set<double> ranks;
  const Rows rows =
      graph.rows(function, size == 1 ? "VII" : "VVII", {{"ordering", ordering}, {"epsilon", 0.5}});
  for (const Row& row : rows) ranks.insert(rank[Vertices(row.begin(), row.begin() + size)] = row[size]);
  CHECK(ranks.size() == graph.cliques(size).size() && *ranks.rbegin() == ranks.size() - 1);
  for (const Row& row : rows) {
    const Vertices part(row.begin(), row.begin() + size);
    auto is_later = [&](int u, int w) {
      return rank.at(size == 1 ? Vertices{w} : Vertices{std::min(u, w), std::max(u, w)}) > row[size];
    };
    const auto later = std::ranges::count_if(graph.common_neighbors(part), [&](int w) {
      return is_later(part.front(), w) && is_later(part.back(), w);
    });
    CHECK(row.back() == later && later <= bound);
  }
}

TEST(cores_trusses_and_orders) {
  Fixture graph(60, [](int u, int v) { return at_random(v < 25 ? 70 : 15)(u, v); }, 5);
  Rows cores, trusses;
  int degeneracy = 0, sigma = 0;
  for (const auto& [vertex, core] : graph.peeling_levels(1)) {
    cores.insert(row_of(vertex, numbers(core)));
    degeneracy = std::max(degeneracy, core);
  }
  for (const auto& [edge, level] : graph.peeling_levels(2)) {
    trusses.insert(row_of(edge, numbers(graph.common_neighbors(edge).size(), level + 2)));
    sigma = std::max(sigma, level);
  }
  CHECK(graph.rows("core_numbers", "VI") == cores);
  CHECK(graph.rows("truss_numbers", "VVII") == trusses);
  CHECK(graph.rows("community_degeneracy", "III") == Rows{numbers(sigma, degeneracy, sigma + 2)});
  const size_t most_neighbors = std::ranges::max(graph.neighbors, {}, &Vertices::size).size();
  CHECK(graph.rows("graph_summary", "IIIIIIIII") ==
        Rows{numbers(cores.size(), trusses.size(), graph.cliques(3).size(), most_neighbors, degeneracy,
                     graph.input_rows, 0, 0, graph.input_rows - trusses.size())});
  check_order(graph, "vertex_order", 1, "degeneracy", degeneracy);
  check_order(graph, "vertex_order", 1, "approx_degeneracy", 2.5 * degeneracy);
  check_order(graph, "edge_order", 2, "community", sigma);
  check_order(graph, "edge_order", 2, "approx_community", 3.5 * sigma);
}

TEST(text_ids_fill_as_many_cells_as_integers) {
  Fixture graph(120, at_random(40), 7, true);
  const size_t cells = 4 * graph.cliques(4).size();
  size_t indices = 0;
  for (const Page& page : graph.pages("k_cliques", {{"k", whole(4)}, {"layout", "wide"}}))
    indices += page.buffers[1].size() / sizeof(int32_t);
  CHECK(indices == cells);
  CHECK(graph.rows("k_cliques", "I", {{"k", whole(4)}, {"layout", "long"}}).size() == cells);
}

TEST(a_sparse_graph_large_enough_for_every_parallel_path) {
  constexpr int kSize = 5000, kReach = 8;
  Fixture graph(kSize, [](int u, int v) { return v - u <= kReach || u + kSize - v <= kReach; }, 2);
  for (auto [k, count] : {std::pair(kReach + 1, kSize), {3, kSize * kReach * (kReach - 1) / 2}})
    CHECK(graph.rows("k_clique_count", "C", {{"k", whole(k)}, {"method", "auto"}}) == Rows{numbers(count)});
  const Rows trusses = graph.rows("truss_numbers", "VVII");
  CHECK(trusses.size() == kSize * kReach);
  CHECK(std::ranges::all_of(trusses, [](const Row& row) { return row[3] == kReach + 1; }));
}

TEST(counts_of_many_limbs) {
  Fixture graph(200, [](int u, int v) { return u / 2 != v / 2; });
  const std::vector<Page> pages = graph.pages("k_clique_count", {{"k", whole(100)}, {"method", "auto"}});
  const PageBuffer& digits = pages[0].buffers[1];
  CHECK(std::string(reinterpret_cast<const char*>(digits.data()), digits.size()) ==
        "1267650600228229401496703205376");  // 2^100
}

TEST(an_argument_must_be_known_and_of_its_type) {
  auto refusal = [](const char* function, Arguments::Values arguments) -> std::string {
    try {
      body_of(function, Arguments(std::move(arguments)));
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
    return "";
  };
  CHECK(refusal("clique_communities", {{"k", whole(3)}}) == "");
  CHECK(refusal("clique_communities", {{"k", whole(3)}, {"seed", whole(1)}})
            .ends_with("seed is declared, but its DC_FUNCTION does not read it"));
  CHECK(refusal("clique_communities", {{"k", "3"}}).ends_with("k has the wrong type"));
  CHECK(refusal("clique_communities", {}).ends_with("k is missing"));
  CHECK(refusal("k_cliques", {{"k", whole(3)}, {"layout", "tall"}}).ends_with("layout cannot be 'tall'"));
  CHECK(refusal("no_such_function", {}) == "the core has no function no_such_function");
}

}  // namespace duckclique::testing::function_tests

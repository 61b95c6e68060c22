// What the SQL functions do: each reads its arguments, runs kernels, and writes rows in its declared columns.
// Arguments arrive already checked.
#pragma once

#include "graph/graph.hpp"
#include "search/c3list/profile.hpp"
#include "search/roots/shards.hpp"
#include "stream/clique_writer.hpp"

namespace duckclique {

enum class Method { Auto, C3List, Pivot };
enum class Purpose { Enumerate, Pivot, Maximal };

struct Arguments {
  int k = 1;  // also min_k and min_size
  int max_k = std::numeric_limits<int>::max();
  std::optional<Ordering> ordering;  // none means 'auto'
  double epsilon = 0.5, tolerance = 0.01;
  Method method = Method::Auto;
  Layout layout = Layout::Wide;
  Pruning pruning = Pruning::All;
  std::vector<std::optional<IdKey>> containing;  // none: an id that no vertex can have
  uint32_t shard = 0, shards = 1;
  uint64_t draws = 0, seed = 0;
};

// A graph with its latest plan of shards, so that a worker that runs many of them orders it once.
struct PreparedGraph {
  struct Sharding {
    RootOptions options;
    bool maximal;
    uint32_t shards;
    std::shared_ptr<const Roots> roots;
    std::shared_ptr<const ShardPlan> plan;
  };

  Graph graph;
  std::mutex mutex;
  std::optional<Sharding> sharding;
};

// The roots and tasks that one query searches.
struct Search {
  std::shared_ptr<const Roots> roots;
  std::optional<std::vector<Task>> tasks;

  Work work() const { return {*roots, tasks ? &*tasks : nullptr}; }
};

struct Query {
  Query(Job& job, PreparedGraph& prepared, const Arguments& arguments);

  Job& job;
  Control& control;
  const Graph& graph;
  const Arguments& arguments;

  // Applies `containing`, `ordering` and the shard. Gives nothing if no clique can hold `containing`.
  // For maximal cliques, k is only a least size, and neighbourhoods are in id order.
  std::optional<Search> plan_search(Purpose purpose) const;
  std::optional<std::vector<Vertex>> fixed_clique() const;
  Ordering ordering(Purpose purpose) const;

  void write(const std::vector<ColumnType>& types, size_t rows,
             const std::function<void(PageWriter&, size_t)>& row) const {
    write_rows(job, *graph.ids, types, rows, row);
  }
  // One row for each edge of `dag`, starting with its src and dst.
  void write_edges(const Dag& dag, std::vector<ColumnType> types,
                   const std::function<void(PageWriter&, size_t)>& rest) const;

 private:
  PreparedGraph& prepared_;
};

using QueryFunction = void (*)(const Query&);

// By SQL name. Throws std::invalid_argument for an unknown one.
QueryFunction find_query(std::string_view name);

namespace queries {

// listing.cpp
void k_cliques(const Query&);
void maximal_cliques(const Query&);
void sample_cliques(const Query&);
// counting.cpp
void k_clique_count(const Query&);
void clique_counts(const Query&);
void vertex_clique_counts(const Query&);
void edge_clique_counts(const Query&);
void clique_search_profile(const Query&);
// structure.cpp
void graph_summary(const Query&);
void community_degeneracy(const Query&);
void core_numbers(const Query&);
void truss_numbers(const Query&);
void vertex_order(const Query&);
void edge_order(const Query&);
// groups.cpp
void maximum_clique(const Query&);
void clique_communities(const Query&);
void densest_subgraph(const Query&);

}  // namespace queries
}  // namespace duckclique

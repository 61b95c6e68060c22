// What the body of a function works with: its graph, the roots to search, and the means to write rows.
#pragma once

#include "functions/arguments.hpp"
#include "graph/graph.hpp"
#include "search/roots/shards.hpp"
#include "stream/clique_writer.hpp"

namespace duckclique {

enum class Purpose { Enumerate, Pivot, Maximal };

// Which cliques a search covers, and in what order. Each argument that a function lacks has no effect.
struct Scope {
  // `size` names the argument that holds the least clique size.
  explicit Scope(Arguments& arguments, std::string_view size = "k");

  int k;
  std::optional<Ordering> ordering;  // none means 'auto'
  double epsilon;
  Arguments::IdList containing;
  bool has_anchor;
  uint32_t shard, shards;

  // Whether it asks for nothing but k. Then vertices, edges and triangles have cheaper methods of their own.
  bool is_plain() const { return !ordering && containing.empty() && !has_anchor && shards == 1; }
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

  explicit PreparedGraph(Graph graph = {}) : graph(std::move(graph)) {}

  Graph graph;
  std::mutex mutex;
  std::optional<Sharding> sharding;
};

// The roots and tasks that one call searches.
struct Search {
  std::shared_ptr<const Roots> roots;
  std::optional<std::vector<Task>> tasks;

  Work work() const { return {*roots, tasks ? &*tasks : nullptr}; }
};

struct Context {
  Context(const Output& output, PreparedGraph& prepared)
      : output(output), control(output.control), graph(prepared.graph), prepared_(prepared) {}

  const Output output;
  Control& control;
  const Graph& graph;
  // For `containing_each`: the vertex that every clique must hold, or kNoVertex for an id that is none.
  std::optional<Vertex> anchor;
  std::span<const double> vertex_weights;  // by vertex, if the call has them

  // Gives nothing if no clique can hold `containing`. For maximal cliques, k is only a least size, and
  // neighbourhoods are in id order.
  std::optional<Search> plan_search(const Scope& scope, Purpose purpose) const;
  // The vertices of these ids and the anchor, ascending; nothing unless they all exist and form a clique.
  std::optional<std::vector<Vertex>> fixed_clique(const Arguments::IdList& ids) const;
  Ordering ordering(const Scope& scope, Purpose purpose) const;

  void write(const std::vector<ColumnType>& types, size_t rows,
             Callback<void(PageWriter&, size_t)> row) const {
    write_rows(output, types, rows, row);
  }
  // One row for each edge of `dag`, starting with its src and dst.
  void write_edges(const Dag& dag, std::vector<ColumnType> types,
                   Callback<void(PageWriter&, size_t)> rest) const;

 private:
  PreparedGraph& prepared_;
};

}  // namespace duckclique

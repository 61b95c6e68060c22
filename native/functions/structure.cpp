// The functions that describe a graph: its size, cores, trusses and orders.
#include "functions/context.hpp"
#include "order/community_degeneracy.hpp"
#include "order/edge_order.hpp"

namespace duckclique::queries {
namespace {

using enum ColumnType;

void write_integers(const Query& query, const std::vector<uint64_t>& values) {
  query.write(std::vector(values.size(), Integer), 1, [&](PageWriter& writer, size_t) {
    for (size_t column = 0; column < values.size(); column++) writer.integer(column, values[column]);
  });
}

// The vertex order that `ordering` starts from. The hybrids refine it only inside each neighbourhood.
VertexOrder outer_order(const Query& query, Ordering ordering) {
  if (ordering == Ordering::Degeneracy || ordering == Ordering::Community)
    return degeneracy_order(query.control, query.graph.neighbors);
  return approximate_degeneracy_order(query.control, query.graph.neighbors, query.arguments.epsilon);
}

Dag oriented_for_edge_work(const Query& query, Ordering ordering) {
  Dag dag = orient(query.control, query.graph.neighbors, outer_order(query, ordering).vertices);
  require_room_for_edges(query.control, dag, 60);
  return dag;
}

}  // namespace

void graph_summary(const Query& query) {
  const Graph& graph = query.graph;
  const VertexOrder order = degeneracy_order(query.control, graph.neighbors);
  const uint64_t triangles =
      count_triangles(query.control, orient(query.control, graph.neighbors, order.core(2)));
  write_integers(query, {graph.size(), graph.edges(), triangles,
                         largest_degree(query.control, graph.neighbors), order.degeneracy(), graph.rows.input,
                         graph.rows.with_null, graph.rows.self_loops, graph.duplicate_rows});
}

void community_degeneracy(const Query& query) {
  const VertexOrder order = degeneracy_order(query.control, query.graph.neighbors);
  const uint64_t sigma = duckclique::community_degeneracy(query.control, query.graph.neighbors, order);
  write_integers(query, {sigma, order.degeneracy(), query.graph.edges() ? sigma + 2 : 0});
}

void core_numbers(const Query& query) {
  const VertexOrder order = degeneracy_order(query.control, query.graph.neighbors);
  query.write({Id, Integer}, order.vertices.size(), [&](PageWriter& writer, size_t rank) {
    writer.id(0, order.vertices[rank]);
    writer.integer(1, std::ranges::upper_bound(order.core_start, rank) - order.core_start.begin() - 1);
  });
}

void truss_numbers(const Query& query) {
  const Dag dag = oriented_for_edge_work(query, Ordering::Community);
  const Buffer<uint32_t> support = triangle_support(query.control, dag);
  const EdgeOrder order = greedy_edge_order(query.control, dag, support);
  query.write_edges(dag, {Integer, Integer}, [&](PageWriter& writer, size_t edge) {
    writer.integer(2, support[edge]);
    writer.integer(3, order.level[edge] + 2);
  });
}

void vertex_order(const Query& query) {
  const VertexOrder order = outer_order(query, query.arguments.ordering.value_or(Ordering::Degeneracy));
  const Dag dag = orient(query.control, query.graph.neighbors, order.vertices);
  query.write({Id, Integer, Integer}, dag.size(), [&](PageWriter& writer, size_t rank) {
    writer.id(0, dag.vertex[rank]);
    writer.integer(1, rank);
    writer.integer(2, dag.later.degree(rank));
  });
}

void edge_order(const Query& query) {
  const Ordering ordering = query.arguments.ordering.value_or(Ordering::Community);
  const Dag dag = oriented_for_edge_work(query, ordering);
  const Buffer<uint32_t> support = triangle_support(query.control, dag);
  const EdgeOrder order =
      ordering == Ordering::Community
          ? greedy_edge_order(query.control, dag, support)
          : algorithm4_approximate_edge_order(query.control, dag, support, query.arguments.epsilon);
  query.write_edges(dag, {Integer, Integer}, [&](PageWriter& writer, size_t edge) {
    writer.integer(2, order.rank[edge]);
    writer.integer(3, order.community[edge]);
  });
}

}  // namespace duckclique::queries

// The functions that describe a graph: its size, cores, trusses and orders.
#include "functions/functions.hpp"
#include "order/community_degeneracy.hpp"
#include "order/edge_order.hpp"
#include "search/counting/triangle_counts.hpp"

namespace duckclique {
namespace {

using enum ColumnType;

void write_integers(const Context& context, const std::vector<uint64_t>& values) {
  context.write(std::vector(values.size(), Integer), 1, [&](PageWriter& writer, size_t) {
    for (size_t column = 0; column < values.size(); column++) writer.integer(column, values[column]);
  });
}

// The vertex order that `ordering` starts from. The hybrids refine it only inside each neighbourhood.
VertexOrder outer_order(const Context& context, Ordering ordering, double epsilon) {
  if (ordering == Ordering::Degeneracy || ordering == Ordering::Community)
    return degeneracy_order(context.control, context.graph.neighbors);
  return approximate_degeneracy_order(context.control, context.graph.neighbors, epsilon);
}

Dag oriented_for_edge_work(const Context& context, const VertexOrder& order) {
  Dag dag = orient(context.control, context.graph.neighbors, order.vertices);
  require_room_for_edges(context.control, dag, 60);
  return dag;
}

}  // namespace

DC_FUNCTION(graph_summary) {
  return [](const Context& context) {
    const Graph& graph = context.graph;
    const VertexOrder order = degeneracy_order(context.control, graph.neighbors);
    const uint64_t triangles = count_triangles(context.control, graph.neighbors);
    write_integers(context,
                   {graph.size(), graph.edges(), triangles, largest_degree(context.control, graph.neighbors),
                    order.degeneracy(), graph.rows.input, graph.rows.with_null, graph.rows.self_loops,
                    graph.duplicate_rows});
  };
}

DC_FUNCTION(community_degeneracy) {
  return [](const Context& context) {
    const VertexOrder order = degeneracy_order(context.control, context.graph.neighbors);
    const uint64_t sigma = community_degeneracy(context.control, context.graph.neighbors, order);
    write_integers(context, {sigma, order.degeneracy(), context.graph.edges() ? sigma + 2 : 0});
  };
}

DC_FUNCTION(core_numbers) {
  return [](const Context& context) {
    const VertexOrder order = degeneracy_order(context.control, context.graph.neighbors);
    context.write({Id, Integer}, order.vertices.size(), [&](PageWriter& writer, size_t rank) {
      writer.id(0, order.vertices[rank]);
      writer.integer(1, std::ranges::upper_bound(order.core_start, rank) - order.core_start.begin() - 1);
    });
  };
}

DC_FUNCTION(truss_numbers) {
  return [](const Context& context) {
    const Dag dag =
        oriented_for_edge_work(context, degeneracy_order(context.control, context.graph.neighbors));
    const Buffer<uint32_t> support = triangle_support(context.control, dag);
    const EdgeOrder order = greedy_edge_order(context.control, dag, support);
    context.write_edges(dag, {Integer, Integer}, [&](PageWriter& writer, size_t edge) {
      writer.integer(2, support[edge]);
      writer.integer(3, order.level[edge] + 2);
    });
  };
}

DC_FUNCTION(vertex_order) {
  const Ordering ordering =
      arguments.choice<Ordering>("ordering", kOrderingNames).value_or(Ordering::Degeneracy);
  const double epsilon = arguments.get<double>("epsilon");
  return [=](const Context& context) {
    const VertexOrder order = outer_order(context, ordering, epsilon);
    const Dag dag = orient(context.control, context.graph.neighbors, order.vertices);
    context.write({Id, Integer, Integer}, dag.size(), [&](PageWriter& writer, size_t rank) {
      writer.id(0, dag.vertex[rank]);
      writer.integer(1, rank);
      writer.integer(2, dag.later.degree(rank));
    });
  };
}

DC_FUNCTION(edge_order) {
  const Ordering ordering =
      arguments.choice<Ordering>("ordering", kOrderingNames).value_or(Ordering::Community);
  const double epsilon = arguments.get<double>("epsilon");
  return [=](const Context& context) {
    const Dag dag = oriented_for_edge_work(context, outer_order(context, ordering, epsilon));
    const Buffer<uint32_t> support = triangle_support(context.control, dag);
    const EdgeOrder order = ordering == Ordering::Community
                                ? greedy_edge_order(context.control, dag, support)
                                : algorithm4_approximate_edge_order(context.control, dag, support, epsilon);
    context.write_edges(dag, {Integer, Integer}, [&](PageWriter& writer, size_t edge) {
      writer.integer(2, order.rank[edge]);
      writer.integer(3, order.community[edge]);
    });
  };
}

}  // namespace duckclique

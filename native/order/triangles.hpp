// Triangles by edge, in O(m) memory: they are found again when needed, never stored.
#pragma once

#include "order/dag.hpp"

namespace duckclique {

using Edge = uint32_t;
constexpr Edge kNoEdge = ~Edge{0};

// Refuses a graph too large for per-edge work, of `bytes_per_edge`.
void require_room_for_edges(Control& control, const Dag& dag, double bytes_per_edge);

// The number of triangles that hold each edge.
Buffer<uint32_t> triangle_support(Control& control, const Dag& dag);

// Each vertex's edges, in both directions. Edges that no longer matter can be dropped.
class Incidence {
 public:
  struct Arc {
    Vertex to;
    Edge edge;
  };

  Incidence(Control& control, const Dag& dag, const Buffer<Edge>& edges);

  std::span<const Arc> operator[](Vertex v) const { return {arcs_.data() + start_[v], length_[v]}; }
  Vertex source(Edge edge) const { return source_[edge]; }

  void keep_only(Control& control, auto keep) {
    parallel_for(control, length_.size(), 256, [&](size_t begin, size_t end, int) {
      for (size_t v = begin; v < end; v++) {
        Arc* kept = arcs_.data() + start_[v];
        uint32_t count = 0;
        for (const Arc arc : (*this)[v]) count += keep((kept[count] = arc).edge);
        length_[v] = count;
      }
    });
  }

 private:
  Buffer<Vertex> source_;
  Buffer<uint32_t> length_;
  Buffer<uint64_t> start_;
  Buffer<Arc> arcs_;
};

// One thread's means to list an edge's triangles, in time near the smaller of its ends' degrees.
class TriangleFinder {
 public:
  struct Triangle {
    Vertex apex;
    Edge first, second;
  };

  TriangleFinder(const Dag& dag, const Incidence& incidence)
      : dag_(dag), incidence_(incidence), mark_(Buffer<Edge>::zeros(dag.size())) {}

  // May include triangles with an edge that the incidence lists have dropped.
  std::span<const Triangle> find(Edge edge);
  // Call before the incidence lists change.
  void forget();

 private:
  std::span<const Triangle> search_from(Vertex small, Vertex hub);

  const Dag& dag_;
  const Incidence& incidence_;
  Vertex marked_ = kNoVertex;
  Buffer<Edge> mark_;  // 1 + the edge that joins each vertex to marked_
  std::vector<Triangle> found_;
};

}  // namespace duckclique

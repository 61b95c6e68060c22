// The outer loop of a search, for each of the paper's six variants.
//
// A root is a vertex or an edge; its neighbourhood is where the rest of its cliques lie. Every clique has
// exactly one root, so roots are searched independently.
//
//   ordering            root    neighbourhood                          order inside it
//   degeneracy          vertex  out-neighbours (Algorithm 1)           the same order
//   approx_degeneracy   vertex  the same, by the (2 + ε) order         the same order
//   hybrid              vertex  the same, by the (2 + ε) order         its exact degeneracy order
//   community           edge    community in later edges (Algorithm 3) the vertex order
//   approx_community    edge    the same, by Algorithm 4's order       the vertex order
//   community_hybrid    edge    the same, by Algorithm 4's order       its exact degeneracy order
#pragma once

#include <optional>
#include <string_view>

#include "order/triangles.hpp"
#include "search/bits/bit_matrix.hpp"

namespace duckclique {

enum class Ordering { Degeneracy, ApproxDegeneracy, Hybrid, Community, ApproxCommunity, CommunityHybrid };
constexpr std::string_view kOrderingNames[] = {"degeneracy", "approx_degeneracy", "hybrid",
                                               "community",  "approx_community",  "community_hybrid"};

constexpr int kAnyCliqueSize = std::numeric_limits<int>::max();  // as an upper bound

enum class LocalOrder { Rank, Degeneracy, Id };

struct RootOptions {
  int k = 1;  // the least clique size sought, `fixed` included
  Ordering ordering = Ordering::Degeneracy;
  double epsilon = 0.5;
  std::vector<Vertex> fixed = {};  // a clique that every result must hold

  bool operator==(const RootOptions&) const = default;
};

class Roots {
 public:
  // With `reduce` off, no vertex, edge or candidate is dropped for being in no k-clique.
  Roots(Control& control, const Adjacency& graph, const RootOptions& options, bool reduce = true);
  // Vertex roots in a given orientation.
  Roots(Control& control, Dag dag, int k);

  int k;
  std::vector<Vertex> fixed;
  bool reduce = true;
  LocalOrder local_order = LocalOrder::Rank;
  Dag dag;
  uint64_t rounds = 0;  // that the vertex or edge order took
  int largest = 0;      // neighbourhood

  // The DAG from rank `dense_from` on, as one upper triangle of bits, if that part is large and dense. Its
  // roots cut their matrices from this, 32 columns at a time, instead of reading lists.
  BitMatrix dense_top;
  Vertex dense_from = kNoVertex;

  // Edge roots only.
  std::optional<Incidence> incidence;
  Buffer<uint32_t> edge_rank, community;
  Buffer<Edge> edges;

  // When `fixed` is all that is sought, it is the one root.
  bool is_fixed_only() const { return std::ssize(fixed) == k; }
  size_t size() const { return is_fixed_only() ? 1 : incidence ? edges.size() : dag.size(); }
  uint32_t neighborhood_size(size_t root) const {
    return is_fixed_only() ? 0 : incidence ? community[edges[root]] : dag.later.degree(root);
  }
  // An upper bound on log2 of the number of cliques of at most `max_k` vertices.
  double count_bits(int max_k) const;
  int largest_possible_clique() const { return static_cast<int>(fixed.size()) + 2 + largest; }

 private:
  void order_vertices(Control& control, const Adjacency& graph, const RootOptions& options);
  void order_edges(Control& control, const RootOptions& options);
  void check_size(Control& control);
  void pack_dense_top(Control& control);
};

// The vertices joined to all of `clique`, ascending; nothing if it is not a clique.
std::optional<Buffer<Vertex>> common_neighbors(Control& control, const Adjacency& graph,
                                               std::span<const Vertex> clique);

}  // namespace duckclique

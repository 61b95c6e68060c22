// Three running sums go through the pivot tree: the cliques so far, those that hold one given optional
// vertex, and those that hold two. A vertex or a pair earns the growth of the matching sum while it is on the
// path, so a leaf costs the same however many vertices it has. A dense subtree goes to local_split.hpp as a
// whole, and adds its polynomial to the sums.
#include "search/counting/local_counts.hpp"

#include "search/counting/count.hpp"
#include "search/counting/local_split.hpp"
#include "search/counting/pivot_walk.hpp"

namespace duckclique {
namespace {

class RunningSums : public PivotVisitor {
 public:
  static constexpr bool kSplits = true;

  RunningSums(Control& control, const Binomials& choose)
      : splitter_(control, choose.limbs()), choose_(choose), sums_(3, choose.limbs()) {}

  void leaf(int need, const PivotPath& path) { add_leaves(need, path.optionals(), 1); }

 protected:
  const Limb* sum(int optionals_given) const { return sums_[optionals_given]; }
  void restart() {
    for (int given = 0; given < 3; given++) sums_.clear(given);
  }

  DC_INLINE void add_leaves(int need, int optional, uint64_t times) {
    for (int given = 0; given <= std::min({2, need, optional}); given++)
      sums_.add_product(given, choose_(optional - given, need - given), times);
  }

  // The last two levels at once. Calls credit(label, cliques) for each candidate.
  DC_INLINE void add_last_levels(auto graph, const auto& candidates, int need, int optional, auto credit) {
    uint64_t degrees = 0;
    candidates.each([&](int v) {
      const int degree = need == 2 ? candidates.count_in(graph[v]) : 0;
      degrees += degree;
      credit(graph.labels[v], need == 2 ? degree + optional : 1);
    });
    add_leaves(need, optional, 1);
    add_leaves(need - 1, optional, candidates.size());
    sums_.add_small(0, degrees / 2);
  }

  // The ways to fill a clique of the candidates up to `need` from the optional vertices, with `given` of
  // those in it.
  Weights weights(int need, int optional, int given) {
    const Weights ways = splitter_.scratch.zero<kAnyLimbs>(need);
    for (int j = std::max(need - optional, 0); j <= need - given; j++)
      std::copy_n(choose_(optional - given, need - given - j), ways.width, ways[j]);
    return ways;
  }

  // A whole dense subtree. Returns its polynomials and the sizes in them, which last until the scratch's
  // frame ends.
  template <bool ByEdge, int Words>
  auto add_split(MatrixView<Words> graph, const VertexSet<Words>& candidates, int need, int optional,
                 const Credit& credit) {
    Sizes sizes{need - optional, std::min(need, candidates.size())};
    const Polynomials<Words> found =
        split_locally<ByEdge>(splitter_, graph, candidates, sizes, weights(need, optional, 0), credit);
    for (int given = 0; given <= std::min(2, optional); given++)
      add_weighted(sums_[given], weights(need, optional, given), found.all, sizes);
    return std::pair(found, sizes);
  }

  Splitter splitter_;

 private:
  const Binomials& choose_;
  Counts sums_;
};

class VertexCredit : public RunningSums {
 public:
  VertexCredit(Control& control, const Binomials& choose, const Roots& roots)
      : RunningSums(control, choose), credit_(roots.largest, choose.limbs()) {}

  DC_NOINLINE void split(auto graph, const auto& candidates, int need, const PivotPath& path) {
    const Scratch::Frame frame(splitter_.scratch);
    add_split<false>(graph, candidates, need, path.optionals(),
                     [&](int v, int, const Limb* cliques) { credit_.add(graph.labels[v], cliques); });
  }

  void enter(uint32_t v, bool is_optional, const PivotPath&) { credit_.subtract(v, sum(is_optional)); }
  void leave(uint32_t v, bool is_optional, const PivotPath&) { credit_.add(v, sum(is_optional)); }

  bool shortcut(auto graph, const auto& candidates, int need, const PivotPath& path) {
    if (need != 1 && need != 2) return false;
    add_last_levels(graph, candidates, need, path.optionals(),
                    [&](uint32_t v, uint64_t cliques) { credit_.add_small(v, cliques); });
    return true;
  }

  void pay(const Neighborhood& here, const Dag& dag, Counts& by_vertex) {
    for (Vertex v : here.held) by_vertex.add_atomically(v, sum(0));
    for (size_t i = 0; i < here.members.size(); i++) {
      by_vertex.add_atomically(dag.vertex[here.members[i]], credit_[i]);
      credit_.clear(i);
    }
    restart();
  }

 private:
  Counts credit_;  // by position
};

class EdgeCredit : public RunningSums {
 public:
  EdgeCredit(Control& control, const Binomials& choose, const Roots& roots)
      : RunningSums(control, choose), credit_(cells(roots), choose.limbs()) {}

  DC_NOINLINE void split(auto graph, const auto& candidates, int need, const PivotPath& path) {
    const Scratch::Frame frame(splitter_.scratch);
    const auto found =
        add_split<true>(graph, candidates, need, path.optionals(), [&](int u, int v, const Limb* cliques) {
          credit_.add(cell(graph.labels[u], graph.labels[v]), cliques);
        });
    // That credits the edges among the candidates. Their edges to the root and to the path remain.
    for (int given = 0; given <= std::min(1, path.optionals()); given++) {
      const Weights ways = weights(need, path.optionals(), given);
      candidates.each([&](int position) {
        const uint32_t v = graph.labels[position];
        Limb* cliques = splitter_.scratch.zero<kAnyLimbs>(0).cells;
        add_weighted(cliques, ways, found.first.holding(position), found.second);
        if (given == 0) credit_.add(cell(v, v), cliques);
        for (uint32_t other : given ? path.optional : path.held) credit_.add(cell(v, other), cliques);
      });
    }
  }

  static size_t cells(const Roots& roots) { return cell(roots.largest, roots.largest); }

  void enter(uint32_t v, bool is_optional, const PivotPath& path) {
    each_pair(v, is_optional, path, [&](size_t pair, const Limb* sum) { credit_.subtract(pair, sum); });
  }
  void leave(uint32_t v, bool is_optional, const PivotPath& path) {
    each_pair(v, is_optional, path, [&](size_t pair, const Limb* sum) { credit_.add(pair, sum); });
  }

  bool shortcut(auto graph, auto candidates, int need, const PivotPath& path) {
    if (need != 1 && need != 2) return false;
    add_last_levels(graph, candidates, need, path.optionals(), [&](uint32_t v, uint64_t cliques) {
      credit_.add_small(cell(v, v), cliques);
      for (uint32_t held : path.held) credit_.add_small(cell(v, held), cliques);
      if (need == 2)
        for (uint32_t optional : path.optional) credit_.add_small(cell(v, optional), 1);
    });
    while (need == 2 && !candidates.empty()) {
      const int u = candidates.pop_first();
      (candidates & graph[u]).each([&](int v) {
        credit_.add_small(cell(graph.labels[u], graph.labels[v]), 1);
      });
    }
    return true;
  }

  void pay(const Neighborhood& here, const Dag& dag, Counts& by_edge) {
    auto settle = [&](uint64_t edge, size_t pair) {
      by_edge.add_atomically(edge, credit_[pair]);
      credit_.clear(pair);
    };
    for (uint32_t i = 0; i < here.members.size(); i++) {
      if (credit_.is_zero(cell(i, i))) continue;
      settle(dag.later.offsets[here.root] + i, cell(i, i));
      for (uint64_t edge = dag.later.offsets[here.members[i]]; Vertex target : dag.later[here.members[i]]) {
        if (const int j = here.position_of(target); j >= 0) settle(edge, cell(i, j));
        edge++;
      }
    }
    restart();
  }

 private:
  // A triangle of pairs of positions. The diagonal stands for the edges to the root.
  static size_t cell(size_t a, size_t b) {
    return std::max(a, b) * (std::max(a, b) + 1) / 2 + std::min(a, b);
  }

  DC_INLINE void each_pair(uint32_t v, bool is_optional, const PivotPath& path, auto visit) {
    visit(cell(v, v), sum(is_optional));
    for (uint32_t held : path.held) visit(cell(v, held), sum(is_optional));
    for (uint32_t optional : path.optional) visit(cell(v, optional), sum(is_optional + 1));
  }

  Counts credit_;
};

template <class Visitor>
Counts count_locally(Control& control, const Work& work, size_t results, double cells_per_thread) {
  const Roots& roots = work.roots;
  const int limbs = limbs_for_cliques(control, work);
  control.hold_memory(8.0 * limbs * (results + cells_per_thread * control.threads()), "the counts");
  Counts counts(results, limbs);
  if (roots.k > roots.largest_possible_clique()) return counts;
  const Binomials choose(control, roots.largest, roots.k, limbs);
  control.begin_phase("counting cliques");
  search_roots(control, work, [&](TaskStream& stream) {
    Visitor credit(control, choose, roots);
    for (PivotWalk walk(control, credit); stream.next();) {
      stream.neighborhood.label_by_position();
      walk.search(stream.neighborhood, stream.branches);
      credit.pay(stream.neighborhood, roots.dag, counts);
    }
  });
  return counts;
}

}  // namespace

Counts count_by_vertex(Control& control, const Work& work, Vertex vertices) {
  return count_locally<VertexCredit>(control, work, vertices, work.roots.largest);
}

Counts count_by_edge(Control& control, const Roots& roots) {
  return count_locally<EdgeCredit>(control, {roots}, roots.dag.edges(),
                                   static_cast<double>(EdgeCredit::cells(roots)));
}

}  // namespace duckclique

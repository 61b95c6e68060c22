// Weights go down the search, and polynomials come back up. So when a step has the polynomial of the cliques
// that hold some vertex, that vertex has earned its coefficients times the weights. In a product, each
// factor's weights take in the other factor, which therefore has to be counted plainly first.
//
// An edge earns at the step that parts its ends: where one is branched on, or where they fall into different
// components. For that, each candidate's own polynomial comes back up as well.
#include "search/counting/local_split.hpp"

namespace duckclique {
namespace {

template <bool ByEdge, int Words>
DC_INLINE Polynomials<Words> zero_polynomials(Scratch& scratch, const VertexSet<Words>& candidates,
                                              int degree) {
  const Polynomial<Words> all = scratch.zero<kLimbsIn<Words>>(degree);
  Polynomials<Words> made{all, all, 0};  // unused rows are still shifted, which a null pointer may not be
  if constexpr (ByEdge) {
    made.stride = std::max<size_t>(degree + 1, Scratch::kClearedAtOnce);
    made.rows = scratch.take<kLimbsIn<Words>>(64 * candidates.words() * made.stride);
    candidates.each([&](int v) { Scratch::clear(made.holding(v).cells, (degree + 1) * made.rows.limbs()); });
  }
  return made;
}

// The search of one matrix. Weights and earnings have `Limbs` limbs.
template <bool ByEdge, int Words, int Limbs>
class LocalSearch {
  using Set = VertexSet<Words>;
  using Weights = Coefficients<Limbs>;
  using Sums = Polynomials<Words>;

 public:
  LocalSearch(Splitter& splitter, MatrixView<Words> graph)
      : splitter_(splitter), scratch_(splitter.scratch), graph_(graph) {}

  // Earnings are kept by position during the search, and are credited once at its end.
  int run(const Set& candidates, Sizes sizes, Coefficients<kAnyLimbs> given, Sums sums,
          const Credit& credit) {
    const Scratch::Frame frame(scratch_);
    const Weights weights = scratch_.zero<Limbs>(sizes.most);
    weights.add(given, sizes);
    earnings_ = scratch_.take<Limbs>(positions() * (ByEdge ? positions() : 1));
    each_account(candidates, [&](int u, int v) {
      std::fill_n(account(u, v), weights.limbs(), 0);
      std::fill_n(account(v, u), weights.limbs(), 0);
    });
    const int degree = add(candidates, sizes, weights, sums);
    each_account(candidates, [&](int u, int v) {
      if (ByEdge) pay(u, v, account(v, u));
      credit(u, v, account(u, v));
    });
    return degree;
  }

 private:
  DC_INLINE size_t positions() const { return 64 * graph_.words(); }
  // An edge has an account in each direction, which spares ordering its ends.
  DC_INLINE Limb* account(int u, int v) const { return earnings_[ByEdge ? u * positions() + v : v]; }
  DC_INLINE void pay(int u, int v, const Limb* amount) const {
    add_limbs(account(u, v), earnings_.limbs(), amount, earnings_.limbs());
  }
  void each_account(const Set& candidates, auto visit) {
    candidates.each([&](int v) {
      splitter_.ticker.tick(positions());
      if constexpr (ByEdge)
        (candidates.below(v) & graph_[v]).each([&](int u) { visit(u, v); });
      else
        visit(v, v);
    });
  }
  DC_INLINE Sums zeros(const Set& candidates, int degree) {
    return zero_polynomials<ByEdge>(scratch_, candidates, degree);
  }

  // Adds the candidates' polynomials to `sums`, and returns a bound on their degree.
  int add(Set candidates, Sizes sizes, Weights weights, Sums sums) {
    for (int degree = 0;;) {
      const int size = candidates.size();
      if (size < sizes.least) return degree;
      sizes.most = std::min(sizes.most, size);
      if (sizes.most <= 2) return std::max(degree, add_up_to_edges(candidates, sizes, weights, sums));
      if constexpr (Words != 1)
        if (size <= 64) return std::max(degree, add_narrowed(candidates, sizes, weights, sums));
      splitter_.ticker.tick(size * graph_.words() * weights.limbs());

      const Strangers<Words> strangers = count_strangers(graph_, candidates, size);
      if (lacks_colors(graph_, candidates, strangers, sizes.least)) return degree;
      if (size * (size - int64_t{1}) - strangers.total < 2 * 3)  // too few edges for a triangle
        return std::max(degree, add_up_to_edges(candidates, {sizes.least, 2}, weights, sums));
      if (!strangers.universal.empty())
        return std::max(degree, add_alike<true>(candidates, strangers.universal, sizes, weights, sums));
      if (Set part = component_of(graph_, candidates, strangers.most_at); part.size() < size) {
        grow_part(graph_, candidates, part);
        const Set others = candidates - part.data();
        return std::max(degree, count_edges(graph_, others) == 0
                                    ? add_alike<false>(candidates, others, sizes, weights, sums)
                                    : add_product(part, others, sizes, weights, sums));
      }
      candidates.remove(strangers.most_at);
      degree = std::max(degree, add_holding(candidates & graph_[strangers.most_at], strangers.most_at, sizes,
                                            weights, sums));
    }
  }

  // The weights for one factor of a product, whose own sizes are `own`, if the other factor is `other`.
  DC_INLINE Weights beside(Weights weights, Sizes sizes, Polynomial<Words> other, int other_degree,
                           Sizes own) {
    const Weights made = scratch_.zero<Limbs>(own.most);
    for (int i = 0; i <= other_degree; i++)
      for (int j = std::max(sizes.least - i, own.first()), last = std::min(sizes.most - i, own.most);
           j <= last; j++)
        add_limb_product(made[j], made.limbs(), weights[i + j], other[i], other.limbs());
    return made;
  }

  // The closed form, where no clique of over two vertices exists or matters.
  int add_up_to_edges(const Set& candidates, Sizes sizes, Weights weights, Sums sums) {
    Limb degrees = 0;
    if (sizes.most >= 1)
      candidates.each([&](int v) {
        const Set neighbors = sizes.most == 2 ? candidates & graph_[v] : Set(graph_.words());
        Limb holding[] = {0, 1, static_cast<Limb>(neighbors.size())};
        degrees += holding[2];
        if constexpr (ByEdge) {
          sums.holding(v).add(Coefficients<1>{holding, 1}, {1, sizes.most});
          if (sizes.least <= 2) neighbors.below(v).each([&](int u) { pay(v, u, weights[2]); });
        } else {
          add_weighted(account(v, v), weights, Coefficients<1>{holding, 1},
                       {std::max(sizes.least, 1), sizes.most});
        }
      });
    Limb all[] = {1, static_cast<Limb>(candidates.size()), degrees / 2};
    sums.all.add(Coefficients<1>{all, 1}, {0, sizes.most});
    return sizes.most;
  }

  // Goes on in a matrix of one word, in which the candidates have the first positions.
  int add_narrowed(const Set& candidates, Sizes sizes, Weights weights, Sums sums) {
    const Scratch::Frame frame(scratch_);
    std::vector<int> position;
    candidates.each([&](int v) { position.push_back(v); });
    auto search = [&](MatrixView<1> narrower, VertexSet<1> all) {
      const Polynomials<1> own = split_locally<ByEdge>(
          splitter_, narrower, all, sizes, weights,
          [&](int u, int v, const Limb* cliques) { pay(position[u], position[v], cliques); });
      sums.all.add(own.all, sizes);
      if constexpr (ByEdge) all.each([&](int v) { sums.holding(position[v]).add(own.holding(v), sizes); });
    };
    narrow_to<1>(graph_, candidates, candidates.size(), search);
    return sizes.most;
  }

  // The cliques that hold v and otherwise lie among its `neighbors`.
  int add_holding(const Set& neighbors, int v, Sizes sizes, Weights weights, Sums sums) {
    const Sizes own_sizes{sizes.least - 1, std::min(sizes.most - 1, neighbors.size())};
    if (own_sizes.most < own_sizes.least) return 0;
    const Scratch::Frame frame(scratch_);
    const Sums own = zeros(neighbors, own_sizes.most);
    weights = weights.shifted();
    sums = sums.shifted();
    const Sizes found{own_sizes.least, add(neighbors, own_sizes, weights, own)};
    sums.all.add(own.all, found);
    if constexpr (ByEdge) {
      sums.holding(v).add(own.all, found);
      neighbors.each([&](int u) {
        add_weighted(account(v, u), weights, own.holding(u), found.nonempty());
        sums.holding(u).add(own.holding(u), found.nonempty());
      });
    } else {
      add_weighted(account(v, v), weights, own.all, found);
    }
    return 1 + found.most;
  }

  // The product of two sets that are fully joined.
  int add_product(const Set& a, const Set& b, Sizes sizes, Weights weights, Sums sums) {
    const Scratch::Frame frame(scratch_);
    const Polynomial<Words> b_all = scratch_.zero<kLimbsIn<Words>>(std::min(sizes.most, b.size()));
    const int b_degree = splitter_.add(graph_, b, sizes.beside(a.size()), b_all);

    Sizes a_sizes{sizes.least - b_degree, std::min(sizes.most, a.size())};
    const Sums of_a = zeros(a, a_sizes.most);
    a_sizes.most = add(a, a_sizes, beside(weights, sizes, b_all, b_degree, a_sizes), of_a);
    const Sizes b_sizes{sizes.least - a_sizes.most, b_degree};
    const Sums of_b = zeros(b, b_degree);
    add(b, b_sizes, beside(weights, sizes, of_a.all, a_sizes.most, b_sizes), of_b);

    sums.all.add_product(of_a.all, a_sizes.most, b_all, b_degree, sizes);
    if constexpr (ByEdge) {
      multiply_rows(a, of_a, a_sizes.most, b_all, b_degree, sizes, sums);
      multiply_rows(b, of_b, b_degree, of_a.all, a_sizes.most, sizes, sums);
      b.each([&](int v) {
        splitter_.ticker.tick(a.size() * sizes.most * weights.limbs());
        const Scratch::Frame inner(scratch_);
        const Weights with_v = beside(weights, sizes, of_b.holding(v), b_degree, a_sizes.nonempty());
        a.each([&](int u) { add_weighted(account(v, u), with_v, of_a.holding(u), a_sizes.nonempty()); });
      });
    }
    return std::min(a_sizes.most + b_degree, sizes.most);
  }

  // The commonest product: with vertices that are `alike`, being joined to all the rest, and among themselves
  // either all or not at all. They all earn the same, so each sum is made only once.
  template <bool AreJoined>
  int add_alike(const Set& candidates, const Set& alike, Sizes sizes, Weights weights, Sums sums) {
    const Scratch::Frame frame(scratch_);
    const Set rest = candidates - alike.data();
    const int count = alike.size(), most_taken = std::min(AreJoined ? count : 1, sizes.most);
    // The further choices among those vertices, once `given` of them are in the clique.
    auto choices = [&](int given) {
      if (AreJoined || given)
        return scratch_.binomials<kLimbsIn<Words>>(AreJoined ? count - given : 0, sizes.most);
      const Polynomial<Words> none_or_one = scratch_.zero<kLimbsIn<Words>>(1);
      none_or_one.add_small(0, 1);
      none_or_one.add_small(1, count);
      return none_or_one;
    };
    Sizes own_sizes{sizes.least - most_taken, std::min(sizes.most, rest.size())};
    auto weights_given = [&](int given) {
      if (given == most_taken && sizes.most - given >= own_sizes.most) return weights.shifted(given);
      return beside(weights.shifted(given), {sizes.least - given, sizes.most - given}, choices(given),
                    most_taken - given, own_sizes);
    };
    auto earned = [&](Weights by, Polynomial<Words> cliques, Sizes among) {
      Limb* amount = scratch_.take<Limbs>(1).cells;
      std::fill_n(amount, by.limbs(), 0);
      add_weighted(amount, by, cliques, among);
      return amount;
    };

    const Sums own = zeros(rest, own_sizes.most);
    const int degree = own_sizes.most = add(rest, own_sizes, weights_given(0), own);
    const Polynomial<Words> any = choices(0);
    sums.all.add_product(own.all, degree, any, most_taken, sizes);
    const Weights with_one = weights_given(1);
    if constexpr (ByEdge) {
      multiply_rows(rest, own, degree, any, most_taken, sizes, sums);
      rest.each([&](int u) {
        alike.each([&, amount = earned(with_one, own.holding(u), own_sizes.nonempty())](int v) {
          pay(u, v, amount);
        });
      });
      const Sizes others{sizes.least - 1, std::min(sizes.most - 1, degree + most_taken - 1)};
      Polynomial<Words> holding_one = own.all;
      if (most_taken > 1) {
        holding_one = scratch_.zero<kLimbsIn<Words>>(others.most);
        holding_one.add_product(own.all, degree, choices(1), most_taken - 1, others);
        const Limb* amount = earned(weights_given(2), own.all, own_sizes);
        alike.each([&](int v) { alike.below(v).each([&](int u) { pay(v, u, amount); }); });
      }
      alike.each([&](int v) { sums.holding(v).shifted().add(holding_one, others); });
    } else {
      alike.each([&, amount = earned(with_one, own.all, own_sizes)](int v) { pay(v, v, amount); });
    }
    return std::min(degree + most_taken, sizes.most);
  }

  // Adds each member's polynomial times `factor` to its sum. The innermost loops all have the same length, so
  // that their ends are predicted.
  DC_INLINE void multiply_rows(const Set& members, Sums own, int degree, Polynomial<Words> factor,
                               int factor_degree, Sizes sizes, Sums sums) {
    for (int i = 0; i <= factor_degree; i++) {
      const int first = std::max(sizes.least - i, 1), last = std::min(sizes.most - i, degree);
      splitter_.ticker.tick(members.size() * factor.limbs());
      members.each(
          [&](int v) { sums.holding(v).shifted(i).add_multiple(own.holding(v), factor[i], first, last); });
    }
  }

  Splitter& splitter_;
  Scratch& scratch_;
  const MatrixView<Words> graph_;
  Weights earnings_{};
};

}  // namespace

template <bool ByEdge, int Words>
Polynomials<Words> split_locally(Splitter& splitter, MatrixView<Words> graph,
                                 const VertexSet<Words>& candidates, Sizes& sizes, Weights weights,
                                 const Credit& credit) {
  const Polynomials<Words> sums = zero_polynomials<ByEdge>(splitter.scratch, candidates, sizes.most);
  // Nearly all the work is in one word and at most two limbs, so that case has loops of its own.
  if constexpr (Words == 1)
    if (weights.limbs() <= 2)
      return sizes.most =
                 LocalSearch<ByEdge, 1, 2>(splitter, graph).run(candidates, sizes, weights, sums, credit),
             sums;
  sizes.most =
      LocalSearch<ByEdge, Words, kAnyLimbs>(splitter, graph).run(candidates, sizes, weights, sums, credit);
  return sums;
}

#define DC_INSTANTIATE(by_edge, words)                                                                      \
  template Polynomials<words> split_locally<by_edge>(Splitter&, MatrixView<words>, const VertexSet<words>&, \
                                                     Sizes&, Weights, const Credit&)
DC_INSTANTIATE(false, 1);
DC_INSTANTIATE(false, kWide);
DC_INSTANTIATE(true, 1);
DC_INSTANTIATE(true, kWide);
#undef DC_INSTANTIATE

}  // namespace duckclique

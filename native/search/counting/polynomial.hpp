// Counts by clique size, as polynomials: the coefficient of x^j is the number of cliques of j vertices.
//
// A set of at most 64 candidates has fewer than 2^64 cliques of any size, so in a matrix of one word a
// coefficient is one machine word, and nearly all of a search's arithmetic happens there. In wider matrices
// it has the limbs of the final result (see support/counts.hpp).
#pragma once

#include "search/bits/vertex_set.hpp"
#include "support/counts.hpp"

namespace duckclique {

// The clique sizes that matter. Coefficients below `least` may be left too small, and those above `most` are
// neither read nor written.
struct Sizes {
  int least, most;

  // What matters among the candidates that remain when one vertex is taken into the clique.
  Sizes less_one() const { return {least - 1, most - 1}; }
  // What matters in one factor of a product, if the other has no clique of more than `other` vertices.
  Sizes beside(int other) const { return {least - other, most}; }
  // What matters among cliques that are known to hold a vertex.
  Sizes nonempty() const { return {std::max(least, 1), most}; }
  int first() const { return std::max(least, 0); }
};

constexpr int kAnyLimbs = 0;  // as many as the final result, known at run time

// A view of coefficients that belong to a Scratch.
template <int Limbs>
struct Coefficients {
  Limb* cells;
  int width;

  DC_INLINE int limbs() const { return Limbs == kAnyLimbs ? width : Limbs; }
  DC_INLINE Limb* operator[](size_t j) const { return cells + j * limbs(); }
  // Adding to this view adds x^by times as much to the polynomial.
  DC_INLINE Coefficients shifted(size_t by = 1) const { return {(*this)[by], width}; }

  DC_INLINE void add_small(int j, uint64_t amount) const { add_limbs((*this)[j], limbs(), &amount, 1); }

  template <int OtherLimbs>
  DC_INLINE void add(Coefficients<OtherLimbs> other, Sizes sizes) const {
    for (int j = sizes.first(); j <= sizes.most; j++) add_limbs((*this)[j], limbs(), other[j], other.limbs());
  }

  // Adds `factor` times the coefficients of `other` from `first` to `last`.
  DC_INLINE void add_multiple(Coefficients other, const Limb* factor, int first, int last) const {
    if constexpr (Limbs == 1) {
      const Limb times = *factor;
      for (int j = first; j <= last; j++) cells[j] += times * other.cells[j];
    } else {
      const int used = used_limbs(factor, limbs());
      for (int j = first; j <= last; j++) add_limb_product((*this)[j], limbs(), other[j], factor, used);
    }
  }

  // Adds a times b, whose degrees are at most those given. The inner loop is over a.
  DC_INLINE void add_product(Coefficients a, int a_degree, Coefficients b, int b_degree, Sizes sizes) const {
    for (int i = 0; i <= b_degree; i++)
      shifted(i).add_multiple(a, b[i], std::max(sizes.least - i, 0), std::min(sizes.most - i, a_degree));
  }
};

template <int Words>
constexpr int kLimbsIn = Words == 1 ? 1 : kAnyLimbs;
template <int Words>
using Polynomial = Coefficients<kLimbsIn<Words>>;

// Memory for the polynomials on one thread's path through a search, given back in the reverse order.
class Scratch {
 public:
  Scratch(Control& control, int limbs) : control_(control), limbs_(limbs) {}

  // Gives back what is taken during its life.
  class Frame {
   public:
    explicit Frame(Scratch& scratch)
        : scratch_(scratch), next_(scratch.next_), end_(scratch.end_), blocks_(scratch.used_blocks_) {}
    ~Frame() { scratch_.next_ = next_, scratch_.end_ = end_, scratch_.used_blocks_ = blocks_; }

   private:
    Scratch& scratch_;
    Limb *next_, *end_;
    size_t blocks_;
  };

  template <int Limbs>
  DC_INLINE Coefficients<Limbs> take(size_t count) {
    const size_t cells = count * (Limbs == kAnyLimbs ? limbs_ : Limbs);
    if (cells + kClearedAtOnce > static_cast<size_t>(end_ - next_)) [[unlikely]]
      open_block(cells + kClearedAtOnce);
    return {std::exchange(next_, next_ + cells), limbs_};
  }

  template <int Limbs>
  DC_INLINE Coefficients<Limbs> zero(int degree) {
    const Coefficients<Limbs> zeros = take<Limbs>(degree + 1);
    clear(zeros.cells, next_ - zeros.cells);
    return zeros;
  }

  // Most polynomials are this short, and are cleared without a loop. `clear` never writes fewer cells.
  static constexpr size_t kClearedAtOnce = 12;
  DC_INLINE static void clear(Limb* cells, size_t count) {
    std::fill_n(cells, kClearedAtOnce, 0);
    if (count > kClearedAtOnce) std::fill_n(cells, count, 0);
  }

  // (1 + x)^n up to x^most: the cliques of n vertices that are all joined. It must not be written to.
  template <int Limbs>
  DC_INLINE Coefficients<Limbs> binomials(int n, int most) {
    if constexpr (Limbs == 1)
      return {const_cast<Limb*>(kPascal[n].data()), 1};
    else
      return wide_binomials(n, most);
  }

 private:
  static constexpr auto kPascal = [] {
    std::array<std::array<Limb, 65>, 65> rows{};
    for (size_t n = 0; n < rows.size(); n++)
      for (size_t j = 0; j <= n; j++) rows[n][j] = j == 0 ? 1 : rows[n - 1][j - 1] + rows[n - 1][j];
    return rows;
  }();

  void open_block(size_t cells);
  Coefficients<kAnyLimbs> wide_binomials(int n, int most);

  Control& control_;
  const int limbs_;
  std::vector<Buffer<Limb>> blocks_;
  size_t used_blocks_ = 0;
  Limb *next_ = nullptr, *end_ = nullptr;
};

}  // namespace duckclique

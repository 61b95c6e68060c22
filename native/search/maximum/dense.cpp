// The graph is reduced first, and what is left falls into parts with no conflict between them, whose largest
// cliques add up. A part gets its first record from a local search, and an upper bound from a colouring. If
// the two differ, the threads share out an exact search.
#include "search/maximum/dense.hpp"

#include "search/maximum/color_order.hpp"
#include "search/maximum/local_search.hpp"
#include "search/maximum/solver.hpp"

namespace duckclique::maximum {
namespace {

class PartSearch {
 public:
  PartSearch(Control& control, Deadline& deadline)
      : control_(control), deadline_(deadline), solvers_(control) {}

  LargestClique search(const BitMatrix& whole, const WideSet& members) {
    sort_by_degeneracy(whole, members.data(), part_, solver().ticker);
    clique_ = greedy_clique(part_);
    colors_ = count_colors(part_);
    improve_locally(control_, part_, {}, colors_, deadline_, clique_);
    const bool few_conflicts = has_few_conflicts(part_, all_of(part_));
    const bool by_color = !few_conflicts && try_color_order();
    if (gap() == 0) return {clique_, colors_};

    Record record(std::ssize(clique_), clique_, colors_);
    if (part_.size() <= kOneWord)
      solver().search_in_order(part_, all_of(part_), {}, {record});
    else if (few_conflicts)
      race_paths(record);
    else
      race_vertices(record, by_color);
    return {record.clique(), deadline_.passed() ? colors_ : record.score()};
  }

 private:
  Solver& solver(int thread = 0) { return solvers_.get(thread, control_, deadline_); }
  Score gap() const { return colors_ - std::ssize(clique_); }

  // Degeneracy order is much the better on graphs without groups, although it needs a few more colours. So
  // the colour order is kept only if it closes half the gap.
  bool try_color_order() {
    // The greater the share of pairs in conflict, the more the order costs and the wider the gaps that a
    // search closes at once. It pays from a gap of 4 when the share is a tenth, and of 20 when it is half.
    constexpr double kGapPerShare = 40;
    if (part_.size() <= kOneWord || deadline_.passed()) return false;
    const double edges = count_edges(part_.view<kWide>(), all_of(part_));
    if (gap() <= kGapPerShare * (1 - 2 * edges / part_.size() / part_.size())) return false;
    BitMatrix sorted = sort_by_color(part_, solver().ticker, deadline_);
    const Score gap_before = gap();
    colors_ = std::min<Score>(colors_, count_colors(sorted));
    if (2 * gap() > gap_before) return false;
    part_ = std::move(sorted);
    return true;
  }

  void race_paths(Record& record) {
    // Each path repeats the steps that lead to it, so more paths would balance better but cost more.
    constexpr int kPathLength = 5;
    race(record, size_t{1} << kPathLength, [&](Solver& solver, Goal goal) {
      solver.search_conflicts(part_, all_of(part_), {}, goal, {kPathLength, goal.task});
    });
  }

  // A task has the cliques that begin at one vertex.
  void race_vertices(Record& record, bool keep_order) {
    const WideSet all = all_of(part_);
    race(record, part_.size(), [&](Solver& solver, Goal goal) {
      const int v = part_.size() - 1 - static_cast<int>(goal.task);
      const WideSet later = (all - all.below(v).data()) & part_[v];
      if (keep_order)
        solver.search_in_order(part_, later, {&part_.labels[v], 1}, goal);
      else
        solver.search(part_, later, {&part_.labels[v], 1}, goal);
    });
  }

  void race(Record& record, size_t tasks, auto search) {
    parallel_for(control_, tasks, 1, [&](size_t task, size_t, int thread) {
      control_.progress.fraction = static_cast<double>(task) / tasks;
      deadline_.look_at_clock();
      if (!deadline_.passed()) search(solver(thread), Goal{record, task});
    });
    record.settle([&](Goal alone) { search(solver(), alone); });
  }

  Control& control_;
  Deadline& deadline_;
  PerThread<Solver> solvers_;
  BitMatrix part_;
  std::vector<Vertex> clique_;
  Score colors_ = 0;
};

}  // namespace

LargestClique largest_in_matrix(Control& control, const BitMatrix& graph, Deadline& deadline) {
  Ticker ticker = deadline.ticker(control);
  Reducer reducer(graph, all_of(graph), ticker, deadline);
  reducer.reduce();
  PartSearch search(control, deadline);
  LargestClique sum{{}, reducer.decided()};
  for (const WideSet& part : reducer.parts()) {
    const LargestClique found = search.search(reducer.matrix, part);
    sum.vertices.insert(sum.vertices.end(), found.vertices.begin(), found.vertices.end());
    sum.upper_bound += found.upper_bound;
  }
  return {reducer.complete(sum.vertices), sum.upper_bound};
}

}  // namespace duckclique::maximum

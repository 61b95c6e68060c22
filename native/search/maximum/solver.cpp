#include "search/maximum/solver.hpp"

namespace duckclique::maximum {
namespace {

// Drops the candidates with too few neighbours for a clique of `need`. Returns false if there is none.
bool tighten(const BitMatrix& graph, WideSet& candidates, Score need) {
  if (need > candidates.size()) return false;
  bool promising = true;
  if (need > 1)
    graph.visit(candidates.data(), [&](auto view, auto set) {
      promising = tighten(view, set, static_cast<int>(need)) > 0;
      if (promising) candidates = WideSet(set.data(), set.words());
    });
  return promising;
}

}  // namespace

bool has_few_conflicts(const BitMatrix& graph, const WideSet& members) {
  const int size = members.size();
  // Colouring is the quicker on a single word, and as soon as the median vertex has more conflicts than this.
  constexpr int kFewConflicts = 4;
  if (size <= kOneWord) return false;
  int few = 0;
  members.each([&](int v) { few += size - 1 - members.count_in(graph[v]) <= kFewConflicts; });
  return 2 * few >= size;
}

void Solver::search(const BitMatrix& graph, WideSet candidates, std::span<const Vertex> held, Goal goal) {
  if (!tighten(graph, candidates, goal.needed() - std::ssize(held))) return;
  if (has_few_conflicts(graph, candidates)) return search_conflicts(graph, candidates, held, goal);
  sort_by_degeneracy(graph, candidates.data(), ordered_, ticker);
  branching_.search(ordered_, held, goal);
}

void Solver::search_in_order(const BitMatrix& graph, WideSet candidates, std::span<const Vertex> held,
                             Goal goal) {
  if (!tighten(graph, candidates, goal.needed() - std::ssize(held))) return;
  copy_submatrix(graph, positions_of(candidates), ordered_, ticker);
  branching_.search(ordered_, held, goal);
}

bool Solver::may_hold(const Reducer& reducer, Score need) {
  if (need <= 0) return true;
  sort_by_degeneracy(reducer.matrix, reducer.left.data(), ordered_, ticker);
  return branching_.may_reach(ordered_, need);
}

// Each of them is at most half of what is left, so these calls do not nest deeply.
void Solver::take_minor_parts(Reducer& reducer) {
  const std::vector<WideSet> parts = reducer.parts();
  for (size_t i = 0; i + 1 < parts.size(); i++) {
    Record best(0);
    search(reducer.matrix, parts[i], {}, {best});
    for (Vertex v : best.clique()) reducer.take(v);
  }
  if (!parts.empty()) reducer.left = parts.back();
}

void Solver::search_conflicts(const BitMatrix& graph, const WideSet& candidates, std::span<const Vertex> held,
                              Goal goal, Path path) {
  Reducer reducer(graph, candidates, ticker, deadline_);
  auto need = [&] { return goal.needed() - std::ssize(held) - reducer.decided(); };

  // A branch that takes a vertex waits here while the one that excludes it is searched.
  struct Waiting {
    WideSet left;
    int decided, vertex;
  };
  std::vector<Waiting> waiting;

  // Returns whether it has branched, and so left a smaller problem in the reducer.
  auto step = [&] {
    reducer.reduce();
    if (!may_hold(reducer, need())) return false;
    take_minor_parts(reducer);
    if (!has_few_conflicts(reducer.matrix, reducer.left)) {
      // Of the shares that reach this end before their paths part, the first searches it.
      if (path.turns % (size_t{1} << path.length)) return false;
      const Score least = need();
      Record rest(least - 1);
      search(reducer.matrix, reducer.left, {}, {rest});
      if (rest.score() < least) return false;
      std::vector<Vertex> clique = reducer.complete(rest.clique());
      clique.insert(clique.end(), held.begin(), held.end());
      goal.offer(std::ssize(clique), clique);
      return false;
    }
    const int v =
        std::ranges::max(positions_of(reducer.left), {}, [&](int w) { return reducer.conflicts(w); });
    if (path.length == 0)
      waiting.push_back({reducer.left, reducer.decided(), v});
    else if (path.turns >> --path.length & 1)
      return reducer.take(v), true;
    return reducer.exclude(v), true;
  };

  while (!deadline_.passed() && goal.needed() < kUnreachable) {
    if (step()) continue;
    if (waiting.empty()) return;
    reducer.undo(waiting.back().decided);
    reducer.left = std::move(waiting.back().left);
    reducer.take(waiting.back().vertex);
    waiting.pop_back();
  }
}

}  // namespace duckclique::maximum

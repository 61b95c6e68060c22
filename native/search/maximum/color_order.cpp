// Graphs that model choices, with one vertex for each option, fall into groups whose members all conflict.
// Greedy colouring in a degeneracy order misses the groups, and may need twice the colours. With the groups
// side by side it finds them again in every subproblem, since it never needs more colours than there are runs
// of conflicting vertices in its order (Culberson).
//
// The groups are taken out one at a time, largest first. Each vertex proposes a group, grown greedily, and
// proposes again only when its old proposal would win but has lost a member.
#include "search/maximum/color_order.hpp"

#include <queue>

namespace duckclique::maximum {
namespace {

// Adds first the vertices that leave the most to choose from. They are ranked afresh only when a quarter of
// the choices have gone, so that even a large group costs just a few rankings.
std::vector<Position> grow_group(const BitMatrix& graph, WideSet choices, int first, Ticker& ticker) {
  std::vector<Position> group;
  std::vector<std::pair<int, int>> ranked{{0, first}};  // the choices that a vertex rules out, and the vertex
  while (!ranked.empty()) {
    for (const auto& [lost, v] : ranked) {
      if (!choices.contains(v)) continue;
      group.push_back(v);
      choices.remove(v);
      choices -= graph[v];
      if (4 * choices.size() < 3 * std::ssize(ranked)) break;
    }
    ranked.clear();
    choices.each([&](int v) { ranked.emplace_back(choices.count_in(graph[v]), v); });
    ticker.tick(ranked.size() * graph.words());
    std::ranges::sort(ranked);
  }
  return group;
}

}  // namespace

BitMatrix sort_by_color(const BitMatrix& graph, Ticker& ticker, const Deadline& deadline) {
  std::vector<std::vector<Position>> proposal(graph.size());
  std::priority_queue<std::pair<size_t, int>> queue;  // the size of a proposal, and whose it is
  WideSet left = all_of(graph);
  auto propose = [&](int v) {
    if (deadline.passed()) return;
    proposal[v] = grow_group(graph, left, v, ticker);
    queue.emplace(proposal[v].size(), v);
  };
  left.each(propose);

  std::vector<Position> order;
  while (!queue.empty()) {
    const int v = queue.top().second;
    queue.pop();
    if (std::ranges::all_of(proposal[v], [&](int w) { return left.contains(w); }))
      for (int w : proposal[v]) order.push_back(w), left.remove(w);
    else if (left.contains(v))
      propose(v);
  }
  left.each([&](int v) { order.push_back(v); });  // only if time ran out
  std::ranges::reverse(order);
  BitMatrix sorted;
  copy_submatrix(graph, order, sorted, ticker);
  return sorted;
}

}  // namespace duckclique::maximum

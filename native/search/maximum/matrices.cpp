#include "search/maximum/matrices.hpp"

namespace duckclique::maximum {
namespace {

// Takes the vertex with the most conflicts, again and again.
template <int Words>
std::vector<Position> degeneracy_picks(MatrixView<Words> graph, VertexSet<Words> left, Ticker& ticker) {
  std::vector<Position> picks(left.size());
  std::vector<Position> conflicts(64 * graph.words());  // each counts itself, so 0 means gone
  left.each([&](int v) { conflicts[v] = picks.size() - left.count_in(graph[v]); });
  for (Position& pick : picks) {
    Position most = 0;
    for (Position count : conflicts) most = std::max(most, count);
    pick = std::ranges::find(conflicts, most) - conflicts.begin();
    ticker.tick(graph.words());
    conflicts[pick] = 0;
    left.remove(pick);
    each_outside(left, graph[pick], [&](int v) { conflicts[v]--; });
  }
  return picks;
}

}  // namespace

std::vector<Position> positions_of(const WideSet& set) {
  std::vector<Position> positions;
  set.each([&](int v) { positions.push_back(v); });
  return positions;
}

void copy_submatrix(const BitMatrix& graph, std::span<const Position> picks, BitMatrix& out, Ticker& ticker) {
  out.resize(static_cast<int>(picks.size()));
  for (size_t i = 0; i < picks.size(); i++) out.labels[i] = graph.labels[picks[i]];
  // `pick_submatrix` makes one pass for each 128 columns that its picks are scattered over. Past this width,
  // it is quicker to move the conflicts one by one.
  constexpr int kMostWordsToShuffle = 32;
  if (graph.words() <= kMostWordsToShuffle) {
    ticker.tick(out.size() * out.words());
    return pick_submatrix(graph[0], graph.words(), picks, out[0], out.words());
  }
  WideSet members(graph.words());
  std::vector<Position> place(graph.size());
  for (size_t i = 0; i < picks.size(); i++) members.add(picks[i]), place[picks[i]] = i;
  const WideSet all = all_of(out);
  for (int i = 0; i < out.size(); i++) {
    ticker.tick(graph.words());
    WideSet row = all;
    each_outside(members, graph[picks[i]], [&](int v) { row.remove(place[v]); });
    std::copy_n(row.data(), out.words(), out[i]);
  }
}

void sort_by_degeneracy(const BitMatrix& graph, const Word* members, BitMatrix& out, Ticker& ticker) {
  graph.visit(members, [&](auto view, auto set) {
    copy_submatrix(graph, degeneracy_picks(view, set, ticker), out, ticker);
  });
}

int count_colors(const BitMatrix& graph) {
  int colors = 0;
  graph.visit(all_of(graph).data(), [&](auto view, auto uncolored) {
    for (; !uncolored.empty(); colors++) take_color(view, uncolored, [](int) {});
  });
  return colors;
}

std::vector<Vertex> greedy_clique(const BitMatrix& graph) {
  std::vector<Vertex> clique;
  for (WideSet candidates = all_of(graph); !candidates.empty();) {
    const int v = candidates.pop_last();
    clique.push_back(graph.labels[v]);
    candidates &= graph[v];
  }
  return clique;
}

}  // namespace duckclique::maximum

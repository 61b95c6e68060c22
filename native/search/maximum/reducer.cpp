#include "search/maximum/reducer.hpp"

namespace duckclique::maximum {

Reducer::Reducer(const BitMatrix& graph, const WideSet& members, Ticker& ticker, const Deadline& deadline)
    : left(0), ticker_(ticker), deadline_(deadline), unchanged_(0), joined_(0), single_(0), spare_(0) {
  copy_submatrix(graph, positions_of(members), matrix, ticker);
  labels_ = matrix.labels;
  std::iota(matrix.labels.begin(), matrix.labels.end(), 0);
  left = all_of(matrix);
}

int Reducer::conflicts(int v) const {
  int count = -1;  // v is not joined to itself
  for (int i = 0; i < left.words(); i++) count += std::popcount(left.word(i) & ~matrix[v][i]);
  return count;
}

void Reducer::drop(int v) {
  left.remove(v);
  unchanged_ &= matrix[v];
}

void Reducer::take(int v) {
  decisions_.push_back({v});
  each_outside(left, matrix[v], [&](int w) { drop(w); });
}

// If no largest clique has v, each has two vertices in conflict with v, or it could swap the one for v. A
// vertex u cannot be in such a clique if, of the vertices in conflict with v, no two that are joined to u are
// joined to each other. Fomin, Grandoni and Kratsch call u a mirror of v.
void Reducer::exclude(int v) {
  left.remove(v);
  const WideSet against = left - matrix[v];
  (left & matrix[v]).each([&](int u) {
    (spare_ = against) &= matrix[u];
    while (!spare_.empty())
      if (const int w = spare_.pop_last(); overlap(spare_, matrix[w]).count) return;
    left.remove(u);
  });
}

void Reducer::reduce() {
  unchanged_ = WideSet(matrix.words());
  do settle_few_conflicts();
  while (!deadline_.passed() && (drop_unconfined() || take_crowns()));
}

// If the vertices in conflict with v all conflict with each other, a clique has at most one of them, and v is
// as good as that one. That settles a vertex with no conflict or one, and with two unless it can be folded.
void Reducer::settle_few_conflicts() {
  while (overlap<true>(left, unchanged_.data()).count)
    each_outside(left, unchanged_.data(), [&](int v) {
      unchanged_.add(v);
      ticker_.tick(matrix.words());
      if (!left.contains(v) || conflicts(v) > 2) return;
      int others[2], count = 0;
      each_outside(left, matrix[v], [&](int w) {
        if (w != v) others[count++] = w;
      });
      if (count == 2 && matrix[others[0]][others[1] / 64] >> others[1] % 64 & 1)
        fold(v, others[0], others[1]);
      else
        take(v);
    });
}

// Some largest clique has either v or both of the two vertices that v conflicts with. One vertex with the
// conflicts of both stands for the second choice, which is one vertex larger than the first.
void Reducer::fold(int v, int kept, int merged) {
  drop(v);
  drop(merged);
  Decision& decision = decisions_.emplace_back(Decision{v, kept, merged});
  (spare_ = left) &= matrix[kept];
  each_outside(spare_, matrix[merged], [&](int w) { decision.new_conflicts.push_back(w); });
  flip_edges(kept, decision.new_conflicts);
}

void Reducer::flip_edges(int v, std::span<const Position> others) {
  for (int w : others) {
    matrix[v][w / 64] ^= Word{1} << w % 64;
    matrix[w][v / 64] ^= Word{1} << v % 64;
  }
}

void Reducer::undo(int count) {
  for (; decided() > count; decisions_.pop_back())
    flip_edges(decisions_.back().kept, decisions_.back().new_conflicts);
}

// Xiao and Nagamochi's rule, which includes domination. Suppose that every largest clique has the set S, at
// first just v. Take a vertex u that conflicts with a single member of S. Each largest clique must have
// another vertex in conflict with u, or u could replace that member; and that vertex is joined to all of S.
// If there is one such vertex, it belongs in S. If there is none, the supposition fails, and v can go.
bool Reducer::is_unconfined(int v) {
  (joined_ = left) &= matrix[v];
  (single_ = left) -= matrix[v];
  single_.remove(v);
  for (;;) {
    int forced = kNone;
    for (int i = 0; i < single_.words(); i++)
      for (Word word = single_.word(i); word; word &= word - 1) {
        ticker_.tick();
        const Overlap others = overlap<true>(joined_, matrix[64 * i + std::countr_zero(word)]);
        if (others.count == 0) return true;
        if (others.count == 1) forced = others.only;
      }
    if (forced == kNone) return false;
    single_ &= matrix[forced];
    joined_.remove(forced);
    each_outside(joined_, matrix[forced], [&](int u) { single_.add(u); });
    joined_ &= matrix[forced];
  }
}

bool Reducer::drop_unconfined() {
  bool any = false;
  for (int v = 0; v < matrix.size() && !deadline_.passed(); v++)
    if (left.contains(v) && is_unconfined(v)) {
      drop(v);
      settle_few_conflicts();
      any = true;
    }
  return any;
}

// Gives as many vertices as possible a partner that they conflict with, no partner twice. Being someone's
// partner and having one are separate, so this is a bipartite matching, found by augmenting paths.
std::vector<int> Reducer::match() {
  std::vector<int> partner(matrix.size(), kNone), owner(matrix.size(), kNone), reached_from(matrix.size());
  std::vector<int> queue;
  // What a failed search has seen is not hopeful, since no later path can lead through it.
  WideSet unowned = left, hopeful = left, unseen = left;
  left.each([&](int start) {
    if (deadline_.passed()) return;
    unseen = hopeful;
    queue.assign(1, start);
    for (size_t next = 0; next < queue.size(); next++) {
      const int v = queue[next];
      ticker_.tick(matrix.words());
      (spare_ = unowned) -= matrix[v];
      spare_.remove(v);
      if (!spare_.empty()) {
        int w = spare_.pop_first();
        unowned.remove(w);
        for (reached_from[w] = v; w != kNone;) std::swap(w, partner[owner[w] = reached_from[w]]);
        return;
      }
      each_outside(unseen, matrix[v], [&](int w) {
        if (w == v) return;
        unseen.remove(w);
        reached_from[w] = v;
        queue.push_back(owner[w]);
      });
    }
    hopeful = unseen;
  });
  return owner;
}

// A crown is a clique whose conflicts lead to vertices that can each be matched with a member of their own.
// Any clique can trade those vertices for their members, so a largest one has the whole crown. A crown is
// grown from each vertex along a largest matching. This decides all that the linear relaxation does
// (Nemhauser and Trotter), and so any graph whose conflicts are bipartite.
bool Reducer::take_crowns() {
  const std::vector<int> owner = match();
  const int before = decided();
  std::vector<int> crown;
  for (int start = 0; start < matrix.size() && !deadline_.passed(); start++)
    if (left.contains(start) && grow_crown(start, owner, crown))
      for (int v : crown) take(v);
  return decided() > before;
}

// Each vertex in conflict with a member brings its owner in. That fails if it has none, or if the members
// turn out not to be a clique.
bool Reducer::grow_crown(int start, std::span<const int> owner, std::vector<int>& crown) {
  crown.assign(1, start);
  joined_ = left;
  for (size_t next = 0; next < crown.size(); next++) {
    const int v = crown[next];
    ticker_.tick(matrix.words());
    if (v == kNone || !joined_.contains(v)) return false;
    joined_.remove(v);
    each_outside(joined_, matrix[v], [&](int w) {
      if (owner[w] != start) crown.push_back(owner[w]);
    });
    joined_ &= matrix[v];
  }
  return true;
}

std::vector<WideSet> Reducer::parts() const {
  std::vector<WideSet> parts;
  std::vector<int> pending;
  for (WideSet rest = left; !rest.empty();) {
    WideSet& part = parts.emplace_back(rest);
    for (pending.push_back(rest.pop_first()); !pending.empty();) {
      const int v = pending.back();
      pending.pop_back();
      each_outside(rest, matrix[v], [&](int w) { pending.push_back(w); });
      rest &= matrix[v];
    }
    part -= rest.data();
  }
  if (!parts.empty()) std::swap(*std::ranges::max_element(parts, {}, &WideSet::size), parts.back());
  return parts;
}

std::vector<Vertex> Reducer::complete(std::span<const Vertex> rest) const {
  WideSet chosen(matrix.words());
  for (Vertex v : rest) chosen.add(v);
  for (auto decision = decisions_.rbegin(); decision != decisions_.rend(); ++decision)
    chosen.add(decision->kept != kNone && chosen.contains(decision->kept) ? decision->merged
                                                                          : decision->vertex);
  std::vector<Vertex> clique;
  chosen.each([&](int v) { clique.push_back(labels_[v]); });
  return clique;
}

}  // namespace duckclique::maximum

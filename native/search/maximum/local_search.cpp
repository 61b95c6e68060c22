// Tabu search. Each move puts a vertex into the clique, and takes out the members that conflict with it. A
// vertex with no such conflict is preferred, then one with a single conflict, and failing that any will do.
// Of two such vertices drawn at random, the heavier is taken. A vertex that has been taken out may not be
// swapped back for a few moves, which keeps the walk from circling.
//
// The conflicts of all vertices with the clique are counted in binary, one row of bits for each digit. So a
// move costs a few operations for every 64 vertices, whatever the density.
#include "search/maximum/local_search.hpp"

#include "support/hash.hpp"

namespace duckclique::maximum {
namespace {

// A vertex that is taken out stays barred from swaps for this many moves, and up to as many again.
constexpr int kBarredMoves = 5;
// One move in this many takes any vertex, so that no wide plateau holds the walk.
constexpr int kMovesPerJump = 200;
// The walk starts afresh after this many moves for each member without a gain. Planted cliques are often far
// from the other large ones, and are found from a lucky start rather than by a long climb.
constexpr int kPatience = 20;

class Walk {
 public:
  Walk(const BitMatrix& graph, Weights weights, uint64_t seed)
      : members(graph.words()),
        graph_(graph),
        weights_(weights),
        outside_(all_of(graph)),
        digits_(std::bit_width(static_cast<unsigned>(count_colors(graph))) + 1),
        counts_(digits_ * graph.words()),
        several_(graph.words()),
        barred_until_(graph.size()),
        random_(seed, 0) {}

  WideSet members;
  int size = 0;
  Score score = 0;

  void move(int64_t now) {
    const int v = choose(now);
    each_outside(members, graph_[v], [&](int w) {
      flip(w);
      barred_until_[w] = now + kBarredMoves + below(kBarredMoves);
    });
    flip(v);
  }

  void restart() {
    members.each([&](int v) { flip(v); });
  }

 private:
  Score weight(int v) const { return weights_(graph_.labels[v]); }
  int below(size_t bound) { return static_cast<int>((random_.next() >> 32) * bound >> 32); }

  int choose(int64_t now) {
    const int words = graph_.words();
    std::copy_n(&counts_[words], words, several_.begin());
    for (int digit = 2; digit < digits_; digit++)
      for (int i = 0; i < words; i++) several_[i] |= counts_[digit * words + i];
    for (const bool swap : {false, true}) {
      choices_.clear();
      for (int i = 0; i < words; i++)
        for (Word word = outside_.word(i) & ~several_[i] & (swap ? counts_[i] : ~counts_[i]); word;
             word &= word - 1)
          if (const int v = 64 * i + std::countr_zero(word); !swap || barred_until_[v] <= now)
            choices_.push_back(v);
      if (choices_.empty() || below(kMovesPerJump) == 0) continue;
      const int one = choices_[below(choices_.size())], other = choices_[below(choices_.size())];
      return weight(one) >= weight(other) ? one : other;
    }
    for (;;)
      if (const int v = below(graph_.size()); outside_.contains(v)) return v;
  }

  // Moves v into the clique or out of it, and so adds 1 to the counts of its conflicts or subtracts 1.
  void flip(int v) {
    const bool leaves = members.contains(v);
    (leaves ? members : outside_).remove(v);
    (leaves ? outside_ : members).add(v);
    size += leaves ? -1 : 1;
    score += leaves ? -weight(v) : weight(v);
    const int words = graph_.words();
    const Word borrow = leaves ? ~Word{0} : 0;
    for (int i = 0; i < words; i++) {
      Word carry = ~graph_[v][i];
      for (Word* digit = &counts_[i]; digit < counts_.data() + counts_.size(); digit += words) {
        const Word next = (*digit ^ borrow) & carry;
        *digit ^= carry;
        carry = next;
      }
    }
  }

  const BitMatrix& graph_;
  const Weights weights_;
  WideSet outside_;
  const int digits_;
  std::vector<Word> counts_;   // digit by digit, from the lowest
  std::vector<Word> several_;  // the vertices with more than one conflict
  std::vector<int64_t> barred_until_;
  std::vector<int> choices_;
  Random random_;
};

std::vector<Vertex> walk_from(uint64_t seed, const BitMatrix& graph, Weights weights, int64_t moves,
                              Score ceiling, Ticker ticker, const Deadline& deadline) {
  Walk walk(graph, weights, seed);
  std::vector<Vertex> best;
  Score record = 0, peak = 0;  // the latter since the last start
  for (int64_t now = 0, gained = 0; now < moves && !deadline.passed(); now++) {
    ticker.tick(4 * graph.words());
    walk.move(now);
    if (walk.score > record) {
      record = walk.score;
      best.clear();
      walk.members.each([&](int v) { best.push_back(graph.labels[v]); });
    }
    if (record >= ceiling || walk.size == graph.size()) break;
    if (walk.score > peak) peak = walk.score, gained = now;
    if (now - gained > kPatience * walk.size) walk.restart(), peak = 0;
  }
  return best;
}

}  // namespace

void improve_locally(Control& control, const BitMatrix& graph, Weights weights, Score ceiling,
                     Deadline& deadline, std::vector<Vertex>& clique) {
  // The exact search grows steeply with the gap between the colours and the record. Tying the walks to that
  // gap keeps them a small part of it.
  constexpr int kWalks = 4, kMovesPerSquaredGap = 4, kMostMovesPerVertex = 100;
  const int64_t gap = count_colors(graph) - std::ssize(clique);
  const int64_t moves =
      std::min<int64_t>(kMovesPerSquaredGap * gap * gap, kMostMovesPerVertex * graph.size());
  if (graph.size() <= kOneWord || moves < graph.size()) return;
  std::vector<Vertex> found[kWalks];
  parallel_for(control, kWalks, 1, [&](size_t seed, size_t, int) {
    found[seed] = walk_from(seed, graph, weights, moves, ceiling, deadline.ticker(control), deadline);
  });
  for (std::vector<Vertex>& other : found)
    if (weights.of(other) > weights.of(clique)) clique = std::move(other);
}

}  // namespace duckclique::maximum

// Walks the pivot tree of the k-cliques while knowing which vertices are held and which are optional. It
// is the common ground of local counts, sampling and the densest subgraph. See pivot.hpp for the tree.
//
// A Visitor has:
//   shortcut(graph, candidates, need, path)  may deal with a whole subtree itself, and then returns true
//   enter(label, is_optional, path)          before the vertex joins the path
//   leave(label, is_optional, path)          after it has left
//   leaf(need, path)                         the held vertices and any `need` optional ones form a clique
//   split(graph, candidates, need, path)     deals with a dense subtree, if kSplits. Otherwise the walk only
//                                            pivots, and its tree must stay as it is: a seed's draws follow
//                                            it.
#pragma once

#include "search/counting/split.hpp"
#include "search/roots/schedule.hpp"

namespace duckclique {

// Labels, without the neighbourhood's own held vertices.
struct PivotPath {
  std::vector<uint32_t> held, optional;

  int optionals() const { return static_cast<int>(optional.size()); }
};

struct PivotVisitor {
  static constexpr bool kSplits = false;

  static bool shortcut(auto, const auto&, int, const PivotPath&) { return false; }
  static void enter(uint32_t, bool, const PivotPath&) {}
  static void leave(uint32_t, bool, const PivotPath&) {}
};

template <class Visitor>
class PivotWalk {
 public:
  PivotWalk(Control& control, Visitor& visitor) : visitor_(visitor), ticker_(control) {}

  void search(const Neighborhood& here, Branches& branches) {
    here.visit([&](auto graph, auto candidates) { walk<true>(graph, candidates, here.need, branches); });
  }

 private:
  template <bool IsTop, int Words>
  void walk(MatrixView<Words> graph, VertexSet<Words> candidates, int need,
            std::conditional_t<IsTop, Branches&, EveryBranch> branches) {
    const size_t inherited = path_.optional.size();
    auto branch_on = [&](int v) {
      candidates.remove(v);
      if (!branches.take()) return;
      push(graph.labels[v], false);
      walk<false>(graph, candidates & graph[v], need - 1, {});
      pop(false);
    };
    for (;;) {
      int size = candidates.size();
      const int lacking = need - path_.optionals();
      if (lacking >= kTightenFromLacking) size = tighten(graph, candidates, lacking);
      if (size < lacking) break;
      ticker_.tick(size * graph.words() + 8);
      auto again = [&](auto narrower, auto all) { walk<IsTop>(narrower, all, need, branches); };
      if (need >= 3 && size >= kNarrowFromSize && narrow(graph, candidates, size, again)) break;

      if (need <= 2 || !IsTop) {
        if (!branches.take()) break;
        if constexpr (IsTop) {
          walk<false>(graph, candidates, need, {});
          break;
        }
        if (visitor_.shortcut(graph, candidates, need, path_)) break;
      }
      if (need <= 1) {  // no edge between candidates matters any more
        if (need == 1) candidates.each([&](int v) { push(graph.labels[v], true); });
        visitor_.leaf(need, path_);
        break;
      }

      const Strangers<Words> strangers = count_strangers(graph, candidates, size);
      strangers.universal.each([&](int v) { push(graph.labels[v], true); });
      if (strangers.most == 0) {
        if (branches.take()) visitor_.leaf(need, path_);
        break;
      }
      candidates -= strangers.universal.data();
      if constexpr (Visitor::kSplits)
        if (size = candidates.size(); suits_splitting(strangers, size, need)) {
          if (is_ready_to_split(graph, candidates, strangers, need)) {
            auto split_here = [&](auto view, auto set) { visitor_.split(view, set, need, path_); };
            if (branches.take()) in_splitting_width(graph, candidates, split_here);
            break;
          }
          branch_on(strangers.most_at);
          continue;
        }
      candidates.remove(strangers.fewest_at);
      (candidates - graph[strangers.fewest_at]).each(branch_on);
      push(graph.labels[strangers.fewest_at], true);
    }
    while (path_.optional.size() > inherited) pop(true);
  }

  DC_INLINE void push(uint32_t label, bool is_optional) {
    visitor_.enter(label, is_optional, path_);
    (is_optional ? path_.optional : path_.held).push_back(label);
  }

  DC_INLINE void pop(bool is_optional) {
    auto& stack = is_optional ? path_.optional : path_.held;
    const uint32_t label = stack.back();
    stack.pop_back();
    visitor_.leave(label, is_optional, path_);
  }

  Visitor& visitor_;
  Ticker ticker_;
  PivotPath path_;
};

}  // namespace duckclique

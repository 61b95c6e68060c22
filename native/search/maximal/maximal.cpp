// Lists the maximal cliques by Bron-Kerbosch with Tomita's pivot, under each root of a degeneracy order
// (Eppstein, Löffler and Strash).
//
// The search keeps the candidates that could extend the clique, and the excluded vertices that could too but
// whose cliques are listed elsewhere. A clique is maximal when both sets are empty. One that lay wholly among
// the pivot's neighbours could take the pivot too, so only candidates not joined to the pivot are branched
// on.
//
// The candidates are a root's later neighbours, so they fit its bit matrix. Its earlier neighbours, who may
// be a million, only ever veto a clique: each is kept as one row of bits, in a list that shrinks with depth.
// Positions follow id order, so a clique's bits read out already sorted.
#include "search/maximal/maximal.hpp"

#include "search/bits/pruning.hpp"

namespace duckclique {
namespace {

class MaximalSearch {
 public:
  MaximalSearch(const Roots& roots, const Adjacency& earlier, int max_size, Ticker& ticker,
                const CliqueConsumer& consume)
      : roots_(roots), earlier_(earlier), max_size_(max_size), ticker_(ticker), consume_(consume) {}

  void search(Neighborhood& here, Branches& branches) {
    held_ = here.held;
    row_.resize(held_.size() + here.matrix.size());
    here.visit([&](auto graph, auto candidates) {
      using Set = decltype(candidates);
      Set excluded(graph.words());
      if (here.last != Neighborhood::kWhole)
        excluded = Set(graph[here.last], graph.words()) - candidates.data();
      if (const auto outsiders = collect_outsiders(here, candidates))
        expand<true>(graph, Set(graph.words()), static_cast<int>(held_.size()), candidates, excluded,
                     {0, *outsiders}, branches);
    });
  }

 private:
  // With fewer vertices lacking from the least size, the bounds cost more than they save.
  static constexpr int kTightenFromLacking = 4;

  struct Range {  // of words in outsiders_
    size_t begin, end;
  };

  // Writes the rows of the root's earlier neighbours; gives up if one is joined to every candidate.
  template <int Words>
  std::optional<size_t> collect_outsiders(Neighborhood& here, const VertexSet<Words>& candidates) {
    const auto before = earlier_[here.root];
    const int words = candidates.words(), size = candidates.size();
    size_t end = 0;
    make_room(before.size() * words);
    for (size_t i = 0; i < before.size(); i++) {
      if (i + 4 < before.size()) DC_PREFETCH(roots_.dag.later[before[i + 4]].data());
      ticker_.tick(8);
      Word* row = &outsiders_[end];
      here.write_row(roots_.dag.later[before[i]], row);
      if (here.last != Neighborhood::kWhole && !(row[here.last / 64] >> here.last % 64 & 1)) continue;
      const int joined = candidates.count_in(row);
      if (joined == size) return std::nullopt;
      end += joined ? words : 0;
    }
    return end;
  }

  template <bool IsTop, int Words>
  void expand(MatrixView<Words> graph, VertexSet<Words> clique, int size, VertexSet<Words> candidates,
              VertexSet<Words> excluded, Range outside,
              std::conditional_t<IsTop, Branches&, EveryBranch> branches) {
    const int words = graph.words();
    int count = candidates.size();
    if (roots_.k - size >= kTightenFromLacking) count = tighten(graph, candidates, roots_.k - size);
    if (size + count < roots_.k || size + (count > 0) > max_size_) return;
    ticker_.tick((count + 4) * words + (outside.end - outside.begin));

    const Word* pivot = nullptr;
    int pivot_degree = -1, least_degree = count;
    auto consider = [&](const Word* row) {
      const int degree = candidates.count_in(row);
      pivot = degree > pivot_degree ? row : pivot;
      pivot_degree = std::max(degree, pivot_degree);
      return degree;
    };
    excluded.each([&](int v) { consider(graph[v]); });
    for (size_t at = outside.begin; at < outside.end; at += words) consider(&outsiders_[at]);
    if (pivot_degree == count) return;
    candidates.each([&](int v) { least_degree = std::min(least_degree, consider(graph[v])); });
    if (least_degree >= count - 1) {  // the candidates are a clique, and nobody is joined to them all
      if (size + count <= max_size_ && branches.take()) report(graph, clique, candidates);
      return;
    }

    const VertexSet<Words> strangers = candidates - pivot;
    make_room(2 * outside.end - outside.begin);
    strangers.each([&](int v) {
      candidates.remove(v);
      if (branches.take()) {
        VertexSet<Words> larger = clique;
        larger.add(v);
        expand<false>(graph, larger, size + 1, candidates & graph[v], excluded & graph[v],
                      joined_to<Words>(v, outside, words), {});
      }
      excluded.add(v);
    });
  }

  // Copies the outsiders joined to v to just after their range.
  template <int Words>
  DC_INLINE Range joined_to(int v, Range outside, int words) {
    Word* rows = outsiders_.data();
    size_t end = outside.end;
    for (size_t at = outside.begin; at < outside.end; at += words) {
      for (int i = 0; i < words; i++) rows[end + i] = rows[at + i];
      end += (rows[at + v / 64] >> v % 64 & 1) * words;
    }
    return {outside.end, end};
  }

  void make_room(size_t words) {
    if (outsiders_.size() < words) outsiders_.resize(words + words / 2);
  }

  // Hands on the held vertices with `clique` and `rest`, in ascending order.
  template <int Words>
  void report(MatrixView<Words> graph, const VertexSet<Words>& clique, const VertexSet<Words>& rest) {
    Vertex *first = row_.data(), *end = first;
    for (int i = 0; i < graph.words(); i++)
      for (Word word = clique.word(i) | rest.word(i); word; word &= word - 1)
        *end++ = graph.labels[64 * i + std::countr_zero(word)];
    // Those ascend already, and the held vertices are usually just the root, so this beats a sort.
    for (Vertex vertex : held_) insert_in_order(vertex, first, end++);
    consume_({first, end});
  }

  // Inserts into the ascending [first, end), which grows by one. Each cell keeps the smaller of itself and
  // the carried vertex, and the larger is carried on, so there is no branch to mispredict.
  static void insert_in_order(Vertex carried, Vertex* first, Vertex* end) {
    for (Vertex* cell = first; cell < end; cell++) {
      const Vertex here = *cell;
      *cell = std::min(here, carried);
      carried = std::max(here, carried);
    }
    *end = carried;
  }

  const Roots& roots_;
  const Adjacency& earlier_;
  const int max_size_;
  Ticker& ticker_;
  const CliqueConsumer& consume_;
  std::vector<Vertex> held_, row_;
  std::vector<Word> outsiders_;
};

}  // namespace

void list_maximal_cliques(TaskStream& stream, const Roots& roots, const Adjacency& earlier, int max_size,
                          Ticker ticker, const CliqueConsumer& consume) {
  for (MaximalSearch search(roots, earlier, max_size, ticker, consume); stream.next();)
    search.search(stream.neighborhood, stream.branches);
}

}  // namespace duckclique

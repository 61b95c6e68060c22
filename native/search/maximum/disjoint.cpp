// Searching the whole graph again for each clique is best while each takes a good share of the edges with it,
// as in a dense graph. On a sparse one it would take hours, so the rest is done root by root.
//
// Every clique has one root, its first vertex in a degeneracy order. Each root waits in a queue under an
// upper bound on its largest clique, and taking vertices away keeps that bound true. Sizes are worked through
// from the largest down. A root whose turn has come either yields a clique of that size, which is then a
// largest one of the whole graph, or moves to a lower bound. It remembers the clique that it found, and is
// searched again only if that has lost a vertex by its next turn.
//
// Threads search a batch of roots at once, but cliques are taken one by one in the order of their roots, so
// the thread count changes nothing. Early roots go first: they have the fewest other cliques to be in.
#include "search/maximum/disjoint.hpp"

#include "order/dag.hpp"
#include "order/vertex_order.hpp"
#include "search/maximum/maximum.hpp"
#include "search/maximum/solver.hpp"
#include "search/maximum/subgraphs.hpp"

namespace duckclique {
namespace maximum {
namespace {

using TakeClique = std::function<void(std::vector<Vertex>)>;

class RootQueue {
 public:
  // No clique of `graph` may have more than `largest` vertices.
  RootQueue(Control& control, const Adjacency& graph, int largest)
      : control_(control), workers_(control), waiting_(largest + 1) {
    dag_ = orient(control, graph, degeneracy_order(control, graph).vertices);
    control.hold_memory(2 * dag_.later.bytes() + (sizeof(Root) + 12.0) * dag_.size(), "the queue of cliques");
    const double most = largest_degree(control, dag_.later);
    control.hold_memory(control.threads() * most * most / 2, "the bit matrices");
    remembered_ = Buffer<Vertex>(dag_.edges());
    roots_.resize(dag_.size());
    for (Vertex rank = 0; rank < dag_.size(); rank++)
      waiting_[roots_[rank].bound = std::min<int>(largest, dag_.later.degree(rank) + 1)].push_back(rank);
  }

  // Takes cliques of `size` until none is left. Sizes must be asked for in turn, from the largest down.
  void take_all(int size, const TakeClique& take) {
    // A larger batch would keep more threads busy, but more of its cliques would be spoilt by its earlier
    // ones.
    constexpr size_t kBatch = 256, kRootsAtOnce = 4;
    std::vector<Vertex> turn = std::move(waiting_[size]);
    parallel_sort(control_, turn.data(), turn.size());
    for (size_t first = 0; first < turn.size(); first += kBatch) {
      const auto batch = std::span(turn).subspan(first, std::min(kBatch, turn.size() - first));
      parallel_for(control_, batch.size(), kRootsAtOnce, [&](size_t begin, size_t end, int thread) {
        for (size_t i = begin; i < end; i++) refresh(batch[i], size, thread);
      });
      for (Vertex rank : batch) {
        refresh(rank, size, 0);
        if (roots_[rank].taken) continue;
        if (roots_[rank].bound == size)
          take(take_remembered(rank));
        else
          waiting_[roots_[rank].bound].push_back(rank);
      }
    }
  }

 private:
  struct Root {
    int bound = 0;
    bool remembers = false;  // a clique of `bound` vertices
    bool taken = false;
  };

  struct Worker {
    Worker(Control& control, Deadline& deadline) : solver(control, deadline) {}

    Solver solver;
    BitMatrix matrix;
    std::vector<Vertex> members;
  };

  // The remembered clique, without its root.
  std::span<Vertex> remembered(Vertex rank) {
    return {remembered_.data() + dag_.later.offsets[rank], static_cast<size_t>(roots_[rank].bound - 1)};
  }

  // Afterwards, the root is taken, or has a bound below `size`, or remembers a whole clique of that size.
  void refresh(Vertex rank, int size, int thread) {
    Root& root = roots_[rank];
    auto is_free = [&](Vertex other) { return !roots_[other].taken; };
    if (root.taken || root.bound < size || (root.remembers && std::ranges::all_of(remembered(rank), is_free)))
      return;
    auto& [solver, matrix, members] = workers_.get(thread, control_, never_);
    members.clear();
    std::ranges::copy_if(dag_.later[rank], std::back_inserter(members), is_free);
    root.remembers = false;
    root.bound = std::min(size, static_cast<int>(members.size()) + 1);
    if (root.bound < size) return;
    if (size == 2) members.resize(1);  // any neighbour will do

    // Looking somewhat below `size` saves a search at each of the next sizes, and still prunes well.
    const int least = size - size / 4;
    Record others(least - 2, {}, size - 1);
    matrix_from_lists(dag_.later, members, matrix, solver.ticker);
    solver.search(matrix, all_of(matrix), {}, {others});
    root.bound = static_cast<int>(others.score()) + 1;
    root.remembers = root.bound >= least;
    std::ranges::copy(others.clique(), remembered(rank).begin());
  }

  std::vector<Vertex> take_remembered(Vertex rank) {
    std::vector<Vertex> clique(remembered(rank).begin(), remembered(rank).end());
    clique.push_back(rank);
    for (Vertex& member : clique) {
      roots_[member].taken = true;
      member = dag_.vertex[member];
    }
    return clique;
  }

  Control& control_;
  Deadline never_;
  PerThread<Worker> workers_;
  Dag dag_;
  std::vector<Root> roots_;                   // by rank
  std::vector<std::vector<Vertex>> waiting_;  // ranks, by bound
  Buffer<Vertex> remembered_;                 // ranks, in the places that the root's later neighbours have
};

void take_from_word(Control& control, const Adjacency& graph, int min_size, const TakeClique& take) {
  const BitMatrix matrix = matrix_from(control, graph);
  Deadline never;
  Solver solver(control, never);
  Score last = graph.size();
  for (WideSet left = all_of(matrix);;) {
    Record record(1, {}, last);
    solver.search(matrix, left, {}, {record});
    if ((last = record.score()) < min_size) return;
    for (Vertex v : record.clique()) left.remove(v);
    take(record.clique());
  }
}

void take_from_lists(Control& control, const Adjacency& graph, int min_size, std::span<const uint8_t> taken,
                     const TakeClique& take, const std::function<void()>& before_search) {
  // While each clique takes this share of the edges, all the passes over the graph add up to a few dozen.
  constexpr int kEdgesPerEdgeTaken = 32;
  const HeldMemory held(control);
  Deadline never;
  Buffer<Vertex> left;
  Adjacency rest;
  auto take_from_rest = [&](std::vector<Vertex> clique) {
    for (Vertex& v : clique) v = left[v];
    take(std::move(clique));
  };

  control.hold_memory(2 * graph.bytes(), "the graph that is left");
  int largest = 0;
  for (uint64_t edges_before = 0;;) {
    left = indices_where(control, graph.size(), [&](Vertex v) { return !taken[v]; });
    rest = induced_subgraph(control, graph, left);
    const uint64_t edges = rest.arcs() / 2;
    if (largest && kEdgesPerEdgeTaken * (edges_before - edges) < edges_before) break;
    edges_before = edges;
    before_search();
    std::vector<Vertex> clique = maximum_clique(control, rest, never).vertices;
    if ((largest = static_cast<int>(clique.size())) < min_size) return;
    take_from_rest(std::move(clique));
  }

  RootQueue queue(control, rest, largest);
  control.begin_phase("taking cliques");
  for (int size = largest; size >= min_size; size--) {
    before_search();
    queue.take_all(size, take_from_rest);
  }
}

}  // namespace
}  // namespace maximum

void disjoint_cliques(Control& control, const Adjacency& graph, int min_size,
                      const std::function<void(std::span<const Vertex>)>& write,
                      const std::function<void()>& before_search) {
  std::vector<uint8_t> taken(graph.size());
  const maximum::TakeClique take = [&](std::vector<Vertex> clique) {
    for (Vertex v : clique) taken[v] = true;
    std::ranges::sort(clique);
    write(clique);
  };
  if (graph.size() <= maximum::kOneWord)
    maximum::take_from_word(control, graph, std::max(min_size, 2), take);
  else
    maximum::take_from_lists(control, graph, std::max(min_size, 2), taken, take, before_search);
  if (min_size == 1)
    for (Vertex v = 0; v < graph.size(); v++)
      if (!taken[v]) write({&v, 1});
}

}  // namespace duckclique

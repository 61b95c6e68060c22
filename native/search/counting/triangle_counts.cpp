// A triangle u < v < w is found from its middle vertex v. The later neighbours of v are marked, and then each
// earlier neighbour u is asked for those of its own later neighbours that follow v. So the work at u is half
// the square of its short list. Starting from u, as a neighbourhood's matrix does, would read all of v's list
// for each u instead, and on a skewed graph the v with the most earlier neighbours also have the longest
// lists.
//
// Vertices are ranked by degree, so the hubs, which end most triangles, lie side by side at the top. A list
// is therefore kept as blocks of 32 ranks, a bit each, and one AND with the marks tests many hubs at once.
// The top hubs' marks are made once and stay in the cache. Their triangles are found from u instead, which
// reads its list once for all of them rather than fetching it from memory for each.
#include "search/counting/triangle_counts.hpp"

#include <bit>
#include <cmath>

#include "order/dag.hpp"

namespace duckclique {
namespace {

constexpr uint32_t kBlockRanks = 32;

// Each vertex's later neighbours, last first, as pairs of a block's number and its bits.
Adjacency in_blocks(Control& control, const Adjacency& later) {
  return make_lists(control, later.size(), vertex_grain(later), [&](Vertex v, ListSpace& space) {
    const auto list = later[v];
    uint32_t *out = space.reserve(2 * list.size()), cells = 0, bits = 0, block = kNoVertex;
    for (size_t i = list.size(); i--;) {
      const bool is_new = std::exchange(block, list[i] / kBlockRanks) != list[i] / kBlockRanks;
      cells += 2 * is_new;
      out[cells - 2] = block;
      out[cells - 1] = bits = (is_new ? 0 : bits) | 1u << list[i] % kBlockRanks;
    }
    return cells;
  });
}

// The marks of each of the top ranks.
class Hubs {
 public:
  Hubs(Control& control, const Adjacency& blocks)
      : first_block((blocks.size() - count(blocks)) / kBlockRanks),
        stride_(blocks.size() / kBlockRanks + 1 - first_block),
        marks_(Buffer<uint32_t>::zeros(stride_ * stride_ * kBlockRanks)) {
    parallel_each(control, blocks.size() - first_block * kBlockRanks, [&](size_t hub) {
      const auto later = blocks[first_block * kBlockRanks + hub];
      for (size_t at = 0; at < later.size(); at += 2)
        marks_[hub * stride_ + later[at] - first_block] = later[at + 1];
    });
  }

  const uint32_t first_block;

  bool includes(Vertex v) const { return v / kBlockRanks >= first_block; }
  // From `first_block` on.
  const uint32_t* marks_of(Vertex v) const { return &marks_[(v - first_block * kBlockRanks) * stride_]; }

 private:
  // Their marks take at most 8 MiB, of which half is read, and never more than the lists do.
  static Vertex count(const Adjacency& blocks) {
    constexpr Vertex kMostHubs = 8192;
    return std::min({blocks.size(), kMostHubs, static_cast<Vertex>(std::sqrt(32.0 * blocks.arcs()))});
  }

  const size_t stride_;
  Buffer<uint32_t> marks_;
};

// A byte for each rank of a block, to count the triangles that it ends. Bit i adds to byte i / 8 of word i %
// 8, so that all 32 are added by one shift, one mask and one addition of vectors.
struct BlockCounters {
  static constexpr int kMostAdditions = 255;

  uint32_t words[8];

  DC_INLINE void add(uint32_t bits) {
#ifdef __AVX2__
    const __m256i shifted =
        _mm256_srlv_epi32(_mm256_set1_epi32(bits), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    auto* sums = reinterpret_cast<__m256i*>(words);
    _mm256_storeu_si256(
        sums, _mm256_add_epi32(_mm256_loadu_si256(sums), _mm256_and_si256(shifted, _mm256_set1_epi8(1))));
#else
    for (int i = 0; i < 8; i++) words[i] += bits >> i & 0x01010101;
#endif
  }
  uint32_t operator[](int bit) const { return words[bit % 8] >> bit / 8 * 8 & 0xff; }
};

// One thread's search.
template <bool ByVertex>
class TriangleSearch {
 public:
  TriangleSearch(Control& control, const Adjacency& graph, const Buffer<Vertex>& rank,
                 const Adjacency& blocks, const Hubs& hubs)
      : by_rank(Buffer<uint64_t>::zeros(ByVertex ? graph.size() : 0)),
        ticker_(control),
        graph_(graph),
        rank_(rank),
        blocks_(blocks),
        hubs_(hubs),
        marks_(Buffer<uint32_t>::zeros(graph.size() / kBlockRanks + 1)),
        ended_(Buffer<BlockCounters>::zeros(ByVertex ? marks_.size() : 0)) {}

  uint64_t triangles = 0;
  Buffer<uint64_t> by_rank;

  void search(Vertex vertex) {
    search_through_hubs(rank_[vertex]);
    if (!hubs_.includes(rank_[vertex])) search_from_middle(rank_[vertex], graph_[vertex]);
  }

 private:
  // The triangles that start at u and have a hub in the middle.
  void search_through_hubs(Vertex u) {
    const auto later = blocks_[u];
    size_t additions = 0, at = 0;
    for (; at < later.size() && later[at] >= hubs_.first_block; at += 2) {
      if (additions + kBlockRanks > BlockCounters::kMostAdditions)
        empty_counters(later.first(at)), additions = 0;
      additions += std::popcount(later[at + 1]);
      each_rank(later.subspan(at, 2),
                [&](Vertex v) { count_marked(u, v, hubs_.marks_of(v), hubs_.first_block); });
    }
    empty_counters(later.first(at));
  }

  void search_from_middle(Vertex v, std::span<const Vertex> neighbors) {
    const auto later = blocks_[v];
    if (later.empty()) return;
    earlier_.resize(std::max(earlier_.size(), neighbors.size() + kSelectSlack));
    Vertex* earlier = earlier_.data();
    for (size_t i = 0; i < neighbors.size(); i++) earlier[i] = rank_[neighbors[i]];
    const size_t count = select(earlier, earlier, neighbors.size(), 0, v, earlier);

    for (size_t at = 0; at < later.size(); at += 2) marks_[later[at]] = later[at + 1];
    for (size_t i = 0; i < count; i++) {
      prefetch(earlier + i, count - i);
      count_marked(earlier[i], v, marks_.data(), 0);
      if ((i + 1) % BlockCounters::kMostAdditions == 0 || i + 1 == count) empty_counters(later);
    }
    for (size_t at = 0; at < later.size(); at += 2) marks_[later[at]] = 0;
  }

  // A list's place is fetched well ahead, and then its first cache lines.
  DC_INLINE void prefetch(const Vertex* next, size_t left) const {
    constexpr size_t kPlaceAhead = 12, kListAhead = 5, kLines = 4, kCellsInLine = 16;
    if (left > kPlaceAhead) DC_PREFETCH(&blocks_.offsets[next[kPlaceAhead]]);
    if (left <= kListAhead) return;
    for (size_t line = 0; line < kLines; line++)
      DC_PREFETCH(blocks_[next[kListAhead]].data() + kCellsInLine * line);
    if constexpr (ByVertex) DC_PREFETCH(&by_rank[next[kListAhead]]);
  }

  // The triangles u < v < w. Reads u's list down to the block of v, which it is sure to have.
  DC_INLINE void count_marked(Vertex u, Vertex v, const uint32_t* marks, uint32_t first_block) {
    const uint32_t *list = blocks_[u].data(), *at = list;
    BlockCounters* ended = ended_.data();
    uint32_t found = 0;
    for (uint32_t block = kNoVertex; block != v / kBlockRanks; at += 2) {
      const uint32_t bits = at[1] & marks[(block = at[0]) - first_block];
      found += std::popcount(bits);
      if constexpr (ByVertex) ended[block].add(bits);
    }
    ticker_.tick(at - list);
    triangles += found;
    if constexpr (ByVertex) by_rank[u] += found, by_rank[v] += found;
  }

  void empty_counters(std::span<const uint32_t> list) {
    for (size_t at = 0; ByVertex && at < list.size(); at += 2) {
      const BlockCounters counters = std::exchange(ended_[list[at]], {});
      each_rank(list.subspan(at, 2), [&](Vertex w) { by_rank[w] += counters[w % kBlockRanks]; });
    }
  }

  DC_INLINE static void each_rank(std::span<const uint32_t> block, auto visit) {
    for (uint32_t bits = block[1]; bits; bits &= bits - 1)
      visit(block[0] * kBlockRanks + std::countr_zero(bits));
  }

  Ticker ticker_;
  const Adjacency& graph_;
  const Buffer<Vertex>& rank_;
  const Adjacency& blocks_;
  const Hubs& hubs_;
  Buffer<uint32_t> marks_;       // by block
  Buffer<BlockCounters> ended_;  // by block
  std::vector<Vertex> earlier_;
};

template <bool ByVertex>
uint64_t search_triangles(Control& control, const Adjacency& graph, Buffer<uint64_t>& by_vertex) {
  // The oriented lists and their blocks, each made through a copy, and the hubs' marks; then ranks, offsets
  // and each thread's counts.
  const double bytes_per_vertex = 32 + (ByVertex ? 9.0 : 0.125) * control.threads();
  control.require_memory(10.0 * graph.arcs() + bytes_per_vertex * graph.size(), "the oriented graph");
  Dag dag = orient_by_degree(control, graph);
  const Adjacency blocks = in_blocks(control, std::exchange(dag.later, {}));
  const Buffer<Vertex> rank = positions_in(control, dag.vertex, graph.size());
  const Hubs hubs(control, blocks);

  control.begin_phase("counting triangles");
  constexpr size_t kGrain = 16;  // small, and from the top, as a few hubs have much of the work
  PerThread<TriangleSearch<ByVertex>> searches(control);
  parallel_for(control, graph.size(), kGrain, [&](size_t begin, size_t end, int thread) {
    auto& search = searches.get(thread, control, graph, rank, blocks, hubs);
    for (size_t i = begin; i < end; i++) search.search(dag.vertex[graph.size() - 1 - i]);
  });
  uint64_t total = 0;
  searches.each([&](const auto& search) {
    total += search.triangles;
    parallel_each(control, by_vertex.size(), [&](size_t v) { by_vertex[v] += search.by_rank[rank[v]]; });
  });
  return total;
}

}  // namespace

uint64_t count_triangles(Control& control, const Adjacency& graph) {
  Buffer<uint64_t> none;
  return search_triangles<false>(control, graph, none);
}

Buffer<uint64_t> count_triangles_by_vertex(Control& control, const Adjacency& graph) {
  auto by_vertex = Buffer<uint64_t>::zeros(graph.size());
  search_triangles<true>(control, graph, by_vertex);
  return by_vertex;
}

}  // namespace duckclique

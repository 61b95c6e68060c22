// Builds neighbour lists by a two-level counting sort, with no atomic operation per edge.
//
// Each thread deals its share of the arcs into buckets of consecutive sources. A bucket then fits the cache,
// and one thread sorts it by source and drops repeats. A small graph has a bucket per vertex.
#include "graph/graph.hpp"

#include <bit>

#include "graph/edge_list.hpp"

namespace duckclique {
namespace {

// An arc's tag holds its source's position in the bucket, and whether the arc reverses its row.
using Tag = uint16_t;
constexpr int kPositionBits = 15;
constexpr Tag kReversed = 1 << kPositionBits;

constexpr size_t kFewestSlicesPerThread = 8;  // fewer would not repay the thread's own counters
constexpr size_t kCursorPadding = 16;         // two cache lines, which keep the threads' cursors apart
constexpr size_t kArcsPerTask = 1 << 13;      // tens of microseconds, beside which taking a task is free
constexpr size_t kCopyingTasks = 256;         // enough to share buckets of uneven size fairly

struct Buckets {
  int shift;                    // a bucket spans 2^shift sources
  std::vector<uint64_t> start;  // in `targets`
  Buffer<Vertex> targets;
  Buffer<Tag> tags;  // empty when they would all be 0

  size_t size() const { return start.size() - 1; }
};

int choose_shift(const Control& control, Vertex slots, bool mutual) {
  constexpr uint64_t kMostCursors = 1 << 14;  // up to here, the places that they point to stay in the cache
  constexpr int kBucketBits = 8;  // of a larger graph: few enough places for the first-level cache
  if (!mutual && uint64_t{slots} * control.threads() <= kMostCursors) return 0;
  return std::clamp(static_cast<int>(std::bit_width(slots)) - kBucketBits, 1, kPositionBits);
}

// Drops the rows that have a NULL or are self-loops, counts them, and returns the number of the others.
size_t keep_edges(Vertex* src, Vertex* dst, size_t rows, RowCounts& counts) {
  counts.input += rows;
  const auto is_edge = [&](size_t i) { return (src[i] != dst[i]) & (std::max(src[i], dst[i]) != kNoVertex); };
  uint32_t edges = 0;
  for (size_t i = 0; i < rows; i++) edges += is_edge(i);
  if (edges == rows) return rows;
  size_t kept = 0;
  for (size_t i = 0; i < rows; i++) {
    if (is_edge(i)) {
      src[kept] = src[i];
      dst[kept++] = dst[i];
    } else {
      (std::max(src[i], dst[i]) == kNoVertex ? counts.with_null : counts.self_loops)++;
    }
  }
  return kept;
}

// Calls visit(src, dst, rows) with the edges of each slice in one of `parts` equal runs of slices.
RowCounts each_slice(Control& control, const SlotRows& edges, size_t part, size_t parts, auto visit) {
  Vertex src[kSliceRows], dst[kSliceRows];
  RowCounts counts;
  for (size_t slice = edges.slices * part / parts; slice < edges.slices * (part + 1) / parts; slice++) {
    control.checkpoint();
    visit(src, dst, keep_edges(src, dst, edges.read(slice, src, dst), counts));
  }
  return counts;
}

Buckets deal_arcs(Control& control, const SlotRows& edges, bool mutual, RowCounts& counts) {
  const Vertex slots = edges.slots;
  const int shift = choose_shift(control, slots, mutual);
  const size_t buckets = (uint64_t{slots} + (1 << shift) - 1) >> shift;
  const size_t parts = std::clamp<size_t>(edges.slices / kFewestSlicesPerThread, 1, control.threads());
  std::vector<std::vector<uint64_t>> cursors(parts);
  parallel_for(control, parts, 1, [&](size_t part, size_t, int) {
    cursors[part].resize(buckets + kCursorPadding);
    const RowCounts here =
        each_slice(control, edges, part, parts,
                   [shift, count = cursors[part].data()](const Vertex* src, const Vertex* dst, size_t rows) {
                     in_groups(
                         rows, [=](size_t i) { return std::pair(src[i] >> shift, dst[i] >> shift); },
                         [=](size_t, auto ends) { count[ends.first]++, count[ends.second]++; });
                   });
    atomic_add(counts.input, here.input);
    atomic_add(counts.with_null, here.with_null);
    atomic_add(counts.self_loops, here.self_loops);
  });

  Buckets dealt{shift, std::vector<uint64_t>(buckets + 1), {}, {}};
  uint64_t arcs = 0;
  for (size_t bucket = 0; bucket < buckets; bucket++) {
    for (auto& cursor : cursors) arcs += std::exchange(cursor[bucket], arcs);
    dealt.start[bucket + 1] = arcs;
  }
  dealt.targets = make_targets(arcs);
  if (shift) dealt.tags = Buffer<Tag>(arcs);

  parallel_for(control, parts, 1, [&](size_t part, size_t, int) {
    uint64_t* cursor = cursors[part].data();
    Vertex* targets = dealt.targets.data();
    Tag* tags = dealt.tags.data();
    each_slice(control, edges, part, parts,
               [=, mask = (1u << shift) - 1](const Vertex* src, const Vertex* dst, size_t rows) {
                 uint64_t forward[kSliceRows], backward[kSliceRows];
                 in_groups(
                     rows, [=](size_t i) { return std::pair(src[i] >> shift, dst[i] >> shift); },
                     [&](size_t i, auto ends) {
                       forward[i] = cursor[ends.first]++, backward[i] = cursor[ends.second]++;
                     });
                 auto scatter = [&](const uint64_t* place, const Vertex* from, const Vertex* to,
                                    Tag direction) {
                   in_groups(
                       rows, [=](size_t i) { return place[i]; },
                       [=](size_t i, uint64_t at) {
                         targets[at] = to[i];
                         if (shift) tags[at] = (from[i] & mask) | direction;
                       });
                 };
                 scatter(forward, src, dst, 0);
                 scatter(backward, dst, src, kReversed);
               });
  });
  return dealt;
}

// One thread's space for turning a bucket into clean lists, packed at the bucket's start.
class BucketCleaner {
 public:
  BucketCleaner(Control& control, Vertex slots, bool mutual)
      : ticker_(control), mutual_(mutual), seen_(Buffer<uint64_t>::zeros(slots / 64 + 1)) {}

  uint64_t distinct_arcs = 0;

  void clean(Buckets& buckets, size_t bucket, std::span<uint32_t> degrees) {
    Vertex* out = buckets.targets.data() + buckets.start[bucket];
    const size_t arcs = buckets.start[bucket + 1] - buckets.start[bucket];
    if (!buckets.shift) {
      distinct_arcs += degrees[0] = drop_repeats(out, out + arcs, out);
      return;
    }
    const Tag* tags = buckets.tags.data() + buckets.start[bucket];
    if (mutual_)
      sort_by(out, arcs, 2 * degrees.size(), [tags](size_t i) { return std::rotl(tags[i], 1); });
    else
      sort_by(out, arcs, degrees.size(), [tags](size_t i) { return tags[i] & ~kReversed; });
    Vertex* sorted = sorted_.data();
    for (size_t v = 0; v < degrees.size(); v++) {
      if (mutual_)
        degrees[v] =
            keep_mutual(sorted + start_[2 * v], sorted + start_[2 * v + 1], sorted + start_[2 * v + 2], out);
      else
        distinct_arcs += degrees[v] = drop_repeats(sorted + start_[v], sorted + start_[v + 1], out);
      out += degrees[v];
    }
  }

 private:
  // A stable counting sort into sorted_; start_ gets each key's first position.
  void sort_by(const Vertex* targets, size_t arcs, size_t keys, auto key_of) {
    if (sorted_.size() < arcs) sorted_ = Buffer<Vertex>(arcs + arcs / 4);
    start_.assign(keys + 2, 0);
    uint64_t* start = start_.data();
    in_blocks(arcs, [=](size_t first, size_t count) {
      in_groups(
          count, [=](size_t i) { return key_of(first + i); }, [=](size_t, size_t key) { start[key + 2]++; });
    });
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    in_blocks(arcs, [=, sorted = sorted_.data()](size_t first, size_t count) {
      uint64_t place[kBlock];
      in_groups(
          count, [=](size_t i) { return key_of(first + i); },
          [&](size_t i, size_t key) { place[i] = start[key + 1]++; });
      in_groups(
          count, [&](size_t i) { return place[i]; },
          [=](size_t i, uint64_t at) { sorted[at] = targets[first + i]; });
    });
  }

  static constexpr size_t kBlock = 512;  // arcs whose places stay in the first-level cache
  void in_blocks(size_t size, auto body) {
    for (size_t first = 0; first < size; first += kBlock) {
      ticker_.tick(kBlock);
      body(first, std::min(kBlock, size - first));
    }
  }

  bool is_seen(Vertex v) const { return seen_[v / 64] >> v % 64 & 1; }
  void see(Vertex v) { seen_[v / 64] |= uint64_t{1} << v % 64; }
  void forget(const Vertex* first, const Vertex* last) {
    in_groups(
        last - first, [=](size_t i) { return first[i]; },
        [seen = seen_.data()](size_t, Vertex v) { seen[v / 64] = 0; });
  }

  // `out` may be `first`.
  uint32_t drop_repeats(const Vertex* first, const Vertex* last, Vertex* out) {
    if (first == last) return 0;
    uint32_t count = 0;
    Vertex previous = out[count++] = *first;
    for (first++; first < last && *first > previous; first++) previous = out[count++] = *first;
    if (first == last) return count;  // it ascends, as lists from a sorted table do

    for (uint32_t i = 0; i < count; i++) see(out[i]);
    in_groups(
        last - first, [=](size_t i) { return first[i]; },
        [&](size_t, Vertex v) {
          out[count] = v;
          count += !is_seen(v);
          see(v);
        });
    forget(out, out + count);
    return count;
  }

  uint32_t keep_mutual(Vertex* forward, Vertex* backward, Vertex* last, Vertex* out) {
    const uint32_t forwards = drop_repeats(forward, backward, forward);
    const uint32_t backwards = drop_repeats(backward, last, backward);
    for (uint32_t i = 0; i < forwards; i++) see(forward[i]);
    uint32_t count = 0;
    for (uint32_t i = 0; i < backwards; i++)
      if (is_seen(backward[i])) out[count++] = backward[i];
    forget(forward, forward + forwards);
    distinct_arcs += forwards + backwards - count;
    return count;
  }

  Ticker ticker_;
  bool mutual_;
  Buffer<uint64_t> seen_;
  Buffer<Vertex> sorted_;
  std::vector<uint64_t> start_;
};

// Closes the gaps left by repeated arcs and by slots without an edge.
Buffer<Vertex> close_gaps(Control& control, Buckets& buckets, const Buffer<uint32_t>& degrees,
                          const Buffer<Vertex>& used, uint64_t arcs) {
  const bool renumber = used.size() < degrees.size(), move = arcs < buckets.targets.size();
  if (!renumber && !move) return std::move(buckets.targets);
  const Buffer<Vertex> vertex_of = renumber ? positions_in(control, used, degrees.size()) : Buffer<Vertex>();
  const Buffer<uint64_t> start = running_totals(control, buckets.size(), [&](size_t bucket) {
    const size_t end = std::min(degrees.size(), (bucket + 1) << buckets.shift);
    return std::accumulate(&degrees[bucket << buckets.shift], degrees.data() + end, uint64_t{0});
  });
  Buffer<Vertex> moved = make_targets(move ? arcs : 0);
  parallel_for(control, buckets.size(), 1 + buckets.size() / kCopyingTasks,
               [&](size_t begin, size_t end, int) {
                 for (size_t bucket = begin; bucket < end; bucket++) {
                   const Vertex* from = buckets.targets.data() + buckets.start[bucket];
                   Vertex* to = (move ? moved : buckets.targets).data() + start[bucket];
                   const size_t count = start[bucket + 1] - start[bucket];
                   if (renumber)
                     std::transform(from, from + count, to, [&](Vertex slot) { return vertex_of[slot]; });
                   else
                     std::copy_n(from, count, to);
                 }
               });
  return std::move(move ? moved : buckets.targets);
}

}  // namespace

Graph build_graph(Control& control, EdgeList& edges, bool mutual) {
  control.begin_phase("building the graph");
  edges.number(control);
  const Numbering& numbering = edges.numbering(EdgeList::kSrc);
  const auto read = [&](size_t slice, Vertex* src, Vertex* dst) {
    edges.read(EdgeList::kSrc, slice, src);
    return edges.read(EdgeList::kDst, slice, dst);
  };
  Graph graph;
  const Buffer<Vertex> used = build_lists(
      control, {numbering.slots(), edges.slices(), read, [&] { edges.release_rows(); }}, mutual, graph);
  graph.ids = std::make_shared<Ids>(numbering.ids_of(control, used));
  return graph;
}

Buffer<Vertex> build_lists(Control& control, const SlotRows& rows, bool mutual, Graph& graph) {
  Buckets buckets = deal_arcs(control, rows, mutual, graph.rows);
  if (rows.release) rows.release();

  Buffer<uint32_t> degrees(rows.slots);
  uint64_t distinct_arcs = 0;
  {
    PerThread<BucketCleaner> cleaners(control);
    const size_t grain = 1 + buckets.size() * kArcsPerTask / (buckets.targets.size() + 1);
    parallel_for(control, buckets.size(), grain, [&](size_t begin, size_t end, int thread) {
      BucketCleaner& cleaner = cleaners.get(thread, control, rows.slots, mutual);
      for (size_t bucket = begin; bucket < end; bucket++) {
        const size_t last = std::min(degrees.size(), (bucket + 1) << buckets.shift);
        cleaner.clean(buckets, bucket, {&degrees[bucket << buckets.shift], degrees.data() + last});
      }
    });
    cleaners.each([&](BucketCleaner& cleaner) { distinct_arcs += cleaner.distinct_arcs; });
    buckets.tags = {};
  }

  Buffer<Vertex> used =
      indices_where(control, degrees.size(), [&](Vertex slot) { return degrees[slot] > 0; });
  graph.neighbors.offsets = running_totals(control, used.size(), [&](size_t v) { return degrees[used[v]]; });
  graph.neighbors.targets = close_gaps(control, buckets, degrees, used, graph.neighbors.arcs());
  graph.duplicate_rows = graph.rows.input - graph.rows.with_null - graph.rows.self_loops - distinct_arcs / 2;
  return used;
}

}  // namespace duckclique

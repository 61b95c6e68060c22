// A radix sort from the most significant end. Each key travels with one of its words, so a step reads memory
// in order, and fetches the next word only once a range agrees on the present one. A step splits its range by
// the highest bits in which the words differ, so a prefix that the keys share costs one pass for each word.
//
// The large ranges are split in rounds, each by one thread. A thread finishes a small range by itself.
#include "graph/key_sort.hpp"

#include <bit>

namespace duckclique {
namespace {

constexpr size_t kMostCompared = 24;      // up to here, comparing beats counting
constexpr size_t kMostInCache = 1 << 14;  // items that fit the second-level cache, with their spare places
constexpr int kMostDigitBits = 11;        // the ends of that many buckets still stay in the cache

struct SortItem {
  uint64_t word;
  Vertex key;
};

// Items whose keys agree before the word at `depth`.
struct SortRange {
  size_t begin, end, depth;
  bool has_words;  // the items hold that word already

  size_t size() const { return end - begin; }
};

class KeySorter {
 public:
  KeySorter(Control& control, SortItem* items, SortItem* spare,
            const std::function<uint64_t(Vertex, size_t)>& word)
      : ticker_(control), items_(items), spare_(spare), word_(word) {}

  std::vector<SortRange> left;  // what remains to be sorted

  void advance(SortRange range) {
    const size_t before = left.size();
    split(range);
    while (range.size() <= kMostInCache && left.size() > before) {
      const SortRange part = left.back();
      left.pop_back();
      split(part);
    }
  }

 private:
  void split(SortRange range) {
    if (!range.has_words) each(range, [&](size_t i) { items_[i].word = word_(items_[i].key, range.depth); });
    uint64_t differing = 0;
    each(range, [&, first = items_[range.begin].word](size_t i) { differing |= items_[i].word ^ first; });
    if (!differing)
      leave({range.begin, range.end, range.depth + 1, false});
    else if (range.size() <= kMostCompared)
      split_by_comparing(range);
    else
      split_by_digit(range, static_cast<int>(std::bit_width(differing)));
  }

  void split_by_comparing(SortRange range) {
    std::ranges::sort(items_ + range.begin, items_ + range.end, {}, &SortItem::word);
    for (size_t begin = range.begin, end = begin; begin < range.end; begin = end) {
      while (end < range.end && items_[end].word == items_[begin].word) end++;
      leave({begin, end, range.depth + 1, false});
    }
  }

  // The words agree in all but their lowest `width` bits.
  void split_by_digit(SortRange range, int width) {
    const int bits = std::min({width, kMostDigitBits, static_cast<int>(std::bit_width(range.size()))});
    const auto digit = [&](size_t i) { return items_[i].word >> (width - bits) & ((1 << bits) - 1); };
    next_.assign(size_t{1} << bits, 0);
    each(range, [&](size_t i) { next_[digit(i)]++; });
    size_t begin = range.begin;
    for (Vertex& next : next_) {
      leave({begin, begin + next, range.depth, true});
      begin += std::exchange(next, static_cast<Vertex>(begin));
    }
    each(range, [&](size_t i) { spare_[next_[digit(i)]++] = items_[i]; });
    each(range, [&](size_t i) { items_[i] = spare_[i]; });
  }

  void leave(SortRange range) {
    if (range.size() > 1) left.push_back(range);
  }

  void each(SortRange range, auto visit) {
    for (size_t begin = range.begin; begin < range.end; begin += kMostInCache) {
      const size_t end = std::min(range.end, begin + kMostInCache);
      ticker_.tick(end - begin);
      for (size_t i = begin; i < end; i++) visit(i);
    }
  }

  Ticker ticker_;
  SortItem *const items_, *const spare_;
  const std::function<uint64_t(Vertex, size_t)>& word_;
  std::vector<Vertex> next_;  // by digit: the size of its bucket, then the place of its next item
};

}  // namespace

Buffer<Vertex> sort_keys(Control& control, size_t size, const std::function<uint64_t(Vertex, size_t)>& word) {
  Buffer<SortItem> items(size), spare(size);
  parallel_each(control, size, [&](size_t key) { items[key] = {word(key, 0), static_cast<Vertex>(key)}; });
  PerThread<KeySorter> sorters(control);
  std::vector<SortRange> ranges(size > 1, {0, size, 0, true});
  while (!ranges.empty()) {
    parallel_for(control, ranges.size(), 1, [&](size_t i, size_t, int thread) {
      sorters.get(thread, control, items.data(), spare.data(), word).advance(ranges[i]);
    });
    ranges.clear();
    sorters.each([&](KeySorter& sorter) {
      ranges.insert(ranges.end(), sorter.left.begin(), sorter.left.end());
      sorter.left.clear();
    });
  }
  spare = {};
  Buffer<Vertex> keys(size);
  parallel_each(control, size, [&](size_t i) { keys[i] = items[i].key; });
  return keys;
}

}  // namespace duckclique

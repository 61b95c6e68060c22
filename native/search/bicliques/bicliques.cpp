// A maximal biclique is a closed item set: some items, all the rows that have them, and no further item that
// all those rows have. The search follows LCM (Uno, Kiyomi and Arimura), and keeps no list of what it found.
//
// A branch has chosen some items, and has a table of the rows that hold them all. It tries each candidate
// item in turn, which leaves only that item's rows. Every later item that all of those have is chosen with
// it, and the result is maximal unless an earlier item is in all of them too. In that case the biclique, and
// all that lies below it, belongs to the branch of the earlier item. So each is reported once. The earlier
// items stay in the next table as "excluded" ones, for that test alone.
//
// Candidates go by rising number of rows. That keeps tables small, and few tries fail, since an earlier item
// can seldom cover a later one. A table drops the items with too few rows, and the rows with too few
// candidates.
//
// A large sparse table is a list of items for each row, and a try counts the items in its rows. A small or
// dense one is a mask of rows for each item, and a try is one AND for each item.
#include "search/bicliques/bicliques.hpp"

#include <deque>

#include "search/bits/vertex_set.hpp"

namespace duckclique {
namespace {

class BicliqueSearch {
 public:
  BicliqueSearch(Control& control, const WholeTable& whole, Ticker ticker, const Bicliques::Report& report)
      : control_(control),
        whole_(whole),
        ticker_(std::move(ticker)),
        report_(report),
        count_(whole.items.size()) {
    // A tiny graph would spend much of its time on growing these step by step.
    constexpr size_t kFirstRoom = 16;
    for (auto* list : {&chosen_, &sorted_, &rows_, &seen_, &kept_}) list->reserve(kFirstRoom);
  }

  // The bicliques whose first item is this one.
  void search(uint32_t item) {
    const auto rows = whole_.rows_of_item[item];
    ticker_.tick(rows.size());
    if (item > 0 && std::ranges::equal(rows, whole_.rows_of_item[item - 1])) return;
    chosen_.clear();
    try_in_lists(whole_, item, 0);
  }

 private:
  // A table is kept as masks if its rows fit one word, or if at least one cell in this many is set.
  static constexpr size_t kSparsestMasks = 8;
  // A row is searched for the others' items, and not read, if it is this many times as long as all of them.
  static constexpr size_t kHubRatio = 16;

  struct Masked {
    Vertex vertex;
    uint32_t rows;  // how many
    uint32_t slot;  // which of the masks is its own
  };
  // The table of one depth, in either form. Its `excluded` items stand first in `table`, and last in `items`,
  // where candidates are tried from the back.
  struct Depth {
    ItemTable table;
    std::vector<Masked> items;  // of which `size` are in use
    std::vector<Word> masks;
    size_t size = 0, excluded = 0, bytes = 0;
  };

  // How many more items a biclique below this branch needs.
  size_t need() const { return std::max<size_t>(whole_.min_items, chosen_.size() + 1) - chosen_.size(); }

  Depth& depth_with_room(size_t depth, size_t bytes) {
    if (depth == depths_.size()) depths_.emplace_back();
    Depth& found = depths_[depth];
    if (bytes > found.bytes) {
      bytes_ += bytes - std::exchange(found.bytes, bytes);
      control_.require_memory(static_cast<double>(bytes_) * control_.threads(), "the search's tables");
    }
    return found;
  }

  void report_chosen() {
    ticker_.tick(rows_.size() + chosen_.size());
    sorted_.assign(chosen_.begin(), chosen_.end());
    std::ranges::sort(sorted_);
    whole_.rows_are_sources ? report_(rows_, sorted_) : report_(sorted_, rows_);
  }

  // Tables as lists.

  void try_in_lists(const ItemTable& table, uint32_t item, size_t depth) {
    const auto rows = table.rows_of_item[item];
    if (rows.size() < whole_.min_rows) return;
    const size_t cells = count_items(table, item);
    const auto is_in_all = [&](uint32_t other) { return count_[other] == rows.size(); };
    Depth* next = nullptr;
    if (std::ranges::none_of(seen_, [&](uint32_t other) { return other < item && is_in_all(other); })) {
      kept_.clear();
      for (uint32_t other : seen_)
        if (is_in_all(other))
          chosen_.push_back(table.items[other]);
        else if (count_[other] >= whole_.min_rows)
          kept_.push_back(other);
      if (chosen_.size() >= whole_.min_items) {
        rows_.clear();
        for (uint32_t row : rows) rows_.push_back(table.rows[row]);
        report_chosen();
      }
      next = narrow_lists(table, item, depth, cells);
    }
    for (uint32_t other : seen_) count_[other] = 0;
    if (next) search_table(*next, depth + 1);
  }

  // Sets `count_` for the items in the rows of `item`, lists them in `seen_`, and returns the counts' sum.
  size_t count_items(const ItemTable& table, uint32_t item) {
    const auto rows = table.rows_of_item[item];
    const auto length = [&](uint32_t row) { return table.items_of_row[row].size(); };
    size_t cells = 0;
    auto count = [&](std::span<const uint32_t> items) {
      ticker_.tick(items.size());
      cells += items.size();
      for (uint32_t other : items)
        if (count_[other]++ == 0) seen_.push_back(other);
    };
    seen_.clear();
    hub_ = &table == &whole_ ? std::ranges::max(rows, {}, length) : kNoVertex;
    for (uint32_t row : rows)
      if (row != hub_) count(table.items_of_row[row]);
    if (hub_ != kNoVertex) count(hub_items_ = shortened(table.items_of_row[hub_], item, cells));
    return cells;
  }

  // Reading a hub's row for each of its items would take quadratic time. But the items that no other row has
  // are all alike here, so if one of them is excluded, it can stand for them all.
  std::span<const uint32_t> shortened(std::span<const uint32_t> hub, uint32_t item, size_t other_cells) {
    if (hub.size() <= kHubRatio * other_cells) return hub;
    const uint32_t lone = *std::ranges::find_if(hub, [&](uint32_t other) { return count_[other] == 0; });
    if (lone >= item) return hub;
    short_hub_.assign(1, lone);
    for (uint32_t other : seen_)
      if (std::ranges::binary_search(hub, other)) short_hub_.push_back(other);
    return short_hub_;
  }

  // Makes the table of the rows of `item` and the items in `kept_`, unless it can hold no biclique.
  Depth* narrow_lists(const ItemTable& table, uint32_t item, size_t depth, size_t cells) {
    const auto rows = table.rows_of_item[item];
    const auto candidates = std::ranges::partition(kept_, [&](uint32_t other) { return other < item; });
    const size_t needed = need();
    if (candidates.size() < needed) return nullptr;
    std::ranges::sort(candidates, {}, [&](uint32_t other) { return uint64_t{count_[other]} << 32 | other; });
    constexpr size_t kBytesPerCell = 12, kBytesPerLine = 48;  // with what vectors keep in reserve
    Depth& next =
        depth_with_room(depth, kBytesPerCell * cells + kBytesPerLine * (rows.size() + kept_.size()));
    next.excluded = kept_.size() - candidates.size();

    // From here on, an item's count is 1 + its place in the next table, or 0.
    for (uint32_t other : seen_) count_[other] = 0;
    next.table.items.clear();
    next.table.items.reserve(kept_.size());
    for (uint32_t other : kept_) {
      next.table.items.push_back(table.items[other]);
      count_[other] = next.table.items.size();
    }
    Lists& lists = next.table.items_of_row;
    lists.clear(rows.size(), cells);
    next.table.rows.clear();
    next.table.rows.reserve(rows.size());
    for (uint32_t row : rows) {
      const auto items = row == hub_ ? hub_items_ : table.items_of_row[row];
      ticker_.tick(items.size());
      size_t its_candidates = 0;
      for (uint32_t other : items) {
        if (count_[other]) lists.cells.push_back(count_[other] - 1);
        its_candidates += count_[other] > next.excluded;
      }
      if (its_candidates < needed) {
        lists.cells.resize(lists.starts.back());
        continue;
      }
      lists.end_list();
      next.table.rows.push_back(table.rows[row]);
    }
    return lists.size() < whole_.min_rows ? nullptr : &next;
  }

  // Completes a table of which only the rows' lists are made, in the better form, and tries its candidates.
  void search_table(Depth& here, size_t depth) {
    ItemTable& table = here.table;
    const size_t rows = table.rows.size(), items = table.items.size(), words = (rows + 63) / 64;
    if (words == 1 || kSparsestMasks * table.items_of_row.cells.size() >= rows * items) {
      here.masks.assign(items * words, 0);
      here.items.resize(here.size = items);
      for (uint32_t item = 0; item < items; item++)
        here.items[items - 1 - item] = {table.items[item], 0, item};
      for (size_t row = 0; row < rows; row++) {
        ticker_.tick(table.items_of_row[row].size());
        for (uint32_t item : table.items_of_row[row]) {
          here.masks[item * words + row / 64] |= Word{1} << row % 64;
          here.items[items - 1 - item].rows++;
        }
      }
      return words == 1 ? search_masks<1>(here, table.rows, depth)
                        : search_masks<kWide>(here, table.rows, depth);
    }
    table.rows_of_item.transpose(table.items_of_row, items, ticker_);
    const size_t chosen = chosen_.size(), needed = need();
    for (size_t item = here.excluded; item + needed <= items; item++) {
      try_in_lists(table, item, depth);
      chosen_.resize(chosen);
    }
  }

  // Tables as masks. Bit i stands for rows[i].

  template <int Words>
  void search_masks(const Depth& here, std::span<const Vertex> rows, size_t depth) {
    const size_t words = Words == kWide ? (rows.size() + 63) / 64 : Words;
    const size_t size = here.size, chosen = chosen_.size(), needed = need();
    const uint32_t min_rows = whole_.min_rows;
    Depth& next = depth_with_room(depth, size * (sizeof(Masked) + words * sizeof(Word)));
    if (next.items.size() < size) next.items.resize(size);
    if (next.masks.size() < size * words) next.masks.resize(size * words);
    const Masked* const items = here.items.data();
    const Word* const masks = here.masks.data();
    Masked* const kept = next.items.data();
    Word* const kept_masks = next.masks.data();

    for (size_t tried = size - here.excluded; tried >= needed;) {
      tried--;
      const uint32_t its_rows = items[tried].rows;
      const Word* mask = &masks[items[tried].slot * words];
      if (its_rows < min_rows) continue;
      ticker_.tick(size * words);
      const auto is_in_all = [&](const Masked& other) {
        for (size_t i = 0; i < words; i++)
          if (mask[i] & ~masks[other.slot * words + i]) return false;
        return true;
      };
      if (std::any_of(items + tried + 1, items + size, is_in_all)) continue;

      // Returns the rows that an item shares with the tried one, and keeps it if they are some but not all.
      // Writing it in any case avoids a branch that is hard to predict.
      uint32_t count = 0;
      const auto narrow = [&](const Masked& other) {
        uint32_t common = 0;
        for (size_t i = 0; i < words; i++)
          common += std::popcount(kept_masks[count * words + i] = mask[i] & masks[other.slot * words + i]);
        kept[count] = {other.vertex, common, count};
        count += (common >= min_rows) & (common < its_rows);
        return common;
      };
      chosen_.resize(chosen);
      for (size_t other = 0; other <= tried; other++)
        if (narrow(items[other]) == its_rows) chosen_.push_back(items[other].vertex);
      if (chosen_.size() >= whole_.min_items) {
        pick_rows({mask, words}, rows, rows_);
        report_chosen();
      }

      const uint32_t candidates = count;
      if (candidates < need()) continue;
      for (size_t other = tried + 1; other < size; other++) narrow(items[other]);
      next.size = count;
      next.excluded = count - candidates;
      const bool packs = words > 1 && its_rows <= 64;
      if (packs) pack_masks(next, {mask, words}, rows);
      const size_t next_words = packs ? 1 : words;
      // Items with the same rows end up together, so that the test of the second finds the first at once.
      std::sort(kept, kept + candidates, [&](const Masked& a, const Masked& b) {
        return a.rows != b.rows ? a.rows > b.rows
                                : kept_masks[a.slot * next_words] < kept_masks[b.slot * next_words];
      });
      packs ? search_masks<1>(next, next.table.rows, depth + 1) : search_masks<Words>(next, rows, depth + 1);
    }
  }

  static void pick_rows(std::span<const Word> mask, std::span<const Vertex> rows,
                        std::vector<Vertex>& picked) {
    picked.clear();
    for (size_t i = 0; i < mask.size(); i++)
      for (Word rest = mask[i]; rest; rest &= rest - 1)
        picked.push_back(rows[64 * i + std::countr_zero(rest)]);
  }

  // Renumbers the rows of `mask`, which are 64 at most, so that each mask of the table becomes one word.
  static void pack_masks(Depth& next, std::span<const Word> mask, std::span<const Vertex> rows) {
    pick_rows(mask, rows, next.table.rows);
    for (size_t slot = 0; slot < next.size; slot++) {
      Word packed = 0;
      int before = 0;
      for (size_t i = 0; i < mask.size(); before += std::popcount(mask[i++]))
        for (Word rest = next.masks[slot * mask.size() + i]; rest; rest &= rest - 1)
          packed |= Word{1} << (before + std::popcount(mask[i] & ~rest & (rest - 1)));
      next.masks[slot] = packed;
    }
  }

  Control& control_;
  const WholeTable& whole_;
  Ticker ticker_;
  const Bicliques::Report& report_;

  std::deque<Depth> depths_;  // which, unlike a vector, grows without moving them
  size_t bytes_ = 0;
  std::vector<Vertex> chosen_, sorted_, rows_;

  // For one try in lists. No table has more items than the whole one.
  std::vector<uint32_t> count_;  // by item; all 0 between tries
  std::vector<uint32_t> seen_, kept_, short_hub_;
  uint32_t hub_ = kNoVertex;  // the longest row, in the whole table only, whose lists ascend
  std::span<const uint32_t> hub_items_;
};

}  // namespace

void Bicliques::list(Ticker ticker, const Report& report) {
  const size_t items = table_.items.size();
  if (next_item_ >= items) return;
  control_.require_memory(3.0 * sizeof(uint32_t) * items * control_.threads(), "the search's tables");
  BicliqueSearch search(control_, table_, std::move(ticker), report);
  for (size_t item; (item = next_item_++) < items;) {
    control_.progress.fraction.store(static_cast<double>(item) / items, std::memory_order_relaxed);
    search.search(item);
  }
}

}  // namespace duckclique

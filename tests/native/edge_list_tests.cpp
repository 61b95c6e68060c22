// Feeding edges as a database does, with their groups and weights, against std::map and std::set.
#include <cmath>
#include <cstring>
#include <map>
#include <set>

#include "check.hpp"
#include "graph/edge_list.hpp"
#include "graph/graph.hpp"
#include "graph/grouped_rows.hpp"
#include "stream/job.hpp"
#include "support/hash.hpp"

namespace duckclique::edge_list_tests {

constexpr Limits kLimits{3};

// A test's ids are ranks below kRanks. Each Type turns ranks into values that ascend with them.
using Rank = int;
constexpr Rank kRanks = 20'000, kNull = kRanks;

struct Type {
  IdFormat format;
  std::function<std::string(Rank)> value;  // the bytes that the column holds, or the text
  Rank ranks = kRanks;

  IdKey key(Rank rank) const {
    std::string bytes = value(rank);
    if (format == IdFormat::SignedUuid) {
      std::ranges::reverse(bytes);
      bytes[0] ^= '\x80';
    }
    if (format > IdFormat::UInt64) return bytes;
    uint64_t bits = format <= IdFormat::Int64 && (bytes.back() & 0x80) ? ~uint64_t{0} : 0;
    std::memcpy(&bits, bytes.data(), bytes.size());
    return bits;
  }
};

template <class... Words>
std::string bytes_of(Words... words) {
  return (std::string(reinterpret_cast<const char*>(&words), sizeof words) + ...);
}

template <class T>
Type integers(IdFormat format, T first, uint64_t step, Rank ranks = kRanks) {
  return {format, [=](Rank rank) { return bytes_of(static_cast<T>(first + rank * step)); }, ranks};
}

// Three ids share each high half, and the signed ones cross zero.
Type wide(IdFormat format) {
  return {format, [=](Rank rank) {
            const uint64_t high = rank / 3 * (~uint64_t{0} / (kRanks / 3)), low = rank % 3 * (kSignBit - 1);
            const bool is_signed = format == IdFormat::Int128 || format == IdFormat::SignedUuid;
            std::string bytes = bytes_of(low, is_signed ? high ^ kSignBit : high);
            if (format == IdFormat::Bytes16) std::ranges::reverse(bytes);
            return bytes;
          }};
}

// Texts of every length from 0 to 69. Many differ only in how many zero bytes they end with.
const Type kText{IdFormat::PointerViews, [](Rank rank) {
                   constexpr Rank kLengths = 68;
                   const Rank stem = rank / kLengths;
                   const std::string start{static_cast<char>(stem / 200), static_cast<char>(stem % 200 + 1)};
                   return (stem ? start : "") + std::string(rank % kLengths, '\0');
                 }};
const Type kDense = integers<int64_t>(IdFormat::Int64, -77, 1);

// One column of a batch. Its NULL cells hold rubbish, and the whole of it is spoilt once it has been added.
class Vector {
 public:
  Vector(const Type& type, const std::vector<Rank>& ranks) : validity_(ranks.size() / 64 + 1) {
    texts_.reserve(ranks.size());
    for (size_t row = 0; row < ranks.size(); row++) {
      const bool is_null = ranks[row] == kNull;
      std::string cell = type.value(is_null ? 0 : ranks[row]);
      if (type.format == IdFormat::PointerViews) {
        const std::string& text = texts_.emplace_back(cell);
        cell = bytes_of(static_cast<uint32_t>(text.size())) +
               (text.size() <= ByteView::kInline ? text : text.substr(0, 4) + bytes_of(text.data()));
        cell.resize(sizeof(ByteView));
      }
      if (is_null) std::ranges::fill(cell, '\x5a');
      cells_.insert(cells_.end(), cell.begin(), cell.end());
      validity_[row / 64] |= uint64_t{!is_null} << row % 64;
    }
    buffers_[0] = validity_.data();
    buffers_[1] = cells_.data();
    column = {type.format, buffers_, 0, std::ranges::count(ranks, kNull) > 0};
  }
  ~Vector() { std::ranges::fill(cells_, '\x5a'); }

  IdColumn column;

 private:
  std::vector<uint64_t> validity_;
  std::vector<char> cells_;
  std::vector<std::string> texts_;
  const void* buffers_[2];
};

using Table = std::vector<std::vector<Rank>>;  // by column

// Skewed ranks with some NULLs, among them whole batches of NULLs.
std::vector<Rank> draw_column(size_t rows, Rank ranks, uint64_t seed) {
  Random random(seed, 0);
  std::vector<Rank> column(rows);
  for (size_t row = 0; row < rows; row++) {
    const bool is_null = row / (2 * kSliceRows) == seed % 3 + 1 || (row < kSliceRows && random.below(9) == 0);
    column[row] = is_null ? kNull : static_cast<Rank>(random.below(1 + random.below(ranks)));
  }
  return column;
}

// Adds the table in batches of several sizes from several threads. A row's weight is its number, or else
// NULL.
void feed(EdgeList& edges, const std::vector<Type>& types, const Table& table, bool weighted = false) {
  std::vector<size_t> cuts{0};
  for (size_t i = 0; cuts.back() < table[0].size(); i++)
    cuts.push_back(std::min(table[0].size(), cuts.back() + std::array<size_t, 4>{1, 2048, 700, 2500}[i % 4]));
  const Type weight{IdFormat::Float64, [](Rank row) { return bytes_of(static_cast<double>(row)); }};
  std::atomic<size_t> next{0};
  const auto add_batches = [&] {
    for (size_t i; (i = next++) + 1 < cuts.size();) {
      std::deque<Vector> vectors;
      std::vector<KeyColumn> columns;
      for (size_t c = 0; c < table.size(); c++) {
        const std::vector<Rank> ranks(table[c].begin() + cuts[i], table[c].begin() + cuts[i + 1]);
        columns.push_back({vectors.emplace_back(types[c], ranks).column});
      }
      EdgeBatch batch{cuts[i + 1] - cuts[i], columns[0].ids, columns[1].ids};
      batch.groups = std::span(columns).subspan(2);
      std::vector<Rank> numbers(batch.rows);
      std::iota(numbers.begin(), numbers.end(), static_cast<Rank>(cuts[i]));
      if (weighted) batch.weights = vectors.emplace_back(weight, numbers).column;
      edges.add(batch);
    }
  };
  std::vector<std::thread> threads;
  for (int i = 0; i < kLimits.threads; i++) threads.emplace_back(add_batches);
  for (std::thread& thread : threads) thread.join();
}

void run(const std::function<void(Control&)>& body) {
  Job job(kLimits, [&](Job& running) { body(running.control); });
  while (!job.poll(1).finished) {
  }
}

// The rank at each position of `ids`, or kNull. Checks that positions ascend with ranks.
std::vector<Rank> ranks_in(const Ids& ids, const Type& type) {
  std::vector<Rank> ranks(ids.size(), kNull);
  std::optional<Vertex> previous;
  for (Rank rank = 0; rank < type.ranks; rank++)
    if (const std::optional<Vertex> vertex = ids.find(type.key(rank))) {
      CHECK(previous < vertex);
      ranks[*(previous = vertex)] = rank;
    }
  return ranks;
}

void check_graph(const Type& type) {
  constexpr size_t kRows = 24'000;
  const Table table{draw_column(kRows, type.ranks, 0), draw_column(kRows, type.ranks, 1)};
  std::set<std::pair<Rank, Rank>> expected, found;
  RowCounts counts;
  for (size_t row = 0; row < kRows; row++) {
    const auto [low, high] = std::minmax(table[0][row], table[1][row]);
    if (high == kNull || low == high)
      (high == kNull ? counts.with_null : counts.self_loops)++;
    else
      expected.insert({{low, high}, {high, low}});
  }
  EdgeList edges(kLimits);
  feed(edges, {type, type}, table);
  Graph graph;
  run([&](Control& control) { graph = build_graph(control, edges, false); });

  const std::vector<Rank> rank = ranks_in(*graph.ids, type);
  for (Vertex v = 0; v < graph.size(); v++) {
    for (Vertex w : graph.neighbors[v]) found.emplace(rank[v], rank[w]);
    alignas(uint64_t) std::byte widest[16];
    graph.ids->write_cells(&v, 1, widest);
    const std::string cell(reinterpret_cast<const char*>(widest), graph.ids->cell_bytes());
    const IdKey key = type.key(rank[v]);
    if (const auto* bits = std::get_if<uint64_t>(&key)) {
      CHECK(bytes_of(*bits).starts_with(cell));
    } else if (graph.ids->kind() != IdKind::Text) {
      CHECK(cell == std::get<std::string>(key));
    }
  }
  CHECK(found == expected && graph.neighbors.arcs() == expected.size());
  CHECK(graph.rows.input == kRows && graph.rows.with_null == counts.with_null);
  CHECK(graph.rows.self_loops == counts.self_loops);
}

TEST(transient_batches_of_integers) {
  using enum IdFormat;
  check_graph(kDense);
  check_graph(integers<int8_t>(Int8, -128, 1, 256));
  check_graph(integers<uint16_t>(UInt16, 0, 3));
  check_graph(integers<int32_t>(Int32, INT32_MIN, 200'000));  // some batches fit offsets, and some do not
  check_graph(integers<uint32_t>(UInt32, 5, 1000));           // all do, but the ids are sparse
  check_graph(integers<int64_t>(Int64, INT64_MIN, ~uint64_t{0}, 2));  // the extremes, which differ by -1
  check_graph(integers<uint64_t>(UInt64, 0, ~uint64_t{0} / kRanks));
  check_graph(integers<uint64_t>(UInt64, ~uint64_t{0} - kRanks + 1, 1));
}

TEST(transient_batches_of_wide_ids_and_text) {
  for (IdFormat format : {IdFormat::Int128, IdFormat::UInt128, IdFormat::Bytes16, IdFormat::SignedUuid})
    check_graph(wide(format));
  check_graph(kText);
}

// The first two types are those of the endpoints. Group column c draws from group_ranks[c] ranks.
void check_groups(Sides sides, const std::vector<Type>& types, const std::vector<Rank>& group_ranks) {
  constexpr size_t kRows = 24'000;
  Table table{draw_column(kRows, kRanks, 0), draw_column(kRows, kRanks, 1)};
  for (Rank ranks : group_ranks) table.push_back(draw_column(kRows, ranks, table.size()));
  using Rows = std::multiset<std::tuple<Rank, Rank, Rank>>;  // src, dst and weight
  std::map<std::vector<Rank>, Rows> expected;
  for (size_t row = 0; row < kRows; row++) {
    std::vector<Rank> key;
    for (size_t c = 2; c < table.size(); c++) key.push_back(table[c][row]);
    expected[key].emplace(table[0][row], table[1][row], row);
  }
  EdgeList edges(kLimits, sides);
  feed(edges, types, table, true);
  GroupedRows grouped;
  run([&](Control& control) { grouped = group_rows(control, edges); });

  CHECK((grouped.src_ids == grouped.dst_ids) == (sides == Sides::Shared));
  Table ranks{ranks_in(*grouped.src_ids, types[0]), ranks_in(*grouped.dst_ids, types[1])};
  for (const auto& column : grouped.columns) ranks.push_back(ranks_in(*column.ids, types[ranks.size()]));
  const auto rank = [&](size_t c, Vertex position) {
    return position == kNoVertex ? kNull : ranks[c][position];
  };
  CHECK(grouped.groups() == expected.size());
  size_t group = 0;
  for (const auto& [key, rows] : expected) {
    for (size_t c = 0; c < key.size(); c++) CHECK(rank(2 + c, grouped.columns[c].of_group[group]) == key[c]);
    Rows found;
    for (uint64_t row = grouped.start[group]; row < grouped.start[group + 1]; row++) {
      const double weight = grouped.weights[row];
      CHECK(weight != kNull);
      found.emplace(rank(0, grouped.src[row]), rank(1, grouped.dst[row]),
                    std::isnan(weight) ? kNull : static_cast<Rank>(weight));
    }
    CHECK(found == rows);
    group++;
  }
}

TEST(rows_keep_their_groups_and_weights) {
  const Type uuid = wide(IdFormat::SignedUuid), gapped = integers<int32_t>(IdFormat::Int32, -9, 3);
  check_groups(Sides::Shared, {kDense, kDense}, {});
  check_groups(Sides::Shared, {kText, kText, gapped}, {5});
  check_groups(Sides::Shared, {kDense, kDense, kText, uuid, gapped}, {kRanks, 300, 2});
  check_groups(Sides::Separate, {uuid, kDense, kText}, {40});
}

TEST(no_rows_make_no_groups) {
  EdgeList edges(kLimits);
  run([&](Control& control) { CHECK(group_rows(control, edges).groups() == 0); });
}

template <class Error>
bool throws(const std::function<void()>& attempt) {
  try {
    attempt();
  } catch (const Error&) {
    return true;
  }
  return false;
}

TEST(batches_that_do_not_fit_are_refused) {
  const Vector number(kDense, {1}), text(kText, {1});
  const KeyColumn group[] = {{text.column}};
  EdgeList edges(kLimits);
  edges.add({1, number.column, number.column});
  for (const EdgeBatch& batch : {EdgeBatch{1, number.column, text.column},
                                 EdgeBatch{1, number.column, number.column, text.column, text.column},
                                 EdgeBatch{1, number.column, number.column, {}, {}, group},
                                 EdgeBatch{1, number.column, number.column, {}, {}, {}, number.column}})
    CHECK(throws<std::invalid_argument>([&] { edges.add(batch); }));
  run([&](Control& control) { CHECK(build_graph(control, edges, false).rows.input == 1); });
  CHECK(throws<std::invalid_argument>([&] { edges.add({1, number.column, number.column}); }));
}

TEST(a_dictionary_counts_against_the_memory_limit) {
  std::vector<Rank> ranks(kRanks);
  std::iota(ranks.begin(), ranks.end(), 0);
  const auto is_refused = [&](const Type& type) {
    const Vector ids(type, ranks);
    return throws<Refusal>([&] { EdgeList({1, 2e6}).add({ranks.size(), ids.column, ids.column}); });
  };
  CHECK(!is_refused(kDense) && is_refused(kText) && is_refused(wide(IdFormat::Int128)));
}

}  // namespace duckclique::edge_list_tests

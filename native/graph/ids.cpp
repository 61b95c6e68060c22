#include "graph/ids.hpp"

#include <bit>
#include <cstddef>
#include <ranges>

namespace duckclique {
namespace {

uint64_t sign_flip(IdKind kind) { return kind == IdKind::UInt64 ? 0 : kSignBit; }

ByteView view_of(std::string_view text, uint64_t position) {
  ByteView view{static_cast<int32_t>(text.size()), {}, 0, 0};
  const bool fits = view.length <= ByteView::kInline;
  text.copy(reinterpret_cast<char*>(&view) + offsetof(ByteView, prefix),
            fits ? text.size() : sizeof view.prefix);
  if (!fits) {
    view.buffer = static_cast<int32_t>(position / Ids::kTextWindow);
    view.offset = static_cast<int32_t>(position % Ids::kTextWindow);
  }
  return view;
}

template <class Cell, class Value>
void gather(const Value* table, const Vertex* vertices, size_t count, std::byte* cells) {
  Cell* out = reinterpret_cast<Cell*>(cells);
  for (size_t i = 0; i < count; i++) out[i] = static_cast<Cell>(table[vertices[i]]);
}

#ifdef __AVX2__
// Ids without gaps need no table: they are the vertices plus the first id.
template <class Cell>
void gather_past_cache(const Buffer<uint64_t>& table, const Vertex* vertices, size_t count,
                       std::byte* cells) {
  constexpr size_t kLanes = 16 / sizeof(Cell);
  const uint64_t* id = table.data();
  const size_t lead = std::min(count, (0 - reinterpret_cast<uintptr_t>(cells)) % 64 / sizeof(Cell));
  const size_t end = count - (count - lead) % (4 * kLanes);  // whole cache lines only
  auto stream = [&](auto ids_at) {
    for (size_t i = lead; i < end; i += kLanes)
      _mm_stream_si128(reinterpret_cast<__m128i*>(cells + i * sizeof(Cell)), ids_at(vertices + i));
  };
  gather<Cell>(id, vertices, lead, cells);
  if (id[table.size() - 1] - id[0] == table.size() - 1)
    stream([first = id[0]](const Vertex* v) {
      const auto* from = reinterpret_cast<const __m128i*>(v);
      return kLanes == 2 ? _mm_add_epi64(_mm_cvtepu32_epi64(_mm_loadl_epi64(from)), _mm_set1_epi64x(first))
                         : _mm_add_epi32(_mm_loadu_si128(from), _mm_set1_epi32(first));
    });
  else
    stream([=](const Vertex* v) {
      return kLanes == 2 ? _mm_set_epi64x(id[v[1]], id[v[0]])
                         : _mm_set_epi32(id[v[3]], id[v[2]], id[v[1]], id[v[0]]);
    });
  gather<Cell>(id, vertices + end, count - end, cells + end * sizeof(Cell));
}
#else
template <class Cell>
void gather_past_cache(const Buffer<uint64_t>& table, const Vertex* vertices, size_t count,
                       std::byte* cells) {
  gather<Cell>(table.data(), vertices, count, cells);
}
#endif

template <class Key>
std::optional<Vertex> search(Vertex size, const Key& key, auto key_at) {
  Vertex low = 0;
  for (Vertex high = size; low < high;) {
    const Vertex middle = low + (high - low) / 2;
    if (key_at(middle) < key)
      low = middle + 1;
    else
      high = middle;
  }
  return low < size && key_at(low) == key ? std::optional(low) : std::nullopt;
}

}  // namespace

Ids::Ids(Control& control, IdKind kind, Vertex size, const std::function<WideKey(size_t)>& key)
    : size_(size),
      kind_(kind),
      cell_bytes_(kind == IdKind::Int32    ? 4
                  : kind <= IdKind::UInt64 ? 8
                                           : 16) {
  if (cell_bytes_ == sizeof(WideCell)) {
    wide_cells_ = Buffer<WideCell>(size);
    parallel_each(control, size, [&](size_t v) { write_cell(kind, key(v), &wide_cells_[v]); });
  } else {
    integers_ = Buffer<uint64_t>(size);
    parallel_each(control, size, [&](size_t v) { integers_[v] = key(v).low ^ sign_flip(kind); });
  }
}

Ids::Ids(Control& control, Vertex size, const Text& key, const Text& label)
    : size_(size),
      kind_(IdKind::Text),
      cell_bytes_(sizeof(WideCell)),
      wide_cells_(size),
      keys_(pack(control, size, key)) {
  if (label) labels_ = pack(control, size, label);
  parallel_each(control, size, [&](size_t v) {
    wide_cells_[v] = std::bit_cast<WideCell>(view_of(labels()[v], labels().offsets[v]));
  });
}

Ids::Ids(const Ids& all, Buffer<Vertex> positions)
    : size_(static_cast<Vertex>(positions.size())),
      kind_(all.kind_),
      cell_bytes_(all.cell_bytes_),
      all_(&all),
      positions_(std::move(positions)) {
  const auto pick = [&]<class Cell>(const Buffer<Cell>& from, Buffer<Cell>& to) {
    to = Buffer<Cell>(size_);
    for (Vertex v = 0; v < size_; v++) to[v] = from[positions_[v]];
  };
  cell_bytes_ == sizeof(WideCell) ? pick(all.wide_cells_, wide_cells_) : pick(all.integers_, integers_);
}

Ids::PackedText Ids::pack(Control& control, Vertex size, const Text& text) {
  PackedText packed{running_totals(control, size, [&](size_t v) { return text(v).size(); }), {}};
  packed.data = Buffer<char>(packed.offsets[size]);
  parallel_each(control, size,
                [&](size_t v) { std::ranges::copy(text(v), packed.data.data() + packed.offsets[v]); });
  return packed;
}

std::optional<Vertex> Ids::find(const IdKey& key) const {
  const auto* bytes = std::get_if<std::string>(&key);
  if ((cell_bytes_ == sizeof(WideCell)) != (bytes != nullptr)) return std::nullopt;
  if (!bytes) {
    const uint64_t flip = sign_flip(kind_);
    return search(size_, std::get<uint64_t>(key) ^ flip, [&](Vertex v) { return integers_[v] ^ flip; });
  }
  if (kind_ == IdKind::Text)
    return search(size_, std::string_view(*bytes), [&](Vertex v) { return text_key(v); });
  if (bytes->size() != sizeof(WideCell)) return std::nullopt;
  return search(size_, key_of_cell(kind_, bytes->data()),
                [&](Vertex v) { return key_of_cell(kind_, &wide_cells_[v]); });
}

IdKey Ids::key(Vertex v) const {
  if (cell_bytes_ < sizeof(WideCell)) return integers_[v];
  return kind_ == IdKind::Text ? std::string(text_key(v)) : bytes_of(v);
}

std::string Ids::bytes_of(Vertex v) const {
  if (kind_ == IdKind::Text) return all_ ? all_->bytes_of(positions_[v]) : std::string(labels()[v]);
  const void* cell =
      cell_bytes_ == sizeof(WideCell) ? static_cast<const void*>(&wide_cells_[v]) : &integers_[v];
  return {static_cast<const char*>(cell), cell_bytes_};
}

void Ids::write_cells(const Vertex* vertices, size_t count, std::byte* cells) const {
  if (cell_bytes_ == 4)
    gather<uint32_t>(integers_.data(), vertices, count, cells);
  else if (cell_bytes_ == 8)
    gather<uint64_t>(integers_.data(), vertices, count, cells);
  else
    gather<WideCell>(wide_cells_.data(), vertices, count, cells);
}

void Ids::stream_cells(const Vertex* vertices, size_t count, std::byte* cells) const {
  if (cell_bytes_ == 4)
    gather_past_cache<uint32_t>(integers_, vertices, count, cells);
  else if (cell_bytes_ == 8)
    gather_past_cache<uint64_t>(integers_, vertices, count, cells);
  else
    write_cells(vertices, count, cells);
}

void Ids::finish_streaming() {
#ifdef __AVX2__
  _mm_sfence();
#endif
}

std::string_view Ids::text() const { return {labels().data.data(), labels().data.size()}; }

double Ids::bytes() const {
  const size_t words =
      integers_.size() + 2 * wide_cells_.size() + keys_.offsets.size() + labels_.offsets.size();
  return static_cast<double>(sizeof(uint64_t) * words + sizeof(Vertex) * positions_.size() +
                             keys_.data.size() + labels_.data.size());
}

IdRefusal::IdRefusal(const std::string& text, const Ids& ids, std::initializer_list<Vertex> vertices)
    : Refusal(text) {
  for (Vertex v : vertices) named.push_back(ids.bytes_of(v));
}

}  // namespace duckclique

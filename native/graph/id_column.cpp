#include "graph/id_column.hpp"

#include <cstring>
#include <limits>
#include <stdexcept>
#include <type_traits>

#include "graph/bytes.hpp"

namespace duckclique {
namespace {

template <class T>
const char* values_of(const IdColumn& column) {
  return static_cast<const char*>(column.buffers[1]) + column.offset * sizeof(T);
}

template <class T>
void read_integers(const IdColumn& column, size_t rows, uint64_t* keys) {
  constexpr uint64_t kFlip = std::is_same_v<T, uint64_t> ? 0 : kSignBit;
  const char* values = values_of<T>(column);
  for (size_t i = 0; i < rows; i++) keys[i] = static_cast<uint64_t>(load<T>(values + i * sizeof(T))) ^ kFlip;
}

template <IdKind kKind>
void read_cells(const IdColumn& column, size_t rows, WideKey* keys) {
  const char* cells = values_of<WideKey>(column);
  for (size_t i = 0; i < rows; i++) keys[i] = key_of_cell(kKind, cells + i * sizeof(WideKey));
}

template <class Offset>
void read_between_offsets(const IdColumn& column, size_t rows, std::string_view* texts) {
  const auto* offsets = reinterpret_cast<const Offset*>(values_of<Offset>(column));
  const auto* data = static_cast<const char*>(column.buffers[2]);
  for (size_t i = 0; i < rows; i++)
    texts[i] = {data + offsets[i], column.is_null(i) ? 0 : static_cast<size_t>(offsets[i + 1] - offsets[i])};
}

// locate(view) gives the address of a value that is too long to stand in its view.
void read_views(const IdColumn& column, size_t rows, std::string_view* texts, auto locate) {
  const auto* views = reinterpret_cast<const ByteView*>(values_of<ByteView>(column));
  for (size_t i = 0; i < rows; i++) {
    const uint32_t length = column.is_null(i) ? 0 : views[i].length;
    const char* inside = reinterpret_cast<const char*>(&views[i]) + offsetof(ByteView, prefix);
    texts[i] = {length <= ByteView::kInline ? inside : locate(views[i]), length};
  }
}

}  // namespace

IdKind kind_of(IdFormat format) {
  using enum IdFormat;
  // clang-format off
  switch (format) {
    case Int8: case Int16: case Int32: case UInt8: case UInt16: return IdKind::Int32;
    case Int64: case UInt32: return IdKind::Int64;
    case UInt64: return IdKind::UInt64;
    case Int128: return IdKind::Int128;
    case UInt128: return IdKind::UInt128;
    case Bytes16: case SignedUuid: return IdKind::Bytes16;
    case Bytes: case LargeBytes: case ByteViews: case PointerViews: return IdKind::Text;
    default: throw std::invalid_argument("the column does not hold ids");
  }
  // clang-format on
}

WideKey key_of_cell(IdKind kind, const void* cell) {
  const auto first = load<uint64_t>(cell), second = load<uint64_t>(static_cast<const char*>(cell) + 8);
  if (kind == IdKind::Bytes16) return {reverse_bytes(first), reverse_bytes(second)};
  return {kind == IdKind::Int128 ? second ^ kSignBit : second, first};
}

void write_cell(IdKind kind, WideKey key, void* cell) {
  uint64_t halves[] = {key.low, kind == IdKind::Int128 ? key.high ^ kSignBit : key.high};
  if (kind == IdKind::Bytes16) halves[0] = reverse_bytes(key.high), halves[1] = reverse_bytes(key.low);
  std::memcpy(cell, halves, sizeof halves);
}

// clang-format off
void IdColumn::read(size_t rows, uint64_t* keys) const {
  switch (format) {
    case IdFormat::Int8: return read_integers<int8_t>(*this, rows, keys);
    case IdFormat::Int16: return read_integers<int16_t>(*this, rows, keys);
    case IdFormat::Int32: return read_integers<int32_t>(*this, rows, keys);
    case IdFormat::Int64: return read_integers<int64_t>(*this, rows, keys);
    case IdFormat::UInt8: return read_integers<uint8_t>(*this, rows, keys);
    case IdFormat::UInt16: return read_integers<uint16_t>(*this, rows, keys);
    case IdFormat::UInt32: return read_integers<uint32_t>(*this, rows, keys);
    case IdFormat::UInt64: return read_integers<uint64_t>(*this, rows, keys);
    default: throw std::invalid_argument("the column does not hold integers");
  }
}

void IdColumn::read(size_t rows, WideKey* keys) const {
  switch (format) {
    case IdFormat::Int128: case IdFormat::SignedUuid: return read_cells<IdKind::Int128>(*this, rows, keys);
    case IdFormat::UInt128: return read_cells<IdKind::UInt128>(*this, rows, keys);
    case IdFormat::Bytes16: return read_cells<IdKind::Bytes16>(*this, rows, keys);
    default: throw std::invalid_argument("the column does not hold 128-bit values");
  }
}
// clang-format on

void IdColumn::read(size_t rows, std::string_view* texts) const {
  switch (format) {
    case IdFormat::Bytes:
      return read_between_offsets<int32_t>(*this, rows, texts);
    case IdFormat::LargeBytes:
      return read_between_offsets<int64_t>(*this, rows, texts);
    case IdFormat::ByteViews:
      return read_views(*this, rows, texts, [data = buffers + 2](const ByteView& view) {
        return static_cast<const char*>(data[view.buffer]) + view.offset;
      });
    case IdFormat::PointerViews:
      return read_views(*this, rows, texts,
                        [](const ByteView& view) { return load<const char*>(&view.buffer); });
    default:
      throw std::invalid_argument("the column does not hold text");
  }
}

void IdColumn::read(size_t rows, double* weights) const {
  if (format != IdFormat::Float64) throw std::invalid_argument("the column does not hold weights");
  const char* values = values_of<double>(*this);
  for (size_t i = 0; i < rows; i++)
    weights[i] =
        is_null(i) ? std::numeric_limits<double>::quiet_NaN() : load<double>(values + i * sizeof(double));
}

}  // namespace duckclique

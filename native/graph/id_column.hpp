// A column of ids in Arrow's memory layout, read in place. A database's flat vector fits the same mould.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace duckclique {

enum class IdFormat {
  Int8,
  Int16,
  Int32,
  Int64,
  UInt8,
  UInt16,
  UInt32,
  UInt64,
  Int128,        // the low half first
  UInt128,       // likewise
  Bytes16,       // 16 bytes that sort as bytes, such as a UUID
  SignedUuid,    // those 16 bytes as a number, less 2^127, in an Int128
  Bytes,         // between 32-bit offsets
  LargeBytes,    // between 64-bit offsets
  ByteViews,     // ByteView
  PointerViews,  // ByteView with the value's address in place of `buffer` and `offset`
  Float64        // for weights; never an id
};

// How results hold an id. Formats of one kind may be mixed in a graph.
enum class IdKind { Int32, Int64, UInt64, Int128, UInt128, Bytes16, Text };

IdKind kind_of(IdFormat format);

// An id of fixed width is handled as a key: an unsigned number of 64 or 128 bits that sorts as the id does.
// A signed id becomes its key by a flip of the sign bit.
constexpr uint64_t kSignBit = uint64_t{1} << 63;

struct WideKey {
  uint64_t high, low;
  auto operator<=>(const WideKey&) const = default;
};

// The key of a 16-byte cell, and the cell of a key.
WideKey key_of_cell(IdKind kind, const void* cell);
void write_cell(IdKind kind, WideKey key, void* cell);

// Arrow's 16-byte string view: up to 12 bytes stand inside it, longer values in a buffer.
struct ByteView {
  static constexpr int32_t kInline = 12;
  int32_t length;
  char prefix[4];
  int32_t buffer, offset;
};

struct IdColumn {
  IdFormat format = IdFormat::Int64;
  const void* const* buffers = nullptr;  // Arrow's order: validity, values or offsets, data
  size_t offset = 0;
  bool has_nulls = false;

  bool is_null(size_t row) const {
    row += offset;
    return has_nulls && !(static_cast<const uint8_t*>(buffers[0])[row / 8] >> row % 8 & 1);
  }
  IdColumn from(size_t row) const { return {format, buffers, offset + row, has_nulls}; }

  // Each reads the first `rows` values, and throws if the format has no such values. For a NULL, a key is
  // arbitrary, a text is empty and a weight is NaN.
  void read(size_t rows, uint64_t* keys) const;
  void read(size_t rows, WideKey* keys) const;
  void read(size_t rows, std::string_view* texts) const;
  void read(size_t rows, double* weights) const;
};

}  // namespace duckclique

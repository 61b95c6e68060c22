// The ids of a graph's vertices. Vertices are numbered in the order of their ids, so sorting a clique's
// vertices sorts its ids.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "graph/adjacency.hpp"
#include "graph/id_column.hpp"

namespace duckclique {

// An integer's 64 bits, the cell of a 128-bit id, or the bytes that a text sorts by.
using IdKey = std::variant<uint64_t, std::string>;

class Ids {
 public:
  // A view's buffer b is the text from byte b * kTextWindow on.
  static constexpr uint64_t kTextWindow = 1 << 30;
  using Text = std::function<std::string_view(size_t)>;

  Ids() = default;
  // A key of 64 bits is given as the low half.
  Ids(Control& control, IdKind kind, Vertex size, const std::function<WideKey(size_t)>& key);
  // Without `label`, a key is its own label.
  Ids(Control& control, Vertex size, const Text& key, const Text& label);

  Vertex size() const { return size_; }
  IdKind kind() const { return kind_; }
  std::optional<Vertex> find(const IdKey& key) const;

  // Results hold an id in 4 bytes (int32), 8 (int64 or uint64) or 16 (a 128-bit id, or a ByteView into
  // `text`).
  size_t cell_bytes() const { return cell_bytes_; }
  void write_cells(const Vertex* vertices, size_t count, std::byte* cells) const;
  // The same for long runs, written past the cache. `finish_streaming` must follow.
  void stream_cells(const Vertex* vertices, size_t count, std::byte* cells) const;
  static void finish_streaming();
  std::string_view text() const;
  double bytes() const;

 private:
  struct WideCell {
    uint64_t halves[2];
  };
  struct PackedText {
    Buffer<uint64_t> offsets;
    Buffer<char> data;
    std::string_view operator[](size_t i) const {
      return {data.data() + offsets[i], offsets[i + 1] - offsets[i]};
    }
  };
  static PackedText pack(Control& control, Vertex size, const Text& text);
  const PackedText& labels() const { return labels_.offsets.empty() ? keys_ : labels_; }

  Vertex size_ = 0;
  IdKind kind_ = IdKind::Int64;
  size_t cell_bytes_ = 8;
  Buffer<uint64_t> integers_;
  Buffer<WideCell> wide_cells_;
  PackedText keys_, labels_;
};

}  // namespace duckclique

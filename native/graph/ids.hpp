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
  // Some of the ids of `all`, which must outlive them. The positions ascend.
  Ids(const Ids& all, Buffer<Vertex> positions);

  Vertex size() const { return size_; }
  IdKind kind() const { return kind_; }
  std::optional<Vertex> find(const IdKey& key) const;
  IdKey key(Vertex v) const;
  // For some of the ids of another: where this one is among those.
  Vertex position(Vertex v) const { return positions_[v]; }
  // The id's label if it is text, and otherwise its cell.
  std::string bytes_of(Vertex v) const;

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
  std::string_view text_key(Vertex v) const { return all_ ? all_->text_key(positions_[v]) : keys_[v]; }

  Vertex size_ = 0;
  IdKind kind_ = IdKind::Int64;
  size_t cell_bytes_ = 8;
  Buffer<uint64_t> integers_;
  Buffer<WideCell> wide_cells_;
  PackedText keys_, labels_;
  const Ids* all_ = nullptr;  // holds the text, if these are only some of its ids
  Buffer<Vertex> positions_;
};

// A refusal that names ids, each at a {} in its text. Only the caller knows their type, so it fills them in.
struct IdRefusal : Refusal {
  IdRefusal(const std::string& text, const Ids& ids, std::initializer_list<Vertex> vertices);

  std::vector<std::string> named;  // from Ids::bytes_of
};

}  // namespace duckclique

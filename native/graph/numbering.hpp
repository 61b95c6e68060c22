// Numbers the ids of one or more columns with slots: small integers that ascend with the ids.
//
// The columns arrive in pieces, and a piece that is copied takes four bytes a row whatever its type. Integers
// that lie close together are kept as offsets from a base. Any other id is kept as its code in a dictionary.
// If all the ids turn out to be dense integers, an id's slot is its distance from the least, some slots may
// have no id, and borrowed pieces are never copied. Otherwise the slots are the ranks of the dictionary's
// keys.
#pragma once

#include <variant>

#include "graph/dictionary.hpp"
#include "graph/ids.hpp"

namespace duckclique {

// The most rows of a piece: a database's vector, and few enough for their keys to stay in the cache.
constexpr size_t kSliceRows = 2048;

struct KeyColumn {
  IdColumn ids;
  // For ids whose bytes only sort them: the text that stands for them in results.
  std::optional<IdColumn> labels = std::nullopt;

  KeyColumn from(size_t row) const {
    return {ids.from(row), labels ? std::optional(labels->from(row)) : std::nullopt};
  }
};

class Numbering {
 public:
  struct Piece {
    size_t rows;
    KeyColumn column;         // not read once the piece has cells
    Vertex* cells = nullptr;  // kNoVertex for a NULL
    bool has_codes = false;   // the cells are codes and in the end slots, rather than offsets
    // For offsets: the key of offset 0, and the range of the keys.
    uint64_t base = 0, least = ~uint64_t{0}, greatest = 0;
  };

  // For columns of the same kind as `first`.
  Numbering(const KeyColumn& first, MemoryCharge charge);

  bool accepts(const KeyColumn& column) const;
  bool uses_dictionary() const { return uses_dictionary_.load(std::memory_order_relaxed); }

  // Makes a piece independent of its column's memory. Safe from many threads.
  void copy(Piece& piece, Control* control = nullptr);
  // One thread at a time. Pieces are counted from 0 in the order of these calls.
  void append(const Piece& piece) { pieces_.push_back(piece); }

  // Assigns the slots. What counts as dense depends on the `rows` of the table.
  void number(Control& control, uint64_t rows);

  Vertex slots() const { return slots_; }
  // Writes the slots of a piece's rows, with kNoVertex for a NULL, and returns their number.
  size_t read(size_t piece, Vertex* slots) const;
  void release_pieces();
  // The ids of the given slots, which ascend.
  Ids ids_of(Control& control, std::span<const Vertex> slots) const;

 private:
  using Integers = Dictionary<uint64_t>;
  using Dictionaries = std::variant<Integers, Dictionary<WideKey>, Dictionary<std::string_view>>;
  static Dictionaries dictionary_for(IdKind kind, const MemoryCharge& charge);

  template <class Key>
  void encode(Dictionary<Key>& dictionary, Piece& piece, Control* control);
  bool number_by_distance(Control& control, uint64_t most_slots);
  void number_by_rank(Control& control);

  const IdKind kind_;
  const bool labelled_;
  const MemoryCharge charge_;
  Dictionaries dictionary_;
  std::atomic<bool> uses_dictionary_;
  std::vector<Piece> pieces_;
  Arena<Vertex> cells_;

  Vertex slots_ = 0;
  uint64_t least_key_ = 0;  // of slot 0, without a dictionary
  Buffer<Vertex> code_of_;  // by slot, with one
};

}  // namespace duckclique

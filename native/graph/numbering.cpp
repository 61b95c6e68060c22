#include "graph/numbering.hpp"

namespace duckclique {
namespace {

using Piece = Numbering::Piece;

// A slot's degree, offset, old and new number and id, while the graph is built.
constexpr double kPeakBytesPerSlot = 32;
// What the Ids of text take beyond that: a view, and an offset for the label.
constexpr double kMoreBytesPerText = 24;
// Pieces that one thread takes at a time in a quick pass: some tens of microseconds of work.
constexpr size_t kPieceGrain = 16;

// Slots without an id are cheaper than a dictionary until there are about as many slots as rows. A small
// table may have some more, as they cost next to nothing.
uint64_t most_dense_slots(uint64_t rows) { return std::min(rows + rows / 4 + 4096, kMostVertices); }

// Reads a column of the piece, with the first row whose id is not NULL standing in for each row whose id is.
// The loops that follow can then ignore NULLs. Returns false if there is no such row.
template <class Value>
bool read_without_nulls(const Piece& piece, const IdColumn& column, Value* values) {
  const IdColumn& ids = piece.column.ids;
  size_t first = 0;
  while (first < piece.rows && ids.is_null(first)) first++;
  if (first == piece.rows) return false;
  column.read(piece.rows, values);
  for (size_t i = 0; ids.has_nulls && i < piece.rows; i++)
    if (ids.is_null(i)) values[i] = values[first];
  return true;
}

void mark_nulls(const Piece& piece, Vertex* cells) {
  const IdColumn& ids = piece.column.ids;
  for (size_t i = 0; ids.has_nulls && i < piece.rows; i++)
    if (ids.is_null(i)) cells[i] = kNoVertex;
}

// Writes a piece of integers as offsets, and notes their range. Returns false if they lie too far apart. The
// base is chosen with the first key in the middle of what 32 bits can reach, so that one pass is enough.
bool write_offsets(Piece& piece, Vertex* offsets) {
  uint64_t keys[kSliceRows];
  if (read_without_nulls(piece, piece.column.ids, keys)) {
    const uint64_t base = keys[0] - kNoVertex / 2;
    uint64_t all_bits = 0;
    Vertex low = kNoVertex, high = 0;
    for (size_t i = 0; i < piece.rows; i++) {
      all_bits |= keys[i] - base;
      const Vertex offset = offsets[i] = static_cast<Vertex>(keys[i] - base);
      low = std::min(low, offset);
      high = std::max(high, offset);
    }
    const bool wraps = base + high < base + low;
    if (all_bits > kNoVertex || high == kNoVertex || wraps) return false;
    piece.base = base;
    piece.least = base + low;
    piece.greatest = base + high;
  }
  mark_nulls(piece, offsets);
  return true;
}

// Replaces the offsets of a piece by codes.
void encode_offsets(Dictionary<uint64_t>& dictionary, Piece& piece, Control& control) {
  uint64_t keys[kSliceRows];
  Vertex codes[kSliceRows];
  const std::span cells(piece.cells, piece.rows);
  size_t count = 0;
  for (Vertex cell : cells)
    if (cell != kNoVertex) keys[count++] = piece.base + cell;
  dictionary.encode({keys, count}, nullptr, codes, &control);
  for (const Vertex* code = codes; Vertex& cell : cells)
    if (cell != kNoVertex) cell = *code++;
  piece.has_codes = true;
}

}  // namespace

Numbering::Dictionaries Numbering::dictionary_for(IdKind kind, const MemoryCharge& charge) {
  if (kind <= IdKind::UInt64) return Dictionaries(std::in_place_type<Integers>, charge);
  if (kind == IdKind::Text) return Dictionaries(std::in_place_type<Dictionary<std::string_view>>, charge);
  return Dictionaries(std::in_place_type<Dictionary<WideKey>>, charge);
}

Numbering::Numbering(const KeyColumn& first, MemoryCharge charge)
    : kind_(kind_of(first.ids.format)),
      labelled_(first.labels),
      charge_(std::move(charge)),
      dictionary_(dictionary_for(kind_, charge_)),
      uses_dictionary_(!std::holds_alternative<Integers>(dictionary_)) {}

bool Numbering::accepts(const KeyColumn& column) const {
  return kind_of(column.ids.format) == kind_ && column.labels.has_value() == labelled_ &&
         (!labelled_ || (kind_ == IdKind::Text && kind_of(column.labels->format) == IdKind::Text));
}

void Numbering::copy(Piece& piece, Control* control) {
  piece.cells = cells_.take(piece.rows);
  if (!uses_dictionary() && write_offsets(piece, piece.cells)) return;
  if (!uses_dictionary()) uses_dictionary_ = true;
  std::visit([&](auto& dictionary) { encode(dictionary, piece, control); }, dictionary_);
}

template <class Key>
void Numbering::encode(Dictionary<Key>& dictionary, Piece& piece, Control* control) {
  Key keys[kSliceRows];
  if (read_without_nulls(piece, piece.column.ids, keys)) {
    std::vector<std::string_view> labels(labelled_ ? piece.rows : 0);
    if (labelled_) read_without_nulls(piece, *piece.column.labels, labels.data());
    dictionary.encode({keys, piece.rows}, labelled_ ? labels.data() : nullptr, piece.cells, control);
  }
  mark_nulls(piece, piece.cells);
  piece.has_codes = true;
}

void Numbering::number(Control& control, uint64_t rows) {
  if (uses_dictionary() || !number_by_distance(control, most_dense_slots(rows))) number_by_rank(control);
  charge_((kPeakBytesPerSlot + (kind_ == IdKind::Text ? kMoreBytesPerText : 0)) * slots_);
}

bool Numbering::number_by_distance(Control& control, uint64_t most_slots) {
  std::atomic<bool> far_apart{false};
  parallel_for(control, pieces_.size(), kPieceGrain, [&](size_t begin, size_t end, int) {
    Vertex unused[kSliceRows];
    for (size_t i = begin; i < end && !far_apart; i++)
      if (!pieces_[i].cells && !write_offsets(pieces_[i], unused)) far_apart = true;
  });
  uint64_t least = ~uint64_t{0}, greatest = 0;
  for (const Piece& piece : pieces_) {
    least = std::min(least, piece.least);
    greatest = std::max(greatest, piece.greatest);
  }
  const bool has_ids = least <= greatest;
  if (far_apart || (has_ids && greatest - least >= most_slots)) return false;
  least_key_ = least;
  slots_ = has_ids ? static_cast<Vertex>(greatest - least + 1) : 0;
  return true;
}

void Numbering::number_by_rank(Control& control) {
  uses_dictionary_ = true;
  parallel_for(control, pieces_.size(), 1, [&](size_t i, size_t, int) {
    if (!pieces_[i].cells)
      copy(pieces_[i], &control);
    else if (!pieces_[i].has_codes)
      encode_offsets(std::get<Integers>(dictionary_), pieces_[i], control);
  });
  code_of_ = std::visit([&](auto& dictionary) { return dictionary.sort(control); }, dictionary_);
  slots_ = static_cast<Vertex>(code_of_.size());

  // Shifted by one, so that kNoVertex wraps round to an entry of its own.
  Buffer<Vertex> slot_of(size_t{slots_} + 1);
  slot_of[0] = kNoVertex;
  parallel_each(control, slots_, [&](size_t slot) { slot_of[code_of_[slot] + 1] = slot; });
  parallel_for(control, pieces_.size(), kPieceGrain, [&](size_t begin, size_t end, int) {
    for (size_t i = begin; i < end; i++)
      for (Vertex& cell : std::span(pieces_[i].cells, pieces_[i].rows)) cell = slot_of[Vertex(cell + 1)];
  });
}

size_t Numbering::read(size_t index, Vertex* slots) const {
  const Piece& piece = pieces_[index];
  if (piece.has_codes) {
    std::copy_n(piece.cells, piece.rows, slots);
  } else if (piece.cells) {
    std::transform(piece.cells, piece.cells + piece.rows, slots,
                   [shift = static_cast<Vertex>(piece.base - least_key_)](Vertex offset) {
                     return offset == kNoVertex ? kNoVertex : offset + shift;
                   });
  } else {
    uint64_t keys[kSliceRows];
    piece.column.ids.read(piece.rows, keys);
    std::transform(keys, keys + piece.rows, slots,
                   [least = least_key_](uint64_t key) { return static_cast<Vertex>(key - least); });
    mark_nulls(piece, slots);
  }
  return piece.rows;
}

void Numbering::release_pieces() {
  pieces_ = std::vector<Piece>();
  cells_.clear();
}

Ids Numbering::ids_of(Control& control, std::span<const Vertex> slots) const {
  const auto size = static_cast<Vertex>(slots.size());
  const auto code = [&](size_t v) { return code_of_[slots[v]]; };
  if (const auto* texts = std::get_if<Dictionary<std::string_view>>(&dictionary_)) {
    const Ids::Text label = [&](size_t v) { return texts->label(code(v)); };
    return Ids(control, size, [&](size_t v) { return texts->key(code(v)); }, labelled_ ? label : nullptr);
  }
  if (const auto* wide = std::get_if<Dictionary<WideKey>>(&dictionary_))
    return Ids(control, kind_, size, [&](size_t v) { return wide->key(code(v)); });
  return Ids(control, kind_, size, [&, ranked = uses_dictionary()](size_t v) {
    return WideKey{0, ranked ? std::get<Integers>(dictionary_).key(code(v)) : least_key_ + slots[v]};
  });
}

}  // namespace duckclique

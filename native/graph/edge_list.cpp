#include "graph/edge_list.hpp"

#include <string>

namespace duckclique {
namespace {

// The row's two cells (8), its two arcs with their tags (12), and the space to sort a bucket of arcs, which
// in the worst case holds them all (10). The rest covers blocks that are rounded up to whole pages.
constexpr double kPeakBytesPerRow = 32;

}  // namespace

void EdgeList::take(const EdgeBatch& batch, bool copy) {
  if (batch.rows == 0) return;
  std::vector<KeyColumn> columns{{batch.src, batch.src_label}, {batch.dst, batch.dst_label}};
  columns.insert(columns.end(), batch.groups.begin(), batch.groups.end());
  std::shared_lock open(open_);
  if (numbered_) throw std::invalid_argument("these edges were already used");
  require_fit(columns, batch.weights.has_value());

  rows_ += batch.rows;
  const size_t carried_bytes = sizeof(Vertex) * batch.groups.size() + (batch.weights ? sizeof(double) : 0);
  const size_t piece_count = columns.size() * ((batch.rows + kSliceRows - 1) / kSliceRows);
  charge((kPeakBytesPerRow + carried_bytes) * batch.rows + sizeof(Numbering::Piece) * piece_count);

  std::vector<Numbering::Piece> pieces(columns.size());
  for (size_t first = 0; first < batch.rows; first += kSliceRows) {
    const size_t rows = std::min(kSliceRows, batch.rows - first);
    for (size_t column = 0; column < columns.size(); column++) {
      pieces[column] = {rows, columns[column].from(first)};
      if (copy) numberings_[numbering_index(column)].copy(pieces[column]);
      if (pieces[column].has_codes) is_encoding_ = true;
    }
    double* weights = batch.weights ? weight_cells_.take(rows) : nullptr;
    if (weights) batch.weights->from(first).read(rows, weights);

    std::lock_guard lock(mutex_);
    for (size_t column = 0; column < columns.size(); column++)
      numberings_[numbering_index(column)].append(pieces[column]);
    if (weights) weights_.push_back(weights);
    slices_++;
  }
}

// The first batch decides what the others must be like.
void EdgeList::require_fit(std::span<const KeyColumn> columns, bool has_weights) {
  std::lock_guard lock(mutex_);
  if (columns_ == 0) {
    numberings_.clear();
    for (size_t column = 0; column < columns.size(); column++)
      if (numbering_index(column) == numberings_.size())
        numberings_.emplace_back(columns[column], [this](double bytes) { charge(bytes); });
    columns_ = columns.size();
    has_weights_ = has_weights;
  }
  bool fits = columns.size() == columns_ && has_weights == has_weights_;
  for (size_t column = 0; fits && column < columns_; column++)
    fits = numbering(column).accepts(columns[column]);
  if (!fits) throw std::invalid_argument("the edge batches do not fit together");
}

void EdgeList::charge(double bytes) {
  const auto peak = static_cast<double>(peak_bytes_ += static_cast<uint64_t>(bytes));
  if (peak > limits_.memory)
    limits_.require_memory(peak, "a graph of " + std::to_string(rows_) + " or more edge rows");
}

void EdgeList::number(Control& control) {
  {
    std::lock_guard lock(open_);
    if (std::exchange(numbered_, true)) throw std::invalid_argument("these edges were already used");
  }
  if (columns_ == 0) require_fit(std::vector<KeyColumn>(kFirstGroup), false);
  for (Numbering& numbering : numberings_) numbering.number(control, rows_);
}

size_t EdgeList::read(size_t column, size_t slice, Vertex* slots) const {
  const bool is_shared = sides_ == Sides::Shared && column < kFirstGroup;
  return numbering(column).read(is_shared ? 2 * slice + column : slice, slots);
}

void EdgeList::release_rows() {
  for (Numbering& numbering : numberings_) numbering.release_pieces();
  weights_.clear();
  weight_cells_.clear();
  slices_ = 0;
}

}  // namespace duckclique

// The rows of an edge table, as they arrive from many threads, and then with their ids numbered.
//
// Rows are kept in slices of at most kSliceRows, in no particular order. Every row is kept, even with a NULL
// or as a self-loop, so the columns of a slice line up and each is stored by itself (see numbering.hpp).
#pragma once

#include <deque>
#include <shared_mutex>

#include "graph/numbering.hpp"

namespace duckclique {

struct EdgeBatch {
  size_t rows = 0;
  IdColumn src, dst;
  std::optional<IdColumn> src_label = std::nullopt, dst_label = std::nullopt;  // see KeyColumn::labels
  std::span<const KeyColumn> groups = {};
  std::optional<IdColumn> weights = std::nullopt;  // Float64
};

// Whether the two endpoint columns hold ids of the same vertices, or each its own, of a type of its own.
enum class Sides { Shared, Separate };

class EdgeList {
 public:
  // The columns of ids. Group column g is kFirstGroup + g.
  static constexpr size_t kSrc = 0, kDst = 1, kFirstGroup = 2;

  explicit EdgeList(Limits limits, Sides sides = Sides::Shared) : limits_(limits), sides_(sides) {}

  // Copies a batch. Safe from many threads. All batches must have the same columns, of the same kinds.
  void add(const EdgeBatch& batch) { take(batch, true); }
  // The same, but the ids are left for the job's threads, and their memory must stay until `release_rows`.
  void borrow(const EdgeBatch& batch) { take(batch, false); }

  uint64_t rows() const { return rows_; }
  // Whether `add` looks ids up in a dictionary, which takes some ten times as long as copying them.
  bool is_encoding() const { return is_encoding_; }

  // Assigns the slots. No batch may be added afterwards, and only then may what follows be called.
  void number(Control& control);

  size_t columns() const { return columns_; }
  size_t slices() const { return slices_; }
  const Numbering& numbering(size_t column) const { return numberings_[numbering_index(column)]; }
  // Writes the slots of one column of a slice, with kNoVertex for a NULL, and returns the number of rows.
  size_t read(size_t column, size_t slice, Vertex* slots) const;
  bool has_weights() const { return has_weights_; }
  // A NULL weight is NaN.
  const double* weights(size_t slice) const { return weights_[slice]; }
  // Frees the slices. The numberings still give the ids of slots.
  void release_rows();

  // Counts bytes towards the peak of building, and refuses if that exceeds the memory limit.
  void charge(double bytes);

 private:
  void take(const EdgeBatch& batch, bool copy);
  void require_fit(std::span<const KeyColumn> columns, bool has_weights);
  size_t numbering_index(size_t column) const { return column - (sides_ == Sides::Shared && column > kSrc); }

  const Limits limits_;
  const Sides sides_;
  std::shared_mutex open_;  // held by each batch that is being added, so that numbering waits for it
  bool numbered_ = false;
  std::atomic<uint64_t> rows_{0}, peak_bytes_{0};
  std::atomic<bool> is_encoding_{false};
  Arena<double> weight_cells_;

  std::mutex mutex_;  // guards what follows, and keeps the pieces of all columns in one order
  size_t columns_ = 0, slices_ = 0;
  bool has_weights_ = false;
  std::deque<Numbering> numberings_;
  std::vector<const double*> weights_;
};

}  // namespace duckclique

#include "stream/wide_writer.hpp"

namespace duckclique {

// Pages start small and grow, so that a short result touches little memory.
WideWriter::WideWriter(Job& job, const Ids& ids, int k)
    : job_(job),
      ids_(ids),
      is_text_(ids.kind() == IdKind::Text),
      cell_bytes_(is_text_ ? sizeof(Vertex) : ids.cell_bytes()),
      k_(k),
      most_rows_(PageSize(job, ids, k).rows),
      capacity_((most_rows_ + 15) / 16) {}

void WideWriter::write(const SortedRows& rows) {
  const size_t cell = cell_bytes_;
  for (size_t first = 0, size; first < rows.size; first += size) {
    if (!buffer_) {
      buffer_.emplace(job_.pool).reserve(k_ * capacity_ * cell);
      cells_ = buffer_->extend(k_ * capacity_ * cell);
    }
    size = std::min(rows.size - first, capacity_ - rows_);
    for (size_t j = 0; j < k_; j++) {
      std::byte* out = cells_ + (j * capacity_ + rows_) * cell;
      if (is_text_)
        std::memcpy(out, rows.column(j) + first, size * cell);
      else
        ids_.stream_cells(rows.column(j) + first, size, out);
    }
    if ((rows_ += size) == capacity_) {
      flush();
      capacity_ = most_rows_;
    }
  }
}

void WideWriter::flush() {
  if (rows_ == 0) return;
  Ids::finish_streaming();
  const size_t cell = cell_bytes_, rows = std::exchange(rows_, 0);
  for (size_t j = 1; j < k_ && rows < capacity_; j++)
    std::memmove(cells_ + j * rows * cell, cells_ + j * capacity_ * cell, rows * cell);
  buffer_->truncate(k_ * rows * cell);

  Page page{k_, {}};
  PageBuffer& offsets = page.buffers.emplace_back(job_.pool);
  for (size_t j = 0; j <= k_; j++) offsets.append<int32_t>(j * rows);
  page.buffers.push_back(std::move(*buffer_));
  buffer_.reset();
  if (is_text_) page.buffers.push_back(make_dictionary({reinterpret_cast<Vertex*>(cells_), k_ * rows}));
  job_.push(std::move(page));
}

// Replaces each vertex by its index among the page's distinct ones, and returns their ids.
PageBuffer WideWriter::make_dictionary(std::span<Vertex> cells) {
  if (index_of_.empty()) index_of_ = Buffer<uint32_t>::zeros(ids_.size());
  std::vector<Vertex> distinct;
  for (uint32_t* index_of = index_of_.data(); Vertex& cell : cells) {
    uint32_t index = index_of[cell];
    if (!index) [[unlikely]] {
      distinct.push_back(cell);
      index_of[cell] = index = distinct.size();
    }
    cell = index - 1;
  }
  for (Vertex v : distinct) index_of_[v] = 0;
  PageBuffer dictionary(job_.pool);
  ids_.write_cells(distinct.data(), distinct.size(), dictionary.extend(distinct.size() * sizeof(ByteView)));
  return dictionary;
}

}  // namespace duckclique

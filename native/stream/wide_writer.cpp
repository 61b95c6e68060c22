#include "stream/wide_writer.hpp"

namespace duckclique {

// The first page is this many times smaller than the rest, so that a short result touches little memory.
constexpr size_t kFirstPageDivisor = 16;

WideWriter::WideWriter(Job& job, const Ids& ids, int k)
    : job_(job),
      ids_(ids),
      is_text_(ids.kind() == IdKind::Text),
      cell_bytes_(is_text_ ? sizeof(Vertex) : ids.cell_bytes()),
      k_(k),
      most_rows_(PageSize(job, ids, k).rows),
      capacity_((most_rows_ + kFirstPageDivisor - 1) / kFirstPageDivisor) {}

void WideWriter::write(const SortedRows& rows) {
  const size_t cell = cell_bytes_;
  for (size_t first = 0, size; first < rows.size; first += size) {
    if (!buffer_) {
      if (is_text_ && index_of_.empty()) index_of_ = Buffer<uint32_t>::zeros(ids_.size());
      buffer_.emplace(job_.pool).reserve(k_ * capacity_ * cell);
      cells_ = buffer_->extend(k_ * capacity_ * cell);
    }
    size = std::min(rows.size - first, capacity_ - rows_);
    for (size_t j = 0; j < k_; j++) {
      std::byte* out = cells_ + (j * capacity_ + rows_) * cell;
      if (is_text_)
        write_indices(rows.column(j) + first, size, reinterpret_cast<uint32_t*>(out));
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
  if (is_text_) page.buffers.push_back(take_dictionary());
  job_.push(std::move(page));
}

// Writes each vertex's index among the page's distinct ones. Cliques in a row share most of their vertices,
// so a run seldom has a new one, and the first loop, which has no branch, is then the only one.
void WideWriter::write_indices(const Vertex* vertices, size_t count, uint32_t* indices) {
  uint32_t* index_of = index_of_.data();
  uint32_t all_bits = 0;
  in_groups(
      count, [=](size_t i) { return index_of[vertices[i]] - 1; },
      [&](size_t i, uint32_t index) { all_bits |= indices[i] = index; });
  if (all_bits != ~uint32_t{0}) return;  // which only a new vertex gives, as a page has far fewer cells
  for (size_t i = 0; i < count; i++) {
    uint32_t& index = index_of[vertices[i]];
    if (!index) {
      distinct_.push_back(vertices[i]);
      index = distinct_.size();
    }
    indices[i] = index - 1;
  }
}

// Returns the ids of the page's distinct vertices, and forgets them.
PageBuffer WideWriter::take_dictionary() {
  PageBuffer dictionary(job_.pool);
  ids_.write_cells(distinct_.data(), distinct_.size(),
                   dictionary.extend(distinct_.size() * sizeof(ByteView)));
  for (Vertex v : distinct_) index_of_[v] = 0;
  distinct_.clear();
  return dictionary;
}

}  // namespace duckclique

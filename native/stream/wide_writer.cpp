#include "stream/wide_writer.hpp"

namespace duckclique {

// The first page is this many times smaller than the rest, so that a short result touches little memory.
constexpr size_t kFirstPageDivisor = 16;

void WideWriter::write(const SortedRows& rows) {
  for (size_t first = 0; first < rows.size;) {
    first += draft_->append(ids_, rows, first);
    if (draft_->is_full()) {
      draft_->settle(ids_);
      draft_.push();
    }
  }
}

void WideWriter::flush() {
  draft_->settle(ids_);
  draft_.flush();
}

WideWriter::Lists::Lists(const Output& output, int k)
    : Draft(output),
      is_text_(output.ids.kind() == IdKind::Text),
      cell_bytes_(is_text_ ? sizeof(Vertex) : output.ids.cell_bytes()),
      k_(k),
      most_rows_(PageSize(output, k).rows),
      capacity_((most_rows_ + kFirstPageDivisor - 1) / kFirstPageDivisor) {}

size_t WideWriter::Lists::append(const Ids& ids, const SortedRows& cliques, size_t first) {
  if (!buffer_) {
    buffer_.emplace(job.pool).reserve(k_ * capacity_ * cell_bytes_);
    cells_ = buffer_->extend(k_ * capacity_ * cell_bytes_);
    if (is_text_) dictionary_.emplace(job.pool);
  }
  if (is_text_ && index_of_.size() < ids.size()) index_of_ = Buffer<uint32_t>::zeros(ids.size());
  const size_t size = std::min(cliques.size - first, capacity_ - rows);
  for (size_t j = 0; j < k_; j++) {
    std::byte* out = cells_ + (j * capacity_ + rows) * cell_bytes_;
    if (is_text_)
      write_indices(cliques.column(j) + first, size, reinterpret_cast<uint32_t*>(out));
    else
      ids.stream_cells(cliques.column(j) + first, size, out);
  }
  rows += size;
  return size;
}

// Writes each vertex's index among the page's distinct ones. Cliques in a row share most of their vertices,
// so a run seldom has a new one, and the first loop, which has no branch, is then the only one.
void WideWriter::Lists::write_indices(const Vertex* vertices, size_t count, uint32_t* indices) {
  uint32_t* index_of = index_of_.data();
  uint32_t all_bits = 0;
  in_groups(
      count, [=](size_t i) { return index_of[vertices[i]] - 1; },
      [&](size_t i, uint32_t index) { all_bits |= indices[i] = index; });
  if (all_bits != ~uint32_t{0}) return;  // which only a new vertex gives, as a page has far fewer cells
  const size_t settled = dictionary_->size() / sizeof(ByteView);
  for (size_t i = 0; i < count; i++) {
    uint32_t& index = index_of[vertices[i]];
    if (!index) {
      unsettled_.push_back(vertices[i]);
      index = settled + unsettled_.size();
    }
    indices[i] = index - 1;
  }
}

void WideWriter::Lists::settle(const Ids& ids) {
  Ids::finish_streaming();
  if (unsettled_.empty()) return;
  ids.write_cells(unsettled_.data(), unsettled_.size(),
                  dictionary_->extend(unsettled_.size() * sizeof(ByteView)));
  for (Vertex v : unsettled_) index_of_[v] = 0;
  unsettled_.clear();
}

Page WideWriter::Lists::take_page() {
  const size_t cell = cell_bytes_;
  for (size_t j = 1; j < k_ && !is_full(); j++)
    std::memmove(cells_ + j * rows * cell, cells_ + j * capacity_ * cell, rows * cell);
  buffer_->truncate(k_ * rows * cell);
  if (is_full()) capacity_ = most_rows_;

  Page page{k_};
  PageBuffer& offsets = page.buffers.emplace_back(job.pool);
  for (size_t j = 0; j <= k_; j++) offsets.append<int32_t>(j * rows);
  page.buffers.push_back(std::move(*buffer_));
  buffer_.reset();
  if (is_text_) page.buffers.push_back(std::move(*dictionary_));
  return page;
}

}  // namespace duckclique

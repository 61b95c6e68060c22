#include "stream/output.hpp"

namespace duckclique {
namespace {

// Each page costs its reader a call, which a few thousand cells only just repay. A million hide it
// altogether.
constexpr size_t kFewestCells = 1 << 12, kMostCells = 1 << 20;
// A page is being written, queued, read, copied by the reader, or waiting in the pool.
constexpr size_t kPagesInFlightPerThread = 6;

// Fills `bytes` with copies of the first `width` of them.
void repeat_cell(std::byte* cells, size_t width, size_t bytes) {
  for (size_t done = width; done < bytes; done *= 2)
    std::memcpy(cells + done, cells, std::min(done, bytes - done));
}

}  // namespace

// All the pages in flight take at most a quarter of the memory limit.
PageSize::PageSize(const Output& output, size_t columns) {
  const Limits& limits = output.job.control.limits;
  size_t widest = std::max(output.ids.cell_bytes(), output.dst_ids.cell_bytes());
  for (const auto& ids : output.key_ids) widest = std::max(widest, ids->cell_bytes());
  const double affordable = limits.memory / 4 / (kPagesInFlightPerThread * limits.threads * widest);
  cells = static_cast<size_t>(std::clamp<double>(affordable, kFewestCells, kMostCells));
  rows = std::clamp<size_t>(cells / (columns + output.key_ids.size()), 1, limits.page_rows);
}

void Draft::end_run(const Output& output) {
  if (rows == (run_ends_.empty() ? 0 : run_ends_.back())) return;
  run_ends_.push_back(rows);
  run_keys_.insert(run_keys_.end(), output.key.begin(), output.key.end());
}

void Draft::push() {
  if (rows == 0) return;
  Page page = take_page();
  for (size_t column = 0; column < key_ids_.size(); column++) append_key_column(page, column);
  rows = 0;
  run_ends_.clear();
  run_keys_.clear();
  job.push(std::move(page));
}

void Draft::append_key_column(Page& page, size_t column) const {
  const Ids& ids = *key_ids_[column];
  const size_t width = ids.cell_bytes(), bit_bytes = (rows + 7) / 8;
  PageBuffer cells(job.pool), validity(job.pool);
  cells.reserve(rows * width);
  std::byte* is_valid = nullptr;
  for (size_t run = 0, first = 0; run < run_ends_.size(); first = run_ends_[run++]) {
    const Vertex& key = run_keys_[run * key_ids_.size() + column];
    const size_t bytes = (run_ends_[run] - first) * width;
    std::byte* out = cells.extend(bytes);
    if (key != kNoVertex) {
      ids.write_cells(&key, 1, out);
      repeat_cell(out, width, bytes);
      continue;
    }
    std::memset(out, 0, bytes);
    if (!is_valid) std::memset(is_valid = validity.extend(bit_bytes), 0xff, bit_bytes);
    for (size_t row = first; row < run_ends_[run]; row++) is_valid[row / 8] &= ~(std::byte{1} << row % 8);
  }
  page.keys.push_back({std::move(validity), std::move(cells), key_ids_[column]});
}

Draft* Shelf::lend() {
  std::lock_guard lock(mutex_);
  for (const auto& draft : drafts_)
    if (!std::exchange(draft->is_lent_, true)) return draft.get();
  return nullptr;
}

Draft* Shelf::add(std::unique_ptr<Draft> draft) {
  std::lock_guard lock(mutex_);
  return drafts_.emplace_back(std::move(draft)).get();
}

void Shelf::give_back(Draft& draft) noexcept {
  std::lock_guard lock(mutex_);
  draft.is_lent_ = false;
}

void Shelf::push_all() {
  for (const auto& draft : drafts_) draft->push();
}

}  // namespace duckclique

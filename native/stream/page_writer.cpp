#include "stream/page_writer.hpp"

#include <bit>

namespace duckclique {
namespace {

// Each page costs its reader a call, which a few thousand cells only just repay. A million hide it
// altogether.
constexpr size_t kFewestCells = 1 << 12, kMostCells = 1 << 20;
// A page is being written, queued, read, copied by the reader, or waiting in the pool.
constexpr size_t kPagesInFlightPerThread = 6;
constexpr size_t kFirstBufferBytes = 256;  // enough for a result of a few rows
constexpr size_t kRowsPerTask = 1 << 16;   // a task ends with a part-filled page, so it must be long

bool has_offsets(ColumnType type) { return type == ColumnType::IdList || type == ColumnType::Text; }

}  // namespace

// All the pages in flight take at most a quarter of the memory limit.
PageSize::PageSize(const Job& job, const Ids& ids, size_t columns) {
  const Limits& limits = job.control.limits;
  const double affordable = limits.memory / 4 / (kPagesInFlightPerThread * limits.threads * ids.cell_bytes());
  cells = static_cast<size_t>(std::clamp<double>(affordable, kFewestCells, kMostCells));
  rows = std::clamp<size_t>(cells / columns, 1, limits.page_rows);
}

PageWriter::PageWriter(Job& job, const Ids& ids, std::vector<ColumnType> types)
    : job_(job),
      ids_(ids),
      types_(std::move(types)),
      first_buffer_{0},
      cell_shift_(std::countr_zero(ids.cell_bytes())),
      most_(job, ids, types_.size()) {
  for (ColumnType type : types_) first_buffer_.push_back(first_buffer_.back() + 1 + has_offsets(type));
  start_page({});
}

void PageWriter::text(int column, std::string_view text) {
  std::memcpy(values(column).extend(text.size()), text.data(), text.size());
  page_.buffers[first_buffer_[column]].append<int32_t>(values(column).size());
  cells_ += 1 + text.size() / 8;
}

void PageWriter::flush() {
  if (page_.rows == 0) return;
  // The next page will probably be like this one.
  std::vector<size_t> sizes;
  for (const PageBuffer& buffer : page_.buffers)
    sizes.push_back(is_full() ? std::bit_ceil(buffer.size()) : 0);
  job_.push(std::exchange(page_, {}));
  start_page(sizes);
}

void PageWriter::start_page(const std::vector<size_t>& sizes) {
  page_.buffers.reserve(first_buffer_.back());
  for (size_t i = 0; i < first_buffer_.back(); i++)
    page_.buffers.emplace_back(job_.pool).reserve(
        std::max<size_t>(sizes.empty() ? 0 : sizes[i], kFirstBufferBytes));
  for (size_t column = 0; column < types_.size(); column++)
    if (has_offsets(types_[column])) page_.buffers[first_buffer_[column]].append<int32_t>(0);
  cells_ = 0;
}

void write_rows(Job& job, const Ids& ids, const std::vector<ColumnType>& types, size_t size,
                const std::function<void(PageWriter&, size_t)>& row) {
  job.control.begin_phase("writing rows");
  parallel_for(job.control, size, kRowsPerTask, [&](size_t begin, size_t end, int) {
    PageWriter writer(job, ids, types);
    for (size_t i = begin; i < end; i++) {
      row(writer, i);
      writer.end_rows();
    }
    writer.flush();
  });
}

}  // namespace duckclique

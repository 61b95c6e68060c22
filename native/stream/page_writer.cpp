#include "stream/page_writer.hpp"

namespace duckclique {
namespace {

constexpr size_t kFirstBufferBytes = 256;  // enough for a result of a few rows
constexpr size_t kRowsPerTask = 1 << 16;   // a task ends with a part-filled page, so it must be long

bool has_offsets(ColumnType type) { return type == ColumnType::IdList || type == ColumnType::Text; }

}  // namespace

void PageWriter::text(int column, std::string_view text) {
  PageBuffer& values = draft_->values(column);
  std::memcpy(values.extend(text.size()), text.data(), text.size());
  draft_->offsets(column).append<int32_t>(values.size());
  draft_->cells += 1 + text.size() / 8;
}

PageWriter::Columns::Columns(const Output& output, const std::vector<ColumnType>& types)
    : Draft(output), first_buffer_{0}, most_(output, types.size()) {
  for (ColumnType type : types) first_buffer_.push_back(first_buffer_.back() + 1 + has_offsets(type));
  start_page({});
}

Page PageWriter::Columns::take_page() {
  // The next page will probably be like this one.
  std::vector<size_t> sizes;
  for (const PageBuffer& buffer : page_.buffers)
    sizes.push_back(is_full() ? std::bit_ceil(buffer.size()) : 0);
  Page page = std::exchange(page_, {});
  page.rows = rows;
  start_page(sizes);
  return page;
}

void PageWriter::Columns::start_page(const std::vector<size_t>& sizes) {
  page_.buffers.reserve(first_buffer_.back());
  for (size_t i = 0; i < first_buffer_.back(); i++)
    page_.buffers.emplace_back(job.pool).reserve(
        std::max<size_t>(sizes.empty() ? 0 : sizes[i], kFirstBufferBytes));
  for (int column = 0; column + 1 < std::ssize(first_buffer_); column++)
    if (&offsets(column) != &values(column)) offsets(column).append<int32_t>(0);
  cells = 0;
}

void write_rows(const Output& output, const std::vector<ColumnType>& types, size_t size,
                Callback<void(PageWriter&, size_t)> row) {
  output.control.begin_phase("writing rows");
  parallel_for(output.control, size, kRowsPerTask, [&](size_t begin, size_t end, int) {
    PageWriter writer(output, types);
    for (size_t i = begin; i < end; i++) {
      row(writer, i);
      writer.end_rows();
    }
    writer.flush();
  });
}

}  // namespace duckclique

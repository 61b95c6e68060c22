// One thread's means to write result rows. Append to every column, then call `end_rows`.
#pragma once

#include <bit>
#include <cstring>
#include <string_view>

#include "stream/output.hpp"

namespace duckclique {

class PageWriter {
 public:
  PageWriter(const Output& output, const std::vector<ColumnType>& types)
      : output_(output), draft_(output, types) {}

  void ids(int column, std::span<const Vertex> vertices) { append_ids(column, output_.ids, vertices); }
  void id(int column, Vertex vertex) { ids(column, {&vertex, 1}); }
  void id_list(int column, std::span<const Vertex> vertices) { append_list(column, output_.ids, vertices); }
  // For a graph of two sides. Here the vertices of the dst side are counted from 0.
  void dst_id_list(int column, std::span<const Vertex> targets) {
    append_list(column, output_.dst_ids, targets);
  }
  void integer(int column, uint64_t value) { draft_->values(column).append<int64_t>(value), draft_->cells++; }
  void real(int column, double value) { draft_->values(column).append<double>(value), draft_->cells++; }
  void text(int column, std::string_view text);

  void end_rows(size_t rows = 1) {
    draft_->rows += rows;
    if (draft_->is_full()) draft_.push();
  }

  // Must be called after the last row.
  void flush() { draft_.flush(); }
  // Hands over a part-filled page if a reader has long been waiting, so that slow searches still stream.
  void flush_if_awaited() {
    if (output_.job.is_awaited()) flush();
  }

 private:
  class Columns : public Draft {
   public:
    Columns(const Output& output, const std::vector<ColumnType>& types);

    size_t cells = 0;

    bool is_full() const { return rows >= most_.rows || cells >= most_.cells; }
    PageBuffer& offsets(int column) { return page_.buffers[first_buffer_[column]]; }
    PageBuffer& values(int column) { return page_.buffers[first_buffer_[column + 1] - 1]; }

   private:
    Page take_page() override;
    void start_page(const std::vector<size_t>& sizes);

    std::vector<size_t> first_buffer_;  // by column, and then the number of buffers
    const PageSize most_;
    Page page_;
  };

  void append_ids(int column, const Ids& ids, std::span<const Vertex> vertices) {
    ids.write_cells(vertices.data(), vertices.size(),
                    draft_->values(column).extend(vertices.size() * ids.cell_bytes()));
    draft_->cells += vertices.size();
  }
  void append_list(int column, const Ids& ids, std::span<const Vertex> vertices) {
    append_ids(column, ids, vertices);
    draft_->offsets(column).append<int32_t>(draft_->values(column).size() >>
                                            std::countr_zero(ids.cell_bytes()));
  }

  const Output& output_;
  HeldDraft<Columns> draft_;
};

// Writes row(writer, i) for i in [0, size), on all threads.
void write_rows(const Output& output, const std::vector<ColumnType>& types, size_t size,
                Callback<void(PageWriter&, size_t)> row);

}  // namespace duckclique

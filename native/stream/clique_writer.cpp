#include "stream/clique_writer.hpp"

namespace duckclique {

// Both are counters that all threads share, so each thread goes to them seldom.
constexpr uint64_t kNumbersAtOnce = 256, kCliquesPerReport = 1 << 12;

CliqueWriter::CliqueWriter(const Output& output, Layout layout, int k, CliqueNumbers& numbers)
    : output_(output), layout_(layout), sized_(k == kAnySize), numbers_(numbers), row_(k) {
  if (layout == Layout::Wide) {
    wide_.emplace(output, k);
    return;
  }
  std::vector columns(sized_ + (layout == Layout::Long), ColumnType::Integer);
  columns.push_back(layout == Layout::Long ? ColumnType::Id : ColumnType::IdList);
  pages_.emplace(output, columns);
}

void CliqueWriter::write(std::span<const Vertex> clique) {
  count(1);
  if (wide_) return wide_->write({clique.data(), 1, 1, static_cast<int>(clique.size())});
  if (layout_ == Layout::List) {
    if (sized_) pages_->integer(0, clique.size());
    pages_->id_list(sized_, clique);
    return pages_->end_rows();
  }
  if (numbers_left_ == 0) next_number_ = numbers_.take(numbers_left_ = kNumbersAtOnce);
  numbers_left_--;
  for (size_t j = 0; j < clique.size(); j++) {
    pages_->integer(0, next_number_);
    if (sized_) pages_->integer(1, clique.size());
  }
  next_number_ += numbers_.step();
  pages_->ids(1 + sized_, clique);
  pages_->end_rows(clique.size());
}

void CliqueWriter::write(const SortedRows& rows) {
  if (wide_) {
    count(rows.size);
    return wide_->write(rows);
  }
  for (size_t row = 0; row < rows.size; row++) {
    for (int j = 0; j < rows.k; j++) row_[j] = rows.column(j)[row];
    write(row_);
  }
}

void CliqueWriter::count(size_t cliques) {
  if ((unreported_ += cliques) >= kCliquesPerReport)
    output_.control.progress.cliques += static_cast<double>(std::exchange(unreported_, 0));
}

void CliqueWriter::flush() {
  output_.control.progress.cliques += static_cast<double>(std::exchange(unreported_, 0));
  wide_ ? wide_->flush() : pages_->flush();
}

void CliqueWriter::flush_if_awaited() {
  if (output_.job.is_awaited()) flush();
}

}  // namespace duckclique

// One thread's means to write cliques as k columns of ids.
//
// The page is a single column of k lists, one for each result column, so that DuckDB fetches it in one call.
// Text ids come as int32 indices, with a third buffer for the page's own dictionary: DuckDB takes twice as
// long over a string in every cell.
#pragma once

#include "search/c3list/clique_block.hpp"
#include "stream/output.hpp"

namespace duckclique {

class WideWriter {
 public:
  WideWriter(const Output& output, int k) : ids_(output.ids), draft_(output, k) {}

  void write(const SortedRows& rows);
  void flush();

 private:
  class Lists : public Draft {
   public:
    Lists(const Output& output, int k);

    // Writes as many of the rows from `first` on as fit, and returns their number.
    size_t append(const Ids& ids, const SortedRows& cliques, size_t first);
    bool is_full() const { return rows == capacity_; }
    // Completes what has been written, so that the page needs neither `ids` nor this thread.
    void settle(const Ids& ids);

   private:
    Page take_page() override;
    void write_indices(const Vertex* vertices, size_t count, uint32_t* indices);

    const bool is_text_;
    const size_t cell_bytes_, k_, most_rows_;
    size_t capacity_;
    std::optional<PageBuffer> buffer_, dictionary_;
    std::byte* cells_ = nullptr;
    std::vector<Vertex> unsettled_;  // the vertices whose ids come next in the dictionary
    Buffer<uint32_t> index_of_;      // by vertex: 1 + its index in the dictionary if it is unsettled, or 0
  };

  const Ids& ids_;
  HeldDraft<Lists> draft_;
};

}  // namespace duckclique

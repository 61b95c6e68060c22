// One thread's means to write cliques as k columns of ids.
//
// The page is a single column of k lists, one for each result column, so that DuckDB fetches it in one call.
// Text ids come as int32 indices, with a third buffer for the page's own dictionary: DuckDB takes twice as
// long over a string in every cell.
#pragma once

#include "search/c3list/clique_block.hpp"
#include "stream/page_writer.hpp"

namespace duckclique {

class WideWriter {
 public:
  WideWriter(Job& job, const Ids& ids, int k);

  void write(const SortedRows& rows);
  void flush();

 private:
  void write_indices(const Vertex* vertices, size_t count, uint32_t* indices);
  PageBuffer take_dictionary();

  Job& job_;
  const Ids& ids_;
  const bool is_text_;
  const size_t cell_bytes_, k_, most_rows_;
  size_t capacity_, rows_ = 0;
  std::optional<PageBuffer> buffer_;
  std::byte* cells_ = nullptr;
  std::vector<Vertex> distinct_;  // the dictionary being made
  Buffer<uint32_t> index_of_;     // by vertex: 1 + its index in distinct_, or 0
};

}  // namespace duckclique

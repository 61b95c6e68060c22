// Writes cliques in one of the three layouts.
#pragma once

#include "stream/page_writer.hpp"
#include "stream/wide_writer.hpp"

namespace duckclique {

enum class Layout { Wide, List, Long };
constexpr std::string_view kLayoutNames[] = {"wide", "list", "long"};

// Hands out clique_id values that are distinct across threads, shards and the parts of a call.
class CliqueNumbers {
 public:
  explicit CliqueNumbers(const Output& output, uint64_t shard = 0, uint64_t shards = 1)
      : next_(output.part * shards + shard), step_(output.parts * shards) {}

  uint64_t step() const { return step_; }
  uint64_t take(uint64_t count) { return next_.fetch_add(count * step_, std::memory_order_relaxed); }

 private:
  std::atomic<uint64_t> next_;
  const uint64_t step_;
};

class CliqueWriter {
 public:
  static constexpr int kAnySize = 0;

  // With kAnySize, the list and long layouts get a size column.
  CliqueWriter(const Output& output, Layout layout, int k, CliqueNumbers& numbers);

  void write(std::span<const Vertex> clique);
  void write(const SortedRows& rows);
  // Must be called after the last clique.
  void flush();
  // Hands over a part-filled page if a reader has long been waiting, so that slow searches still stream.
  void flush_if_awaited();

 private:
  void count(size_t cliques);

  const Output& output_;
  const Layout layout_;
  const bool sized_;
  CliqueNumbers& numbers_;
  std::optional<WideWriter> wide_;
  std::optional<PageWriter> pages_;
  uint64_t next_number_ = 0, numbers_left_ = 0, unreported_ = 0;
  std::vector<Vertex> row_;
};

}  // namespace duckclique

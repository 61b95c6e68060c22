// Gives each distinct id a code, for ids that are text, 128 bits wide, or too sparse to index an array.
//
// Many threads encode at once, and most ids have been seen before. So all threads share one hash table, which
// they read without a lock, and a batch takes the lock once, for the ids that it did not find. A slot never
// changes once it is filled, and growing makes a new table, so a reader of the old one merely finds less.
//
// A large table lies outside the caches. A slot therefore holds all that a comparison needs, unless the id is
// a long text, and is prefetched many ids ahead, so that the waits for memory overlap.
#pragma once

#include <memory>
#include <mutex>
#include <span>

#include "graph/adjacency.hpp"
#include "graph/arena.hpp"
#include "graph/id_column.hpp"

namespace duckclique {

// A round number that leaves the greatest values of a Vertex free to serve as marks.
constexpr uint64_t kMostVertices = 4'000'000'000;

// Is told of bytes that are about to be needed, and throws if they are too many.
using MemoryCharge = std::function<void(double bytes)>;

// Key is uint64_t, WideKey or std::string_view. Codes count from 0, in an order that depends on the threads.
template <class Key>
class Dictionary {
 public:
  explicit Dictionary(MemoryCharge charge);

  // Writes each key's code. If there are `labels`, a new text is stored with its own. Within a job, `control`
  // lets a long step be stopped.
  void encode(std::span<const Key> keys, const std::string_view* labels, Vertex* codes, Control* control);

  // Ends the encoding, and returns the codes in the order of their keys.
  Buffer<Vertex> sort(Control& control);
  Key key(Vertex code) const;
  std::string_view label(Vertex code) const;

 private:
  static constexpr bool kIsText = std::is_same_v<Key, std::string_view>;

  struct StoredText {
    const char* data;  // the key, then its label
    uint32_t size, label_size;
  };
  using Stored = std::conditional_t<kIsText, StoredText, Key>;
  class Table;

  std::shared_ptr<Table> current_table();
  void grow(Control* control);
  Stored store(Key key, std::string_view label);

  const MemoryCharge charge_;
  std::mutex adding_;    // guards all that follows
  std::mutex swapping_;  // guards table_ for those who only read, so that they need not wait for `adding_`
  std::shared_ptr<Table> table_;
  Buffer<Stored> stored_;  // by code; as long as the table has room for
  size_t size_ = 0;
  Arena<char> texts_;
  std::span<char> spare_text_;  // taken from texts_, and not used yet
  size_t text_bytes_ = 0;
};

}  // namespace duckclique

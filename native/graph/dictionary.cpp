#include "graph/dictionary.hpp"

#include <array>

#include "graph/bytes.hpp"
#include "graph/key_sort.hpp"
#include "support/hash.hpp"

namespace duckclique {
namespace {

// What a slot holds of its key. Two keys are equal exactly if their lengths and words are. A long text is
// the exception: its words are its hash and its address, and its bytes must be compared too.
template <size_t kWords>
struct Digest {
  std::array<uint64_t, kWords> words;
  uint32_t length;
};

constexpr size_t kTextWords = 3;  // with the length and the code, half a cache line
constexpr size_t kLongestInSlot = 8 * kTextWords;

// It differs from one process to the next, so that no set of ids collides every time.
const uint64_t kHashSeed = mix(std::bit_cast<uint64_t>(seconds_now()));

// Takes one more word into a hash. A product mixes only upwards, so its high half is folded back down. This
// is half the work of `mix`, and enough where only the top bits of a last product are used.
DC_INLINE uint64_t absorb(uint64_t hash, uint64_t word) {
  constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  hash = (hash ^ word) * kGoldenRatio;
  return hash ^ hash >> 32;
}

DC_INLINE uint64_t hash_long_text(std::string_view text) {
  uint64_t hash = kHashSeed;
  const char* last = text.data() + text.size() - 8;
  for (const char* next = text.data(); next < last; next += 8) hash = absorb(hash, load<uint64_t>(next));
  return absorb(hash, load<uint64_t>(last));
}

DC_INLINE Digest<1> digest_of(uint64_t key) { return {{key}, 0}; }
DC_INLINE Digest<2> digest_of(WideKey key) { return {{key.low, key.high}, 0}; }

// Three loads, from the start, the middle and the end, cover a short text without reading past it.
DC_INLINE Digest<kTextWords> digest_of(std::string_view key) {
  const auto length = static_cast<uint32_t>(key.size());
  const auto cover = [&]<class T>(T) -> Digest<kTextWords> {
    const size_t last = length - sizeof(T);
    return {{load<T>(key.data()), load<T>(key.data() + last / 2), load<T>(key.data() + last)}, length};
  };
  if (key.size() > kLongestInSlot)
    return {{hash_long_text(key), reinterpret_cast<uintptr_t>(key.data()), 0}, length};
  if (length >= 8) return cover(uint64_t{});
  if (length >= 4) return cover(uint32_t{});
  return length ? cover(uint8_t{}) : Digest<kTextWords>{};
}

// The words by which keys are sorted. A text's word is seven of its bytes and then how many it has left, up
// to eight, which puts a text before those that it begins.
uint64_t sort_word(uint64_t key, size_t) { return key; }
uint64_t sort_word(WideKey key, size_t depth) { return depth ? key.low : key.high; }
uint64_t sort_word(std::string_view key, size_t depth) {
  key.remove_prefix(7 * depth);
  if (key.size() >= 8) return (reverse_bytes(load<uint64_t>(key.data())) & ~uint64_t{0xff}) | 8;
  uint64_t word = key.size();
  for (size_t i = 0; i < key.size(); i++) word |= uint64_t{static_cast<uint8_t>(key[i])} << (56 - 8 * i);
  return word;
}

}  // namespace

// Open addressing with linear probing. A key's home is given by the top bits of its hash, so the slots are
// nearly in the order of their hashes, and growing reads and writes memory in order.
template <class Key>
class Dictionary<Key>::Table {
 public:
  using KeyDigest = decltype(digest_of(Key()));

  struct Slot {
    decltype(KeyDigest::words) words;
    uint32_t length;
    std::atomic<Vertex> tag;  // 1 + the code, and written last; 0 while the slot is empty

    void fill(const KeyDigest& digest, Vertex code) {
      words = digest.words;
      length = digest.length;
      tag.store(code + 1, std::memory_order_release);
    }
  };

  // At most half the slots are filled: a probe past the home slot costs a wrong guess at a branch, and often
  // a wait for memory.
  static constexpr size_t kSlotsPerKey = 2;

  // `size` is a power of two.
  explicit Table(size_t size)
      : memory_(Buffer<std::byte>::zeros(size * sizeof(Slot))),
        slots_(reinterpret_cast<Slot*>(memory_.data())),
        mask_(size - 1),
        shift_(std::countl_zero(uint64_t{mask_})) {}

  size_t size() const { return mask_ + 1; }

  // Writes each key's code, or kNoVertex, and returns whether all were found. Step i asks memory for the slot
  // of key i, for the long text in the slot of an earlier key, and looks up a still earlier one.
  bool find_all(std::span<const Key> keys, Vertex* codes) const {
    constexpr size_t kAhead = 32;  // enough lookups to outlast two waits for memory
    KeyDigest digests[kAhead];
    size_t homes[kAhead];
    bool found_all = true;
    for (size_t i = 0; i < keys.size() + kAhead; i++) {
      if (i >= kAhead) {
        const Vertex tag = probe(digests[i % kAhead], homes[i % kAhead]).second;
        codes[i - kAhead] = tag - 1;
        found_all &= tag != 0;
      }
      if (const size_t half = i - kAhead / 2; half < keys.size() && is_long(digests[half % kAhead]))
        prefetch_text(slots_[homes[half % kAhead]]);
      if (i < keys.size()) {
        // Copied word by word: a wide load of what was just stored in narrow pieces would stall.
        const KeyDigest digest = digest_of(keys[i]);
        for (size_t word = 0; word < digest.words.size(); word++)
          digests[i % kAhead].words[word] = digest.words[word];
        digests[i % kAhead].length = digest.length;
        const Slot* slot = &slots_[homes[i % kAhead] = home_of(digest)];
        DC_PREFETCH(slot);
        DC_PREFETCH(&slot->tag);  // a slot of 24 bytes may lie across two lines
      }
    }
    return found_all;
  }

  // The key's slot and its tag, or else the empty slot where it belongs, and 0.
  std::pair<Slot*, Vertex> find(const KeyDigest& digest) const { return probe(digest, home_of(digest)); }

  void copy_from(const Table& old, Control* control) {
    constexpr size_t kSlotsPerCheckpoint = 1 << 16;  // about a millisecond
    for (size_t i = 0; i < old.size(); i++) {
      if (control && i % kSlotsPerCheckpoint == 0) control->checkpoint();
      const Slot& slot = old.slots_[i];
      const KeyDigest digest{slot.words, slot.length};
      if (const Vertex tag = slot.tag.load(std::memory_order_relaxed))
        find(digest).first->fill(digest, tag - 1);
    }
  }

  static bool is_long(const KeyDigest& digest) { return kIsText && digest.length > kLongestInSlot; }

 private:
  static const char* long_text(const auto& holder) {
    return reinterpret_cast<const char*>(holder.words[kIsText]);
  }

  DC_INLINE size_t home_of(const KeyDigest& digest) const {
    uint64_t hash = absorb(kIsText ? absorb(kHashSeed, digest.length) : kHashSeed, digest.words[0]);
    if (!is_long(digest))
      for (size_t i = 1; i < digest.words.size(); i++) hash = absorb(hash, digest.words[i]);
    return absorb(hash, 0) >> shift_;
  }

  DC_INLINE static bool holds(const Slot& slot, const KeyDigest& digest) {
    uint64_t difference = (slot.words[0] ^ digest.words[0]) | (kIsText ? slot.length ^ digest.length : 0);
    if (is_long(digest))
      return !difference && !std::memcmp(long_text(slot), long_text(digest), digest.length);
    for (size_t i = 1; i < digest.words.size(); i++) difference |= slot.words[i] ^ digest.words[i];
    return !difference;
  }

  DC_INLINE std::pair<Slot*, Vertex> probe(const KeyDigest& digest, size_t at) const {
    for (;; at = (at + 1) & mask_) {
      const Vertex tag = slots_[at].tag.load(std::memory_order_acquire);
      if (!tag || holds(slots_[at], digest)) return {&slots_[at], tag};
    }
  }

  DC_INLINE static void prefetch_text(const Slot& slot) {
    if (!slot.tag.load(std::memory_order_acquire) || slot.length <= kLongestInSlot) return;
    DC_PREFETCH(long_text(slot));
    DC_PREFETCH(long_text(slot) + slot.length - 1);
  }

  Buffer<std::byte> memory_;
  Slot* const slots_;
  const size_t mask_;
  const int shift_;
};

template <class Key>
Dictionary<Key>::Dictionary(MemoryCharge charge) : charge_(std::move(charge)) {}

template <class Key>
auto Dictionary<Key>::current_table() -> std::shared_ptr<Table> {
  std::lock_guard lock(swapping_);
  return table_;
}

template <class Key>
void Dictionary<Key>::encode(std::span<const Key> keys, const std::string_view* labels, Vertex* codes,
                             Control* control) {
  if (const auto table = current_table(); !table)
    std::fill_n(codes, keys.size(), kNoVertex);
  else if (table->find_all(keys, codes))
    return;

  std::lock_guard lock(adding_);
  for (size_t i = 0; i < keys.size(); i++) {
    if (codes[i] != kNoVertex) continue;
    if (size_ == stored_.size()) grow(control);
    auto digest = digest_of(keys[i]);
    const auto [slot, tag] = table_->find(digest);
    codes[i] = tag ? tag - 1 : static_cast<Vertex>(size_);
    if (tag) continue;
    if (size_ == kMostVertices) throw Refusal("the graph has more than 4 billion vertices. Filter the edges");
    stored_[size_] = store(keys[i], labels ? labels[i] : std::string_view());
    if constexpr (kIsText)
      if (Table::is_long(digest)) digest.words[1] = reinterpret_cast<uintptr_t>(stored_[size_].data);
    slot->fill(digest, static_cast<Vertex>(size_++));
  }
}

template <class Key>
void Dictionary<Key>::grow(Control* control) {
  constexpr size_t kFirstKeys = 32;
  const size_t keys = std::max(kFirstKeys, 2 * size_);
  // The old arrays are half as large as the new. Sorting comes after the table is freed, and needs no more.
  constexpr double kBytesPerKey = 1.5 * (Table::kSlotsPerKey * sizeof(typename Table::Slot) + sizeof(Stored));
  charge_(kBytesPerKey * (keys - size_));

  auto larger = std::make_shared<Table>(Table::kSlotsPerKey * keys);
  if (table_) larger->copy_from(*table_, control);
  Buffer<Stored> stored(keys);
  std::ranges::copy(stored_, stored.begin());
  stored_ = std::move(stored);
  std::lock_guard lock(swapping_);
  table_.swap(larger);
}

template <class Key>
auto Dictionary<Key>::store(Key key, [[maybe_unused]] std::string_view label) -> Stored {
  if constexpr (kIsText) {
    const size_t bytes = key.size() + label.size();
    if (bytes > std::numeric_limits<int32_t>::max())
      throw Refusal("an id is longer than 2 GiB. Use its hash");
    if (bytes > spare_text_.size()) {
      constexpr size_t kMostSpare = 1 << 16;  // spreads the cost of taking over thousands of ids
      const size_t more = std::max(bytes, std::min(text_bytes_, kMostSpare));
      charge_(2.0 * more);  // the graph's Ids get a copy
      spare_text_ = {texts_.take(more), more};
      text_bytes_ += more;
    }
    char* data = std::exchange(spare_text_, spare_text_.subspan(bytes)).data();
    std::ranges::copy(label, std::ranges::copy(key, data).out);
    return {data, static_cast<uint32_t>(key.size()), static_cast<uint32_t>(label.size())};
  } else {
    return key;
  }
}

template <class Key>
Buffer<Vertex> Dictionary<Key>::sort(Control& control) {
  table_.reset();
  return sort_keys(control, size_, [&](Vertex code, size_t depth) { return sort_word(key(code), depth); });
}

template <class Key>
Key Dictionary<Key>::key(Vertex code) const {
  if constexpr (kIsText)
    return {stored_[code].data, stored_[code].size};
  else
    return stored_[code];
}

template <class Key>
std::string_view Dictionary<Key>::label([[maybe_unused]] Vertex code) const {
  if constexpr (kIsText)
    return {stored_[code].data + stored_[code].size, stored_[code].label_size};
  else
    return {};
}

template class Dictionary<uint64_t>;
template class Dictionary<WideKey>;
template class Dictionary<std::string_view>;

}  // namespace duckclique

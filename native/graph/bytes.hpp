// Reading words from bytes.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace duckclique {

static_assert(std::endian::native == std::endian::little);

// The address need not be aligned.
template <class T>
T load(const void* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

// Turns eight loaded bytes into a number that sorts as they do. Compilers make one instruction of it.
constexpr uint64_t reverse_bytes(uint64_t x) {
  x = (x & 0x00ff00ff00ff00ff) << 8 | (x >> 8 & 0x00ff00ff00ff00ff);
  x = (x & 0x0000ffff0000ffff) << 16 | (x >> 16 & 0x0000ffff0000ffff);
  return x << 32 | x >> 32;
}

}  // namespace duckclique

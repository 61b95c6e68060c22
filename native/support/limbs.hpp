// Arithmetic on unsigned integers of several machine words, modulo the width of the result.
#pragma once

#include <cstdint>

#include "support/compiler.hpp"

namespace duckclique {

using Limb = uint64_t;  // least significant first

// Where the compiler has 128-bit integers, they give far better code for two limbs than the general loops.
#ifdef __SIZEOF_INT128__
__extension__ using TwoLimbs = unsigned __int128;

DC_INLINE TwoLimbs load_limbs(const Limb* number, int limbs) {
  return TwoLimbs{limbs > 1 ? number[1] : 0} << 64 | (limbs > 0 ? number[0] : 0);
}
DC_INLINE void store_limbs(Limb* number, TwoLimbs value) {
  number[0] = static_cast<Limb>(value);
  number[1] = static_cast<Limb>(value >> 64);
}
#endif

DC_INLINE Limb high_product(Limb a, Limb b) {
#ifdef __SIZEOF_INT128__
  return static_cast<Limb>(TwoLimbs{a} * b >> 64);
#else
  constexpr Limb kLowHalf = 0xffffffff;
  const Limb middle = (a >> 32) * (b & kLowHalf) + ((a & kLowHalf) * (b & kLowHalf) >> 32);
  const Limb other = (a & kLowHalf) * (b >> 32) + (middle & kLowHalf);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
#endif
}

// The number of limbs up to the last that is not 0.
DC_INLINE int used_limbs(const Limb* number, int limbs) {
  while (limbs > 0 && !number[limbs - 1]) limbs--;
  return limbs;
}

// sum += amount
DC_INLINE void add_limbs(Limb* sum, int limbs, const Limb* amount, int amount_limbs) {
#ifdef __SIZEOF_INT128__
  if (limbs == 2) return store_limbs(sum, load_limbs(sum, 2) + load_limbs(amount, amount_limbs));
#endif
  Limb carry = 0;
  for (int i = 0; i < limbs; i++) {
    const Limb addend = (i < amount_limbs ? amount[i] : 0) + carry;
    carry = (addend < carry) + ((sum[i] += addend) < addend);
  }
}

// sum += a * b, where a is as wide as the sum.
DC_INLINE void add_limb_product(Limb* sum, int limbs, const Limb* a, const Limb* b, int b_limbs) {
#ifdef __SIZEOF_INT128__
  if (limbs == 2) return store_limbs(sum, load_limbs(sum, 2) + load_limbs(a, 2) * load_limbs(b, b_limbs));
#endif
  for (int shift = 0; shift < b_limbs; shift++) {
    const Limb factor = b[shift];
    Limb carry = 0;
    for (int i = shift; i < limbs; i++) {
      const Limb high = high_product(a[i - shift], factor), addend = a[i - shift] * factor + carry;
      carry = high + (addend < carry) + ((sum[i] += addend) < addend);
    }
  }
}

}  // namespace duckclique

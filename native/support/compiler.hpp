// The few compiler hints that have no standard spelling.
#pragma once

#if defined(__GNUC__)
#ifdef NDEBUG
#define DC_INLINE inline __attribute__((always_inline))
#else
#define DC_INLINE inline  // forcing it would only slow down the compiling of the tests
#endif
#define DC_NOINLINE __attribute__((noinline))
#define DC_PREFETCH(address) __builtin_prefetch(address)
#else
#define DC_INLINE __forceinline
#define DC_NOINLINE __declspec(noinline)
#define DC_PREFETCH(address) static_cast<void>(address)
#endif

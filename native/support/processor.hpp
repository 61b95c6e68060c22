// What the processor can do. CMakeLists.txt asks this too.
#pragma once

#ifdef _M_X64
#include <intrin.h>
#endif

namespace duckclique {

// Whether the AVX2 kernels can run, which use BMI1 and BMI2 as well.
inline bool has_avx2() {
#if defined(_M_X64)
  constexpr int kSystemSavesRegisters = 1 << 27, kVectorRegisters = 0b110;
  constexpr int kWanted = 1 << 3 | 1 << 5 | 1 << 8;  // BMI1, AVX2 and BMI2
  int basic[4], extended[4];
  __cpuid(basic, 1);
  __cpuidex(extended, 7, 0);
  return (basic[2] & kSystemSavesRegisters) && (_xgetbv(0) & kVectorRegisters) == kVectorRegisters &&
         (extended[1] & kWanted) == kWanted;
#elif defined(__x86_64__)
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
#else
  return false;
#endif
}

}  // namespace duckclique

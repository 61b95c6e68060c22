#include <cstdio>
#include <ctime>

#include "check.hpp"

int main() {
  size_t failed = 0;
  for (const Test& test : all_tests()) {
    const std::clock_t began = std::clock();
    try {
      test.run();
    } catch (const std::exception& error) {
      std::printf("FAILED %s: %s\n", test.name, error.what());
      failed++;
    }
    std::printf("%5.1f s of CPU: %s\n", static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC,
                test.name);
    std::fflush(stdout);  // a sanitizer may end the process in the next test
  }
  std::printf("native: %zu passed, %zu failed\n", all_tests().size() - failed, failed);
  return failed > 0;
}

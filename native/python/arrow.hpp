// The structures of Arrow's C data interface.
#pragma once

#include <cstdint>

namespace duckclique {

struct ArrowSchema {  // only its leading fields
  const char *format, *name, *metadata;
};

struct ArrowArray {
  int64_t length, null_count, offset, n_buffers, n_children;
  const void** buffers;
  void *children, *dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

}  // namespace duckclique

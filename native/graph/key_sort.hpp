// Sorts distinct keys of any length.
#pragma once

#include "graph/adjacency.hpp"

namespace duckclique {

// A key is a string of 64-bit words, of which word(key, depth) gives one. No key may be a prefix of another,
// or equal to it. Returns the keys 0 to size - 1, ascending.
Buffer<Vertex> sort_keys(Control& control, size_t size, const std::function<uint64_t(Vertex, size_t)>& word);

}  // namespace duckclique

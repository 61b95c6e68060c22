#include "order/dag.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace duckclique {
namespace {

// Sorts distinct values; may overwrite the 8 elements after them. Short lists are placed by counting the
// smaller values, which has no branch to mispredict.
void sort_distinct(Vertex* values, uint32_t size) {
  if (size < 2) return;
#ifdef __AVX2__
  constexpr uint32_t kShort = 160;
  if (size <= kShort) {
    alignas(32) int32_t copy[kShort + 8], place[8];
    const __m256i sign = _mm256_set1_epi32(INT32_MIN);
    for (uint32_t i = 0; i < size; i += 8)
      _mm256_store_si256(reinterpret_cast<__m256i*>(copy + i),
                         _mm256_xor_si256(_mm256_loadu_si256(reinterpret_cast<__m256i*>(values + i)), sign));
    for (uint32_t i = 0; i < size; i += 8) {
      const __m256i block = _mm256_load_si256(reinterpret_cast<__m256i*>(copy + i));
      __m256i smaller = _mm256_setzero_si256();
      for (uint32_t j = 0; j < size; j++)
        smaller = _mm256_sub_epi32(smaller, _mm256_cmpgt_epi32(block, _mm256_set1_epi32(copy[j])));
      _mm256_store_si256(reinterpret_cast<__m256i*>(place), smaller);
      for (uint32_t j = 0; j < 8; j++) values[i + j < size ? place[j] : size] = copy[i + j] ^ INT32_MIN;
    }
    return;
  }
#endif
  if (!std::is_sorted(values, values + size)) std::sort(values, values + size);
}

}  // namespace

Dag orient_by_degree(Control& control, const Adjacency& graph) {
  control.begin_phase("ordering the vertices");
  std::vector<Vertex> next(largest_degree(control, graph) + 2);
  Ticker ticker(control);
  for (Vertex v = 0; v < graph.size(); v++, ticker.tick()) next[graph.degree(v) + 1]++;
  std::partial_sum(next.begin(), next.end(), next.begin());
  Buffer<Vertex> order(graph.size());
  for (Vertex v = 0; v < graph.size(); v++, ticker.tick()) order[next[graph.degree(v)]++] = v;
  return orient(control, graph, order);
}

Dag orient(Control& control, const Adjacency& graph, std::span<const Vertex> order) {
  const Buffer<Vertex> rank = positions_in(control, order, graph.size());
  const Vertex size = static_cast<Vertex>(order.size());
  Dag dag{Buffer<Vertex>(size), {}};
  dag.later = make_lists(control, size, vertex_grain(graph), [&](Vertex r, ListSpace& space) {
    if (r + 16 < size) DC_PREFETCH(&graph.offsets[order[r + 16]]);
    if (r + 8 < size) DC_PREFETCH(graph[order[r + 8]].data());
    const auto neighbors = graph[dag.vertex[r] = order[r]];
    Vertex* out = space.reserve(neighbors.size() + kSelectSlack);
    for (size_t i = 0; i < neighbors.size(); i++) out[i] = rank[neighbors[i]];
    const uint32_t count = select(out, out, neighbors.size(), r + 1, kNoVertex - 1, out);
    sort_distinct(out, count);
    return count;
  });
  return dag;
}

}  // namespace duckclique

// Percolation by faces: store the (k - 1)-cliques in a hash table, then stream the k-cliques past it, joining
// the k faces of each (Baudin, Danisch, Kirgizov, Magnien and Ghanem, ADMA 2021).
#include "search/c3list/enumerate.hpp"
#include "search/percolation/percolation.hpp"
#include "support/hash.hpp"
#include "support/union_find.hpp"

namespace duckclique {
namespace {

// A face's hash is a sum over its vertices, so a clique's k faces cost one subtraction each.
uint64_t hash_of(Vertex v) { return mix(v + uint64_t{1}); }

class FaceTable {
 public:
  FaceTable(size_t faces, int width)
      : width_(width), vertices_(faces * width), slots_(Buffer<uint32_t>::zeros(2 * faces + 1)) {}

  size_t size() const { return size_; }
  const Vertex* face(size_t index) const { return &vertices_[index * width_]; }

  void insert(const SortedRows& rows) {
    const size_t first = size_.fetch_add(rows.size);
    for (size_t row = 0; row < rows.size; row++) {
      uint64_t hash = 0;
      for (int j = 0; j < width_; j++)
        hash += hash_of(vertices_[(first + row) * width_ + j] = rows.column(j)[row]);
      for (size_t at = home(hash);; at = next(at))
        if (uint32_t empty = 0;
            std::atomic_ref(slots_[at])
                .compare_exchange_strong(empty, first + row + 1, std::memory_order_relaxed))
          break;
    }
  }

  void prefetch(uint64_t hash) const { DC_PREFETCH(&slots_[home(hash)]); }

  // The face that is `clique` without its vertex number `omitted`.
  uint32_t find(uint64_t hash, const Vertex* clique, int omitted) const {
    for (size_t at = home(hash);; at = next(at)) {
      const Vertex* stored = face(slots_[at] - 1);
      Vertex difference = 0;
      for (int j = 0; j < width_; j++) difference |= stored[j] ^ clique[j + (j >= omitted)];
      if (!difference) return slots_[at] - 1;
    }
  }

 private:
  size_t home(uint64_t hash) const { return (hash >> 33) * slots_.size() >> 31; }
  size_t next(size_t at) const { return at + 1 == slots_.size() ? 0 : at + 1; }

  const int width_;
  Buffer<Vertex> vertices_;
  Buffer<uint32_t> slots_;  // 1 + a face's index
  std::atomic<size_t> size_{0};
};

}  // namespace

double bytes_per_face(int k) { return 4.0 * (k - 1) + 16; }

Memberships percolate_faces(Control& control, const Adjacency& graph, const Roots& roots, double faces) {
  const int k = roots.k;
  control.hold_memory(faces * bytes_per_face(k),
                      "the " + std::to_string(k - 1) + "-cliques that join the communities");
  if (faces >= 4e9)
    throw Refusal(
        "the graph has too many maximal cliques and over 4 billion cliques of k - 1. Choose a smaller k");
  FaceTable table(static_cast<size_t>(faces), k - 1);
  {
    const Roots smaller(control, graph, {k - 1});
    control.begin_phase("listing faces");
    search_roots(control, {smaller}, [&](TaskStream& stream) {
      list_cliques(control, stream, k - 1, [&](const SortedRows& rows) { table.insert(rows); });
    });
  }

  control.begin_phase("joining cliques");
  UnionFind sets(table.size());
  search_roots(control, {roots}, [&](TaskStream& stream) {
    std::vector<Vertex> clique(k);
    std::vector<uint64_t> sums;
    list_cliques(control, stream, k, [&](const SortedRows& rows) {
      sums.assign(rows.size, 0);
      for (int j = 0; j < k; j++)
        for (size_t row = 0; row < rows.size; row++) sums[row] += hash_of(rows.column(j)[row]);
      for (size_t row = 0; row < rows.size; row++) {
        for (int j = 0; j < k; j++) {
          clique[j] = rows.column(j)[row];
          if (row + 4 < rows.size) table.prefetch(sums[row + 4] - hash_of(rows.column(j)[row + 4]));
        }
        const uint32_t first = table.find(sums[row] - hash_of(clique[0]), clique.data(), 0);
        for (int j = 1; j < k; j++)
          sets.join(first, table.find(sums[row] - hash_of(clique[j]), clique.data(), j));
      }
      control.progress.cliques += static_cast<double>(rows.size);
    });
  });

  // A face of no k-clique stays alone, and is in no community.
  MembershipSet found;
  Ticker ticker(control);
  for (uint32_t face = 0; face < table.size(); face++, ticker.tick(k))
    if (const uint32_t community = sets.find(face); community != face)
      for (int j = 0; j < k - 1; j++) {
        found.add(community, table.face(face)[j]);
        found.add(community, table.face(community)[j]);
      }
  return std::move(found.memberships);
}

}  // namespace duckclique

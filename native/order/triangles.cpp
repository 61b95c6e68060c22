#include "order/triangles.hpp"

namespace duckclique {
namespace {

// Calls visit(u, position, thread) with position[w] = 1 + w's place in u's list, and 0 for other vertices.
void each_marked_list(Control& control, const Dag& dag, auto visit) {
  PerThread<Buffer<uint32_t>> positions(control);
  parallel_for(control, dag.size(), vertex_grain(dag.later) / 4 + 1,
               [&](size_t begin, size_t end, int thread) {
                 Buffer<uint32_t>& position = positions.get(thread);
                 if (position.empty()) position = Buffer<uint32_t>::zeros(dag.size());
                 Ticker ticker(control);
                 for (Vertex u = begin; u < end; u++) {
                   const auto later = dag.later[u];
                   if (later.size() < 2) continue;
                   ticker.tick(later.size() * later.size());
                   for (uint32_t i = 0; i < later.size(); i++) {
                     position[later[i]] = i + 1;
                     DC_PREFETCH(dag.later[later[i]].data());
                   }
                   visit(u, position.data(), thread);
                   for (Vertex v : later) position[v] = 0;
                 }
               });
}

}  // namespace

void require_room_for_edges(Control& control, const Dag& dag, double bytes_per_edge) {
  if (dag.edges() >= kNoEdge - 1)
    throw Refusal("per-edge results and orders stop at 4.2 billion edges. Filter the edges");
  control.require_memory(bytes_per_edge * dag.edges() + (24.0 + 4 * control.threads()) * dag.size(),
                         "per-edge work on " + std::to_string(dag.edges()) + " edges");
}

// A triangle u < v < w is found from u, which sums its own two edges privately; only (v, w) is shared.
Buffer<uint32_t> triangle_support(Control& control, const Dag& dag) {
  control.begin_phase("counting triangles");
  auto support = Buffer<uint32_t>::zeros(dag.edges());
  const uint32_t longest = largest_degree(control, dag.later);
  const size_t room = longest + kSelectSlack;
  std::vector<uint32_t> indices(room);
  std::iota(indices.begin(), indices.end(), 0);
  PerThread<std::vector<uint32_t>> spaces(control);
  each_marked_list(control, dag, [&](Vertex u, const uint32_t* position, int thread) {
    uint32_t *own = spaces.get(thread, 3 * room).data(), *found = own + room, *hits = found + room;
    const auto later = dag.later[u];
    for (uint32_t i = 0; i + 1 < later.size(); i++) {
      const auto theirs = dag.later[later[i]];
      for (size_t j = 0; j < theirs.size(); j++) found[j] = position[theirs[j]];
      const uint32_t count = select(found, indices.data(), theirs.size(), 1, longest, hits);
      own[i] += count;
      in_groups(
          count, [=](size_t hit) { return found[hits[hit]]; }, [=](size_t, uint32_t at) { own[at - 1]++; });
      uint32_t* shared = support.data() + dag.later.offsets[later[i]];
      for (uint32_t j : std::span(hits, count)) atomic_add(shared[j], 1);
    }
    for (uint32_t i = 0; i < later.size(); i++)
      if (own[i]) atomic_add(support[dag.later.offsets[u] + i], std::exchange(own[i], 0));
  });
  return support;
}

Incidence::Incidence(Control& control, const Dag& dag, const Buffer<Edge>& edges)
    : source_(dag.edges()), length_(Buffer<uint32_t>::zeros(dag.size())), arcs_(2 * edges.size()) {
  parallel_for(control, dag.size(), vertex_grain(dag.later), [&](size_t begin, size_t end, int) {
    for (size_t u = begin; u < end; u++)
      std::fill_n(source_.data() + dag.later.offsets[u], dag.later.degree(u), u);
  });
  parallel_each(control, edges.size(), [&](size_t i) {
    atomic_add(length_[source_[edges[i]]], 1);
    atomic_add(length_[dag.later.targets[edges[i]]], 1);
  });
  start_ = running_totals(control, dag.size(), [&](size_t v) { return std::exchange(length_[v], 0); });
  parallel_each(control, edges.size(), [&](size_t i) {
    const Vertex u = source_[edges[i]], v = dag.later.targets[edges[i]];
    arcs_[start_[u] + atomic_add(length_[u], 1)] = {v, edges[i]};
    arcs_[start_[v] + atomic_add(length_[v], 1)] = {u, edges[i]};
  });
}

// Edges mostly come grouped by source, so its marks are reused. A list far longer than the other is
// neither marked nor scanned.
std::span<const TriangleFinder::Triangle> TriangleFinder::find(Edge edge) {
  constexpr size_t kHubRatio = 24;
  const Vertex u = incidence_.source(edge), v = dag_.later.targets[edge];
  const size_t degree_u = incidence_[u].size(), degree_v = incidence_[v].size();
  found_.resize(std::max(found_.size(), std::min(degree_u, degree_v) + 1));
  if (degree_v > kHubRatio * degree_u) return search_from(u, v);
  if (marked_ != u) {
    if (degree_u > kHubRatio * degree_v) return search_from(v, u);
    forget();
    for (const auto arc : incidence_[marked_ = u]) mark_[arc.to] = arc.edge + 1;
  }
  Triangle* out = found_.data();
  in_groups(
      degree_v,
      [arcs = incidence_[v], mark = mark_.data()](size_t i) {
        return Triangle{arcs[i].to, mark[arcs[i].to] - 1, arcs[i].edge};
      },
      [&](size_t, Triangle triangle) {
        *out = triangle;
        out += triangle.first != kNoEdge;
      });
  return {found_.data(), out};
}

// An edge stands in the list of its earlier end, which is short and sorted even when the other is a hub.
std::span<const TriangleFinder::Triangle> TriangleFinder::search_from(Vertex small, Vertex hub) {
  Triangle* out = found_.data();
  for (const auto arc : incidence_[small]) {
    const auto list = dag_.later[std::min(arc.to, hub)];
    if (list.empty()) continue;
    const Vertex wanted = std::max(arc.to, hub), *at = list.data();
    for (size_t size = list.size(); size > 1; size -= size / 2) at += at[size / 2] <= wanted ? size / 2 : 0;
    *out = {arc.to, arc.edge, static_cast<Edge>(at - dag_.later.targets.data())};
    out += *at == wanted;
  }
  return {found_.data(), out};
}

void TriangleFinder::forget() {
  if (marked_ == kNoVertex) return;
  for (const auto arc : incidence_[std::exchange(marked_, kNoVertex)]) mark_[arc.to] = 0;
}

}  // namespace duckclique

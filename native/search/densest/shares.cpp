#include "search/densest/shares.hpp"

#include <cmath>

#include "search/counting/count.hpp"
#include "search/counting/pivot.hpp"
#include "search/counting/tally.hpp"

namespace duckclique {
namespace {

constexpr std::string_view kSharesName = "the shares of the cliques";

// Offers made from the same loads all overshoot alike, so small batches need far fewer passes. Beyond this
// many batches there is little to gain, and each has less work for the threads.
constexpr size_t kBatches = 16;

}  // namespace

double checked_count(double cliques) {
  constexpr double kMostTerms = 0x1p64;
  if (!std::isfinite(cliques * kMostTerms))
    throw Refusal("the density is too large for a DOUBLE. Choose a smaller k");
  return cliques;
}

Shares::Shares(Control& control, const Roots& roots)
    : control_(control),
      roots_(roots),
      choose_(control, roots.largest, roots.k, limbs_for_cliques(control, {roots})) {
  control.hold_memory(sizeof(Limb) * (roots.largest + 1.0) * (roots.k + 1.0) * choose_.limbs(),
                      "the table of binomials");
  const size_t cells = first_cell(roots.size());
  control.hold_memory(sizeof(double) * (cells + 2.0 * roots.size()), kSharesName);
  offer_ = Buffer<double>::zeros(cells);
}

ByRank Shares::offer(ByKey order) {
  make_offers({roots_}, order);
  return add_up(offer_);
}

void Shares::accept() {
  if (share_.empty()) {
    control_.hold_memory(sizeof(double) * offer_.size(), kSharesName);
    share_ = Buffer<double>(offer_.size());
  }
  parallel_each(control_, offer_.size(), [&](size_t cell) { share_[cell] = offer_[cell]; });
  load_ = add_up(share_);
}

const ByRank& Shares::level(const Pinned& pinned) {
  const double scale = 1 / std::ranges::max(load_);  // keeps the squares finite
  Ticker ticker(control_);
  std::vector<Task> batch;
  for (size_t first = 0; first < std::min(kBatches, roots_.size()); first++) {
    batch.clear();
    for (size_t root = first; root < roots_.size(); root += kBatches)
      batch.push_back({static_cast<uint32_t>(root)});
    make_offers({roots_, &batch}, {load_, pinned});
    for (const Task& task : batch) {
      ticker.tick(1 + roots_.neighborhood_size(task.root));
      move_shares(task.root, scale);
    }
  }
  return load_ = add_up(share_);  // afresh, so that rounding does not build up
}

void Shares::make_offers(const Work& work, ByKey order) {
  control_.begin_phase("balancing loads");
  if (roots_.k > 2) return count_offers(work, order);
  // Edges need no bit matrix.
  parallel_for(control_, work.size(), vertex_grain(roots_.dag.later), [&](size_t begin, size_t end, int) {
    for (size_t i = begin; i < end; i++) {
      const Vertex root = work[i].root;
      double kept = roots_.neighborhood_size(root);
      each_cell(root, [&](size_t cell, Vertex v) { kept -= offer_[cell] = order(v, root); });
      offer_[first_cell(root)] = kept;
    }
  });
}

// The cells of a root or candidate that is in no clique are never written, and stay 0.
void Shares::count_offers(const Work& work, ByKey order) {
  auto search = [&](TaskStream& stream) {
    RunningTally tally(choose_, roots_.k);
    PivotCounter counter(control_, tally, {roots_.k, roots_.k});
    std::vector<int> ahead;  // the positions that come before the root
    for (const Neighborhood& here = stream.neighborhood; stream.next();)
      here.visit([&](auto graph, auto left) {
        auto count = [&](const auto& candidates, int held) {
          tally.sum.clear(0);
          counter.count(graph, candidates, held, 0);
          return checked_count(tally.sum.to_double(0));
        };
        double* cells = &offer_[first_cell(here.root)];
        ahead.clear();
        left.each([&](int v) {
          cells[1 + v] = 0;
          if (order(here.members[v], here.root)) ahead.push_back(v);
        });
        std::ranges::sort(ahead, order, [&](int v) { return here.members[v]; });
        for (int v : ahead) {
          left.remove(v);
          cells[1 + v] = count(left & graph[v], 2);
        }
        cells[0] = count(left, 1);
      });
  };
  search_roots(control_, work, search, /*share_roots=*/false);
}

// Along the way to the offer, the sum of squares is a parabola. The changes add up to 0, so loads can be
// measured from the root's own, which keeps their small differences from being lost in rounding.
void Shares::move_shares(size_t root, double scale) {
  double slope = 0, curvature = 0;
  each_cell(root, [&](size_t cell, Vertex v) {
    const double change = (offer_[cell] - share_[cell]) * scale;
    slope += change * ((load_[v] - load_[root]) * scale);
    curvature += change * change;
  });
  if (slope >= 0 || curvature == 0) return;
  const double step = std::min(1.0, -slope / curvature);
  each_cell(root, [&](size_t cell, Vertex v) {
    const double change = step * (offer_[cell] - share_[cell]);
    share_[cell] += change;
    load_[v] += change;
  });
}

ByRank Shares::add_up(const Buffer<double>& cells) const {
  ByRank sums(roots_.size());
  Ticker ticker(control_);
  for (size_t root = 0; root < roots_.size(); root++) {
    ticker.tick(1 + roots_.neighborhood_size(root));
    each_cell(root, [&](size_t cell, Vertex v) { sums[v] += cells[cell]; });
  }
  return sums;
}

}  // namespace duckclique

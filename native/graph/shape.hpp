// Which columns an input has. Both feeding routes deliver a batch as a flat list of columns, in this order:
// src, dst, the group columns, the weights, and then a label for each column that has one.
#pragma once

#include "graph/edge_list.hpp"

namespace duckclique {

struct Shape {
  Sides sides = Sides::Shared;
  size_t groups = 0;
  bool has_weights = false;
  std::vector<size_t> labelled = {};  // the positions of the columns that have labels

  bool is_plain() const { return sides == Sides::Shared && groups == 0 && !has_weights; }
  size_t width() const { return EdgeList::kFirstGroup + groups + has_weights + labelled.size(); }

  // The batch refers to `keys`, which this fills.
  EdgeBatch batch(size_t rows, std::span<const IdColumn> columns, std::vector<KeyColumn>& keys) const {
    if (columns.size() != width())
      throw std::invalid_argument("an edge batch must have " + std::to_string(width()) + " columns");
    auto next = columns.begin();
    keys.clear();
    while (keys.size() < EdgeList::kFirstGroup + groups) keys.push_back({*next++});
    const std::optional<IdColumn> weights = has_weights ? std::optional(*next++) : std::nullopt;
    for (size_t column : labelled) keys.at(column).labels = *next++;
    const KeyColumn &src = keys[EdgeList::kSrc], &dst = keys[EdgeList::kDst];
    return {rows, src.ids, dst.ids, src.labels, dst.labels, std::span(keys).last(groups), weights};
  }
};

}  // namespace duckclique

// The part of the Python binding that shows Arrow arrays to the core as edges.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "graph/edge_list.hpp"

namespace duckclique {

namespace py = pybind11;

// The leading fields of the structures of Arrow's C data interface.
struct ArrowSchema {
  const char* format;
};
struct ArrowArray {
  int64_t length, null_count, offset, n_buffers, n_children;
  const void** buffers;
  void *children, *dictionary;
};

// Views an Arrow array in place; `owners` gets the capsule that keeps its memory alive.
inline IdColumn borrow(py::handle array, size_t rows, std::vector<py::object>& owners) {
  using enum IdFormat;
  static constexpr std::pair<std::string_view, IdFormat> kFormats[] = {
      {"l", Int64},      {"i", Int32},      {"u", Bytes},      {"z", Bytes},     {"c", Int8},
      {"s", Int16},      {"C", UInt8},      {"S", UInt16},     {"I", UInt32},    {"L", UInt64},
      {"U", LargeBytes}, {"Z", LargeBytes}, {"vu", ByteViews}, {"vz", ByteViews}};
  const auto [schema, capsule] =
      array.attr("__arrow_c_array__")().cast<std::pair<py::capsule, py::capsule>>();
  const ArrowArray& data = *capsule.get_pointer<ArrowArray>();
  owners.push_back(capsule);
  for (const auto& [name, format] : kFormats)
    if (name == schema.get_pointer<ArrowSchema>()->format && !data.dictionary &&
        std::cmp_equal(data.length, rows))
      return {format, data.buffers, static_cast<size_t>(data.offset),
              data.null_count != 0 && data.buffers[0]};
  throw std::invalid_argument("ids must be equally long arrays of integers or bytes");
}

struct Edges {
  explicit Edges(Limits limits) : list(limits) {}

  void add(const std::vector<py::object>& columns) {
    if (columns.size() != 2 && columns.size() != 4)
      throw std::invalid_argument("an edge batch has 2 or 4 columns");
    std::vector<py::object> capsules;
    const size_t rows = py::len(columns[0]);
    EdgeBatch batch{rows, borrow(columns[0], rows, capsules), borrow(columns[1], rows, capsules), {}, {}};
    if (columns.size() == 4) {
      batch.src_label = borrow(columns[2], rows, capsules);
      batch.dst_label = borrow(columns[3], rows, capsules);
    }
    std::optional<py::gil_scoped_release> release;
    if (batch.src.holds_bytes()) release.emplace();  // only text is worked on here
    const bool borrowed = list.add(batch);
    release.reset();
    if (borrowed) owners.insert(owners.end(), capsules.begin(), capsules.end());
  }

  std::vector<py::object> owners;
  EdgeList list;
};

inline void bind_edges(py::module_& module) {
  py::class_<Edges>(module, "Edges", py::module_local()).def(py::init<Limits>()).def("add", &Edges::add);
}

}  // namespace duckclique

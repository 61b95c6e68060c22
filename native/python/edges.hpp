// The part of the Python binding that shows Arrow arrays to the core as edges.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "graph/bytes.hpp"
#include "graph/shape.hpp"
#include "python/arrow.hpp"

namespace duckclique {

namespace py = pybind11;

// Whether any key or value of the metadata holds `text`. Each is stored after its length, in 32 bits.
inline bool metadata_mentions(const ArrowSchema& schema, std::string_view text) {
  if (!schema.metadata) return false;
  const char* next = schema.metadata + sizeof(int32_t);
  for (int32_t left = 2 * load<int32_t>(schema.metadata); left > 0; left--) {
    const std::string_view item(next + sizeof(int32_t), load<int32_t>(next));
    if (item.find(text) != item.npos) return true;
    next = item.data() + item.size();
  }
  return false;
}

// Dates, times and decimals are read as the integers that they are stored as.
inline std::optional<IdFormat> format_of(const ArrowSchema& schema) {
  using enum IdFormat;
  static constexpr std::pair<std::string_view, IdFormat> kByPrefix[] = {
      {"l", Int64},      {"i", Int32},      {"u", Bytes},      {"z", Bytes},      {"c", Int8},
      {"s", Int16},      {"C", UInt8},      {"S", UInt16},     {"I", UInt32},     {"L", UInt64},
      {"U", LargeBytes}, {"Z", LargeBytes}, {"vu", ByteViews}, {"vz", ByteViews}, {"tdD", Int32},
      {"tts", Int32},    {"ttm", Int32},    {"td", Int64},     {"tt", Int64},     {"ts", Int64},
      {"tD", Int64},     {"g", Float64}};
  const std::string_view format = schema.format;
  for (const auto& [prefix, found] : kByPrefix)
    if (format.starts_with(prefix)) return found;
  if (format == "w:16") {  // arrow.opaque names the type that it wraps
    if (metadata_mentions(schema, "\"hugeint\"")) return Int128;
    return metadata_mentions(schema, "\"uhugeint\"") ? UInt128 : Bytes16;
  }
  if (format.starts_with("d:")) {  // precision, scale, and perhaps a width other than 128
    if (std::ranges::count(format, ',') == 1 || format.ends_with(",128")) return Int128;
    if (format.ends_with(",64")) return Int64;
    if (format.ends_with(",32")) return Int32;
  }
  return std::nullopt;
}

// Views an Arrow array in place; `owners` gets the capsule that keeps its memory alive.
inline IdColumn view_column(py::handle array, size_t rows, std::vector<py::object>& owners) {
  const auto [schema, capsule] =
      array.attr("__arrow_c_array__")().cast<std::pair<py::capsule, py::capsule>>();
  const ArrowArray& data = *capsule.get_pointer<ArrowArray>();
  owners.push_back(capsule);
  const std::optional<IdFormat> format = format_of(*schema.get_pointer<ArrowSchema>());
  if (!format || data.dictionary || std::cmp_not_equal(data.length, rows))
    throw std::invalid_argument("ids must be equally long arrays of integers or bytes");
  return {*format, data.buffers, static_cast<size_t>(data.offset), data.null_count != 0 && data.buffers[0]};
}

struct Edges {
  Edges(Limits limits, Shape given) : shape(std::move(given)), list(limits, shape.sides) {}

  void add(const std::vector<py::object>& arrays) {
    std::vector<py::object> capsules;
    std::vector<KeyColumn> keys;
    const EdgeBatch batch = view_batch(arrays, capsules, keys);
    // A plain copy takes less time than getting the GIL back would.
    std::optional<py::gil_scoped_release> release;
    if (list.is_encoding()) release.emplace();
    list.add(batch);
  }

  void borrow(const std::vector<py::object>& arrays) {
    std::vector<KeyColumn> keys;
    list.borrow(view_batch(arrays, owners, keys));
  }

  const Shape shape;
  std::vector<py::object> owners;
  EdgeList list;

 private:
  EdgeBatch view_batch(const std::vector<py::object>& arrays, std::vector<py::object>& capsules,
                       std::vector<KeyColumn>& keys) const {
    const size_t rows = arrays.empty() ? 0 : py::len(arrays[0]);
    std::vector<IdColumn> columns;
    for (const py::object& array : arrays) columns.push_back(view_column(array, rows, capsules));
    return shape.batch(rows, columns, keys);
  }
};

inline void bind_edges(py::module_& module) {
  const auto make = [](Limits limits, bool has_two_sides, size_t groups, bool has_weights,
                       std::vector<size_t> labelled) {
    const Sides sides = has_two_sides ? Sides::Separate : Sides::Shared;
    return std::make_unique<Edges>(limits, Shape{sides, groups, has_weights, std::move(labelled)});
  };
  py::class_<Edges>(module, "Edges", py::module_local())
      .def(py::init(make), py::arg("limits"), py::arg("has_two_sides") = false, py::arg("groups") = 0,
           py::arg("has_weights") = false, py::arg("labelled") = py::tuple())
      .def("add", &Edges::add)
      .def("borrow", &Edges::borrow)
      .def_property_readonly("rows", [](const Edges& edges) { return edges.list.rows(); });
}

}  // namespace duckclique

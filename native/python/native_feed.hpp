// The binding of native/duckdb/feed.hpp, for duckclique/udf/native_feed.py.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "duckdb/feed.hpp"
#include "python/edges.hpp"

namespace duckclique {

// `address_of` takes the name of a symbol. `check_in` takes the execution's number, and a function that
// raises what adding the rows has thrown, if anything.
inline bool install_feed(const py::function& address_of, py::function check_in) {
  const py::handle kept = check_in.release();  // for good, as DuckDB cannot unload the primitive
  return duckdb::install_feed(
      [&](const std::string& name) { return reinterpret_cast<void*>(address_of(name).cast<uintptr_t>()); },
      [kept](int64_t execution, std::exception_ptr failure) -> std::optional<std::string> {
        py::gil_scoped_acquire acquire;
        const py::cpp_function raise_failure([failure] {
          if (failure) std::rethrow_exception(failure);
        });
        try {
          return kept(execution, raise_failure).cast<std::optional<std::string>>();
        } catch (const py::error_already_set& error) {
          return py::str(error.value()).cast<std::string>();
        }
      });
}

inline void bind_native_feed(py::module_& module) {
  module.def("install_feed", install_feed);
  py::class_<duckdb::Inlet>(module, "Inlet", py::module_local())
      .def(py::init([](int64_t execution, Edges& edges) {
             return std::make_unique<duckdb::Inlet>(execution, edges.list, edges.shape);
           }),
           py::keep_alive<1, 3>())
      .def("close", &duckdb::Inlet::close);
}

}  // namespace duckclique

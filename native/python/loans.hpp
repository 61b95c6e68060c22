// Arrow arrays that any thread may let go of, even while the interpreter ends.
//
// An array over Python's memory takes the GIL to be freed, and a thread that asks for the GIL at exit is
// killed, which aborts the process. A loan is freed as usual until `end_loans`, and from then on is left to
// the system.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <memory>

#include "python/arrow.hpp"

namespace duckclique {

namespace py = pybind11;

inline std::atomic<bool> loans_have_ended{false};
inline std::atomic<int> loans_being_freed{0};

inline void release_loan(ArrowArray* loan) {
  const std::unique_ptr<ArrowArray> original(static_cast<ArrowArray*>(loan->private_data));
  loans_being_freed++;
  if (!loans_have_ended) original->release(original.get());
  loans_being_freed--;
  loan->release = nullptr;
}

inline void bind_loans(py::module_& module) {
  module.def("make_loan", [](const py::capsule& exported) {
    ArrowArray& array = *exported.get_pointer<ArrowArray>();
    array.private_data = new ArrowArray(array);
    array.release = release_loan;
  });
  module.def("end_loans", [] {
    loans_have_ended = true;
    return loans_being_freed == 0;
  });
}

}  // namespace duckclique

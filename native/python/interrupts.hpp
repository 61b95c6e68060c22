// The part of the Python binding that deals with Ctrl-C, for duckclique/udf/interrupts.py.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "support/hash.hpp"
#include "support/sigint.hpp"

namespace duckclique {

namespace py = pybind11;

// Calls `function`, and if Ctrl-C arrives, `on_interrupt` and then `function` again. Python code cannot do
// this, since the signal may be raised before its `try` begins.
inline py::object call_shielded(const py::function& on_interrupt, const py::function& function,
                                const py::args& arguments) {
  for (bool interrupted = false;; interrupted = true) try {
      if (interrupted) on_interrupt(*arguments);
      py::object result = function(*arguments);
      if (PyErr_CheckSignals() == 0) return result;
      if (!PyErr_ExceptionMatches(PyExc_KeyboardInterrupt)) throw py::error_already_set();
      PyErr_Clear();
      on_interrupt(*arguments);
      return result;
    } catch (const py::error_already_set& error) {
      if (!error.matches(PyExc_KeyboardInterrupt)) throw;
    }
}

// Names the calls that the main thread is in, innermost first. Python's own sys._current_frames() can
// deadlock in 3.11, and holding on to a frame would keep the user's variables alive.
class MainThread {
 public:
  static void set_to_current() { state_ = PyThreadState_Get(); }
  static void forget() { state_ = nullptr; }

  static std::vector<uint64_t> calls() {
    std::vector<uint64_t> names;
    if (!state_) return names;
    const int was_collecting = PyGC_Disable();  // a finaliser could let the main thread run on
    for (PyFrameObject* frame = PyThreadState_GetFrame(state_); frame;) {
      names.push_back(mix(reinterpret_cast<uintptr_t>(frame)) + PyFrame_GetLasti(frame));
      Py_DECREF(std::exchange(frame, PyFrame_GetBack(frame)));
    }
    if (was_collecting) PyGC_Enable();
    return names;
  }

 private:
  static inline PyThreadState* state_ = nullptr;
};

inline void bind_interrupts(py::module_& module) {
  module.def("call_shielded", call_shielded);
  module.def("watch_sigint", [](bool hold) {
    MainThread::set_to_current();
    watch_sigint(hold);
  });
  module.def("main_thread_calls", MainThread::calls);
  module.def("forget_main_thread", MainThread::forget);
  module.def("take_sigint", take_sigint);
  module.def("sigint_came_twice", sigint_came_twice);
  module.def("put_back_sigint", put_back_sigint);
  module.def("release_sigint", release_sigint);
}

}  // namespace duckclique

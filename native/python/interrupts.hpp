// The part of the Python binding that deals with Ctrl-C, for duckclique/_engine/ctrl_c.py.
#pragma once

#include <pybind11/pybind11.h>

#include "support/hash.hpp"
#include "support/sigint.hpp"

namespace duckclique {

namespace py = pybind11;

// A place is a running Python function and its current instruction. It is held as a number, since holding
// on to the frame would keep the user's variables alive.
using Place = uint64_t;

inline Place place_of(PyFrameObject* frame) {
  return frame ? mix(reinterpret_cast<uintptr_t>(frame)) + PyFrame_GetLasti(frame) : 0;
}

// Where Python called into DuckDB, for the primitive that this thread is running.
inline thread_local Place caller_of_primitive = 0;

// Calls `primitive`, and if Ctrl-C arrives, `on_interrupt` and then `primitive` again. Python code cannot do
// this, since the signal may be raised before its `try` begins.
inline py::object call_shielded(const py::function& on_interrupt, const py::function& primitive,
                                const py::args& arguments) {
  for (bool interrupted = false;; interrupted = true) try {
      if (interrupted) on_interrupt(*arguments);
      caller_of_primitive = place_of(PyEval_GetFrame());
      py::object result = primitive(*arguments);
      if (PyErr_CheckSignals() == 0) return result;
      if (!PyErr_ExceptionMatches(PyExc_KeyboardInterrupt)) throw py::error_already_set();
      PyErr_Clear();
      on_interrupt(*arguments);
      return result;
    } catch (const py::error_already_set& error) {
      if (!error.matches(PyExc_KeyboardInterrupt)) throw;
    }
}

// Lets another thread look at the main thread's stack. Python's own sys._current_frames() can deadlock
// in 3.11.
class MainThread {
 public:
  static void set_to_current() { state_ = PyThreadState_Get(); }
  static void forget() { state_ = nullptr; }

  // Whether it is at that place, or in a function called from there.
  static bool is_at(Place place) {
    if (!state_) return false;
    bool found = false;
    const int was_collecting = PyGC_Disable();  // a finaliser could let the main thread run on
    for (PyFrameObject* frame = PyThreadState_GetFrame(state_); frame;) {
      found |= place_of(frame) == place;
      Py_DECREF(std::exchange(frame, PyFrame_GetBack(frame)));
    }
    if (was_collecting) PyGC_Enable();
    return found;
  }

 private:
  static inline PyThreadState* state_ = nullptr;
};

inline void bind_interrupts(py::module_& module) {
  module.def("call_shielded", call_shielded);
  module.def("caller_of_primitive", [] { return caller_of_primitive; });
  module.def("main_thread_is_at", MainThread::is_at);
  module.def("forget_main_thread", MainThread::forget);
  module.def(
      "watch_sigint",
      [](bool hold) {
        MainThread::set_to_current();
        watch_sigint(hold);
      },
      py::arg("hold"));
  module.def("take_sigint", take_sigint);
  module.def("sigint_came_twice", sigint_came_twice);
  module.def("put_back_sigint", put_back_sigint);
  module.def("release_sigint", release_sigint);
}

}  // namespace duckclique

// The Python binding; no other folder knows of Python. duckclique/_core_portable.pyi describes it.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <system_error>

#include "functions/call.hpp"
#include "python/edges.hpp"
#include "python/interrupts.hpp"
#include "python/loans.hpp"
#include "python/native_feed.hpp"
#include "support/processor.hpp"

#ifdef _WIN32
#include <process.h>
#else
#include <unistd.h>
#endif

namespace py = pybind11;
using namespace py::literals;

namespace duckclique {
namespace {

// Owns a job, and whatever Python memory the job reads.
class JobHandle {
 public:
  JobHandle(Limits limits, std::function<void(Job&)> body, py::object input = {})
      : input_(std::move(input)), job_(std::make_unique<Job>(limits, std::move(body))) {}
  // A forked child has the job's memory but not its threads, and must not touch its locks.
  ~JobHandle() {
    if (getpid() != process_) static_cast<void>(job_.release());
  }

  Job& job() const {
    if (getpid() != process_) throw Refusal("this result was opened before a fork. Run the query again");
    return *job_;
  }

 private:
  const int process_ = getpid();
  py::object input_;
  std::unique_ptr<Job> job_;
};

// Read-only bytes, for the buffer protocol.
struct Memory {
  std::shared_ptr<const void> owner;
  const void* data;
  size_t size;
};

Memory memory_of(PageBuffer& buffer) {
  const auto owner = std::make_shared<PageBuffer>(std::move(buffer));
  return {owner, owner->data(), owner->size()};
}

Memory text_of(const std::shared_ptr<const Ids>& ids) {
  return {ids, ids->text().data(), ids->text().size()};
}

py::tuple poll(const JobHandle& handle, double seconds) {
  Job& job = handle.job();
  Job::Polled polled;
  {
    py::gil_scoped_release release;
    polled = job.poll(seconds);
  }
  py::list buffers;
  if (!polled.page) return py::make_tuple(0, buffers, polled.finished);
  for (PageBuffer& buffer : polled.page->buffers) buffers.append(memory_of(buffer));
  for (Page::KeyColumn& key : polled.page->keys)
    for (const Memory& memory : {memory_of(key.validity), memory_of(key.cells), text_of(key.ids)})
      buffers.append(memory);
  return py::make_tuple(polled.page->rows, buffers, polled.finished);
}

uint64_t low_64_bits(py::handle number) { return PyLong_AsUnsignedLongLongMask(number.ptr()); }

Arguments::Value argument_value(py::handle value) {
  if (value.is_none()) return {};
  if (py::isinstance<py::int_>(value)) return low_64_bits(value);
  if (py::isinstance<py::float_>(value)) return value.cast<double>();
  if (py::isinstance<py::str>(value)) return value.cast<std::string>();
  if (py::isinstance<Edges>(value)) return uint64_t{true};
  Arguments::IdList ids;
  for (py::handle id : value) {
    std::optional<IdKey>& key = ids.emplace_back();
    if (py::isinstance<py::int_>(id))
      key = low_64_bits(id);
    else if (!id.is_none())
      key = id.cast<std::string>();
  }
  return ids;
}

Arguments arguments_from(const py::dict& given) {
  Arguments::Values values;
  for (const auto& [name, value] : given) values[name.cast<std::string>()] = argument_value(value);
  return Arguments(std::move(values));
}

EdgeList* lookup_in(const py::dict& given, const char* name) {
  return given.contains(name) && !given[name].is_none() ? &given[name].cast<Edges&>().list : nullptr;
}

}  // namespace
}  // namespace duckclique

PYBIND11_MODULE(DC_MODULE, module) {
  using namespace duckclique;
  const py::module_local local;  // the portable and AVX2 builds may both be loaded

  // DuckDB 1.x installs a translator for the whole process, which would report these as errors of its own.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const std::bad_alloc&) {
      PyErr_NoMemory();
    } catch (const std::logic_error& error) {
      py::set_error(PyExc_ValueError, error.what());
    } catch (const std::system_error& error) {
      py::set_error(PyExc_RuntimeError, error.what());
    }
  });
  static const py::handle refusal = py::register_local_exception<Refusal>(module, "Refusal");
  static const py::handle memory_refusal =
      py::register_local_exception<MemoryRefusal>(module, "MemoryRefusal", refusal);
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const MemoryRefusal& error) {
      py::set_error(memory_refusal, py::make_tuple(error.need, error.limit));
    } catch (const IdRefusal& error) {
      py::list ids;
      for (const std::string& id : error.named) ids.append(py::bytes(id));
      py::set_error(refusal, py::make_tuple(error.what(), ids));
    }
  });
  module.attr("text_window") = Ids::kTextWindow;
  module.def("has_avx2", has_avx2);
  bind_interrupts(module);
  bind_loans(module);

  py::class_<Limits>(module, "Limits", local)
      .def(py::init<int, double, size_t, bool>(), "threads"_a, "memory"_a, "page_rows"_a, "trace"_a = false);

  py::class_<Memory>(module, "Memory", local, py::buffer_protocol()).def_buffer([](const Memory& memory) {
    return py::buffer_info(static_cast<const uint8_t*>(memory.data ? memory.data : ""),
                           static_cast<py::ssize_t>(memory.size));
  });

  bind_edges(module);
  bind_native_feed(module);

  py::class_<JobHandle>(module, "Job", local)
      .def("poll", poll)
      .def("progress",
           [](const JobHandle& handle) {
             const Progress& progress = handle.job().control.progress;
             return py::make_tuple(progress.phase.load(), progress.fraction.load(), progress.cliques.load());
           })
      .def("timings", [](const JobHandle& handle) {
        const Progress& progress = handle.job().control.progress;
        return py::make_tuple(progress.parallel_seconds.load(), progress.longest_branch.load());
      });

  using InputPointer = std::shared_ptr<Input>;
  const auto require_built = [](const InputPointer& input) {
    if (!input->ids()) throw std::invalid_argument("the graph is not built");
  };
  py::class_<Input, InputPointer>(module, "Graph", local)
      .def(py::init())
      .def("build",
           [](InputPointer input, py::object given, bool mutual, Limits limits) {
             auto body = [=, &edges = given.cast<Edges&>()](Job& job) {
               input->build(job.control, edges.list, edges.shape, mutual);
             };
             return std::make_unique<JobHandle>(limits, body, given);
           })
      .def("start",
           [=](InputPointer input, const std::string& name, const py::dict& given, Limits limits) {
             require_built(input);
             const Lookups lookups{lookup_in(given, "containing_each"), lookup_in(given, "vertex_weights")};
             auto run = [input, lookups, body = body_of(name, arguments_from(given))](Job& job) {
               run_call(job, body, *input, lookups);
             };
             return std::make_unique<JobHandle>(limits, run, py::tuple(given.attr("values")()));
           })
      .def("id_texts", [=](const InputPointer& input) {
        require_built(input);
        return py::make_tuple(text_of(input->ids()), text_of(input->dst_ids()));
      });
}

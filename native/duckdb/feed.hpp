// The native feeding primitive: a scalar function that shows DuckDB's vectors to the core in place.
//
//   __duckclique_feed_native(execution, src, dst, ...)
//
// It takes the columns that the Arrow primitive takes, but runs on DuckDB's threads without Python. It adds
// the rows to the edge list of the `Inlet` with that number, and gives 0 for each. Anyone can call it, so it
// trusts neither the number nor the types of its arguments.
#pragma once

#include <exception>
#include <memory>
#include <optional>

#include "duckdb/c_api.hpp"
#include "graph/shape.hpp"

namespace duckclique::duckdb {

// How the primitive keeps in touch with the owner of an execution. It is called every 50 ms while rows
// arrive, when there is no such inlet, and with whatever adding the rows has thrown. No lock is held, so it
// may close the inlet. If it returns a text, the query fails with that.
using CheckIn = std::function<std::optional<std::string>(int64_t execution, std::exception_ptr failure)>;

// Adds this primitive, and that of decode.hpp, to every database that the host opens from now on. Returns
// false, and has changed nothing, if the host lacks a function. DuckDB refuses to open any database once two
// libraries have done this, so the caller must see to it that only one does.
bool install_feed(const FindSymbol& find, CheckIn check_in);

// While it exists, rows that are fed under its number go to `edges`. They must have that `shape`.
class Inlet {
 public:
  Inlet(int64_t execution, EdgeList& edges, Shape shape = {});
  Inlet(const Inlet&) = delete;
  ~Inlet() { close(); }

  // Waits for the rows that are being added, and lets no more in.
  void close();

 private:
  const int64_t execution_;
};

}  // namespace duckclique::duckdb

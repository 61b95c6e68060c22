// The core's side of each SQL function.
//
// A function has two steps. When it is called, it reads its arguments and returns its body. The body then
// runs in a job, once for each graph (call.hpp) and on many at a time. It calls kernels, and writes rows in
// the columns that duckclique/_catalog declares.
#pragma once

#include "functions/context.hpp"

namespace duckclique {

using Body = std::function<void(const Context&)>;
using Function = Body (*)(Arguments&);

// Throws std::invalid_argument for an unknown function, and for an argument that it lacks or does not read.
Body body_of(std::string_view function, Arguments arguments);

bool register_function(std::string_view name, Function function);

// Opens the definition of the function that SQL knows as `name`. Inside, `arguments` holds its arguments.
#define DC_FUNCTION(name)                                                      \
  static Body name##_function(Arguments&);                                     \
  const bool name##_is_registered = register_function(#name, name##_function); \
  static Body name##_function([[maybe_unused]] Arguments& arguments)

}  // namespace duckclique

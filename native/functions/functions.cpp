#include "functions/functions.hpp"

namespace duckclique {
namespace {

// Made on first use, since functions register themselves while static variables are being initialised.
std::map<std::string_view, Function>& functions_by_name() {
  static std::map<std::string_view, Function> functions;
  return functions;
}

}  // namespace

bool register_function(std::string_view name, Function function) {
  return functions_by_name().emplace(name, function).second;
}

Body body_of(std::string_view function, Arguments arguments) {
  const auto found = functions_by_name().find(function);
  if (found == functions_by_name().end())
    throw std::invalid_argument("the core has no function " + std::string(function));
  Body body = found->second(arguments);
  arguments.optional<bool>("containing_each");  // run_call deals with it, so a function need not know
  arguments.require_all_read();
  return body;
}

}  // namespace duckclique

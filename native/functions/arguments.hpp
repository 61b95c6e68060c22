// The arguments of one call, by the names that duckclique/_catalog declares. Their values arrive checked.
//
// The core has no list of its own: a function reads the arguments that it uses. One that is given but never
// read is an error, so a declaration and its use cannot drift apart unnoticed.
#pragma once

#include <map>
#include <set>
#include <stdexcept>

#include "graph/ids.hpp"

namespace duckclique {

class Arguments {
 public:
  using Null = std::monostate;
  using IdList = std::vector<std::optional<IdKey>>;  // an empty item is an id that no vertex can have
  // A whole number or a boolean is held as its low 64 bits. A lookup table is `true`; its rows come apart.
  using Value = std::variant<Null, uint64_t, double, std::string, IdList>;
  using Values = std::map<std::string, Value, std::less<>>;

  explicit Arguments(Values values) : values_(std::move(values)) {}

  // Nothing if the argument is NULL, or if this function does not declare it.
  template <class T>
  std::optional<T> optional(std::string_view name) {
    const auto found = values_.find(name);
    if (found == values_.end()) return std::nullopt;
    read_.insert(found->first);
    if (std::holds_alternative<Null>(found->second)) return std::nullopt;
    using Held = std::conditional_t<std::is_integral_v<T>, uint64_t, T>;
    if (const Held* value = std::get_if<Held>(&found->second)) return static_cast<T>(*value);
    throw fault(name, "has the wrong type");
  }

  template <class T>
  T get(std::string_view name) {
    if (std::optional<T> value = optional<T>(name)) return std::move(*value);
    throw fault(name, "is missing");
  }

  // The enumerator at the position of the argument's text in `texts`. Nothing for NULL and for 'auto'.
  template <class Enum>
  std::optional<Enum> choice(std::string_view name, std::span<const std::string_view> texts) {
    const std::string text = optional<std::string>(name).value_or("auto");
    if (text == "auto") return std::nullopt;
    const auto found = std::ranges::find(texts, text);
    if (found == texts.end()) throw fault(name, "cannot be '" + text + "'");
    return static_cast<Enum>(found - texts.begin());
  }

  void require_all_read() const {
    for (const auto& given : values_)
      if (!read_.contains(given.first))
        throw fault(given.first, "is declared, but its DC_FUNCTION does not read it");
  }

 private:
  static std::invalid_argument fault(std::string_view name, const std::string& what) {
    return std::invalid_argument("the argument " + std::string(name) + " " + what);
  }

  Values values_;
  std::set<std::string> read_;
};

}  // namespace duckclique

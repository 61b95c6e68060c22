// The few parts of DuckDB's stable C API that the native primitives use.
//
// Nothing is linked against DuckDB. The host, which is the DuckDB already loaded in this process, is asked
// for each function by name, so one build serves every release that has them, and a test can stand in for it.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace duckclique::duckdb {

using Handle = void*;  // any of the API's opaque pointers

// The values of `duckdb_type`.
enum class Type : int {
  TinyInt = 2,
  SmallInt = 3,
  Integer = 4,
  BigInt = 5,
  UTinyInt = 6,
  USmallInt = 7,
  UInteger = 8,
  UBigInt = 9,
  Double = 11,
  Timestamp = 12,
  Date = 13,
  HugeInt = 16,
  Varchar = 17,
  Blob = 18,
  TimestampS = 20,
  TimestampMs = 21,
  TimestampNs = 22,
  Uuid = 27,
  TimestampTz = 31,
  UHugeInt = 32,
  Any = 34,
};

// What DuckDB gives an extension as it loads it into a database.
struct ExtensionAccess {
  void (*set_error)(Handle info, const char* message);
  Handle* (*get_database)(Handle info);
};

// Layout 1 of `duckdb_extension_descriptor`. DuckDB fills it with zeros, and sets the first three fields.
struct ExtensionDescriptor {
  uint32_t layout;
  void *set_error, *internal;
  const char *name, *extension_version, *api_version;
  void* cpp_entry;
  bool (*c_entry)(Handle info, ExtensionAccess* access);
};

using ScalarFunction = void (*)(Handle info, Handle chunk, Handle result);

// Each is `duckdb_` and its name. Those that return int give 0 for success.
#define DC_DUCKDB_FUNCTIONS(F)                                                       \
  F(register_static_extension, int, int (*)(ExtensionDescriptor*))                   \
  F(connect, int, Handle, Handle*)                                                   \
  F(disconnect, void, Handle*)                                                       \
  F(create_logical_type, Handle, Type)                                               \
  F(create_list_type, Handle, Handle)                                                \
  F(create_struct_type, Handle, Handle*, const char**, uint64_t)                     \
  F(destroy_logical_type, void, Handle*)                                             \
  F(get_type_id, Type, Handle)                                                       \
  F(create_scalar_function, Handle)                                                  \
  F(destroy_scalar_function, void, Handle*)                                          \
  F(scalar_function_set_name, void, Handle, const char*)                             \
  F(scalar_function_add_parameter, void, Handle, Handle)                             \
  F(scalar_function_set_varargs, void, Handle, Handle)                               \
  F(scalar_function_set_return_type, void, Handle, Handle)                           \
  F(scalar_function_set_special_handling, void, Handle)                              \
  F(scalar_function_set_function, void, Handle, ScalarFunction)                      \
  F(scalar_function_set_error, void, Handle, const char*)                            \
  F(register_scalar_function, int, Handle, Handle)                                   \
  F(data_chunk_get_size, uint64_t, Handle)                                           \
  F(data_chunk_get_column_count, uint64_t, Handle)                                   \
  F(data_chunk_get_vector, Handle, Handle, uint64_t)                                 \
  F(vector_get_column_type, Handle, Handle)                                          \
  F(vector_get_data, void*, Handle)                                                  \
  F(vector_get_validity, uint64_t*, Handle)                                          \
  F(vector_assign_string_element_len, void, Handle, uint64_t, const char*, uint64_t) \
  F(struct_vector_get_child, Handle, Handle, uint64_t)                               \
  F(list_vector_get_child, Handle, Handle)                                           \
  F(list_vector_reserve, int, Handle, uint64_t)                                      \
  F(list_vector_set_size, int, Handle, uint64_t)

// Gives the address of the host's function of that name, or null.
using FindSymbol = std::function<void*(const std::string& name)>;

struct Api {
#define DC_DECLARE(name, Result, ...) Result (*name)(__VA_ARGS__) = nullptr;
  DC_DUCKDB_FUNCTIONS(DC_DECLARE)
#undef DC_DECLARE

  // Returns whether the host has every function.
  bool find_all(const FindSymbol& find) {
#define DC_FIND(name, ...) \
  if (!(name = reinterpret_cast<decltype(name)>(find("duckdb_" #name)))) return false;
    DC_DUCKDB_FUNCTIONS(DC_FIND)
#undef DC_FIND
    return true;
  }
};

// Set when the primitives are installed.
inline Api api;

constexpr const char* kMadeUpArguments =
    "duckclique: this function is internal. Call k_cliques or another public function";

// Among `count` rows of a flat vector, from `first` on.
inline bool has_null(Handle vector, uint64_t first, uint64_t count) {
  if (const uint64_t* is_valid = api.vector_get_validity(vector))
    for (uint64_t row = first; row < first + count; row++)
      if (!(is_valid[row / 64] >> row % 64 & 1)) return true;
  return false;
}

}  // namespace duckclique::duckdb

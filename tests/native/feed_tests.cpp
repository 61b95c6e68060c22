// The native feeding primitive, against a stand-in for DuckDB whose vectors are plain arrays.
#include <cstring>
#include <set>
#include <thread>

#include "check.hpp"
#include "duckdb/feed.hpp"
#include "graph/graph.hpp"
#include "stream/job.hpp"

namespace stand_in {

using namespace duckclique;
using namespace duckclique::duckdb;

// Its buffers are no longer than they must be, so that AddressSanitizer sees any read past them.
struct Vector {
  Type type;
  std::vector<char> cells;
  std::vector<uint64_t> validity;

  template <class T>
  Vector(Type type, const std::vector<T>& values, const std::set<size_t>& nulls = {})
      : type(type), cells(values.size() * sizeof(T)) {
    std::memcpy(cells.data(), values.data(), cells.size());
    if (!nulls.empty()) validity.assign((values.size() + 63) / 64, ~uint64_t{0});
    for (size_t row : nulls) validity[row / 64] &= ~(uint64_t{1} << row % 64);
  }
};

struct Chunk {
  size_t rows;
  std::vector<Vector> vectors;
};

// DuckDB's string_t.
struct Text {
  uint32_t length;
  char bytes[12] = {};

  explicit Text(const std::string& text) : length(text.size()) {
    const char* address = text.data();
    std::memcpy(bytes, address, length <= 12 ? length : 4);
    if (length > 12) std::memcpy(bytes + 4, &address, sizeof address);
  }
};

ExtensionDescriptor descriptor;
ScalarFunction primitive;
bool refuses_connections;

// Handles are allocated, so that LeakSanitizer sees one that is never destroyed.
Handle make(Type type = Type::Any) { return new Type(type); }
void destroy(Handle* handle) { delete static_cast<Type*>(std::exchange(*handle, nullptr)); }

void* find(const std::string& symbol) {
  Api api;
  api.register_static_extension = [](int (*describe)(ExtensionDescriptor*)) { return describe(&descriptor); };
  api.connect = [](Handle, Handle* connection) {
    return refuses_connections ? 1 : (*connection = make(), 0);
  };
  api.disconnect = api.destroy_logical_type = api.destroy_scalar_function = destroy;
  api.create_logical_type = make;
  api.create_list_type = [](Handle) { return make(); };
  api.create_struct_type = [](Handle*, const char**, uint64_t) { return make(); };
  api.get_type_id = [](Handle type) { return *static_cast<Type*>(type); };
  api.create_scalar_function = [] { return make(); };
  api.scalar_function_set_name = [](Handle, const char*) {};
  api.scalar_function_add_parameter = api.scalar_function_set_varargs =
      api.scalar_function_set_return_type = [](Handle, Handle) {};
  api.scalar_function_set_special_handling = [](Handle) {};
  // The feeding primitive is added last.
  api.scalar_function_set_function = [](Handle, ScalarFunction function) { primitive = function; };
  api.scalar_function_set_error = [](Handle info, const char* text) {
    *static_cast<std::string*>(info) = text;
  };
  api.register_scalar_function = [](Handle, Handle) { return 1; };  // which must not stop the database
  api.data_chunk_get_size = [](Handle chunk) -> uint64_t { return static_cast<Chunk*>(chunk)->rows; };
  api.data_chunk_get_column_count = [](Handle chunk) -> uint64_t {
    return static_cast<Chunk*>(chunk)->vectors.size();
  };
  api.data_chunk_get_vector = [](Handle chunk, uint64_t i) -> Handle {
    return &static_cast<Chunk*>(chunk)->vectors[i];
  };
  api.vector_get_column_type = [](Handle vector) { return make(static_cast<Vector*>(vector)->type); };
  api.vector_get_data = [](Handle vector) -> void* { return static_cast<Vector*>(vector)->cells.data(); };
  api.vector_get_validity = [](Handle vector) { return static_cast<Vector*>(vector)->validity.data(); };
  // Feeding calls none of these.
  api.vector_assign_string_element_len = [](Handle, uint64_t, const char*, uint64_t) {};
  api.struct_vector_get_child = [](Handle, uint64_t) -> Handle { return nullptr; };
  api.list_vector_get_child = [](Handle) -> Handle { return nullptr; };
  api.list_vector_reserve = api.list_vector_set_size = [](Handle, uint64_t) { return 1; };
#define DC_OFFER(name, ...) \
  if (symbol == "duckdb_" #name) return reinterpret_cast<void*>(api.name);
  DC_DUCKDB_FUNCTIONS(DC_OFFER)
  return nullptr;
}

std::optional<std::string> check_in(int64_t, std::exception_ptr failure) try {
  if (failure) std::rethrow_exception(failure);
  return std::nullopt;
} catch (const std::exception& error) {
  return std::string("reported: ") + error.what();
}

bool open_database() {
  static Handle database;
  ExtensionAccess access{nullptr, [](Handle) { return &database; }};
  return descriptor.c_entry(nullptr, &access);
}

void install() {
  CHECK(install_feed(find, check_in));
  CHECK(open_database());
}

// Returns the error, if any.
std::string call(size_t rows, std::vector<Vector> arguments) {
  Chunk chunk{rows, std::move(arguments)};
  Vector result(Type::TinyInt, std::vector<int8_t>(rows, 1));
  std::string error;
  primitive(&error, &chunk, &result);
  CHECK(!error.empty() || result.cells == std::vector<char>(rows, 0));
  return error;
}

Vector bigints(const std::vector<int64_t>& values) { return {Type::BigInt, values}; }
Vector execution(int64_t number, size_t rows) { return bigints(std::vector(rows, number)); }

Graph graph_of(EdgeList& edges) {
  Graph graph;
  Job build({}, [&](Job& job) { graph = build_graph(job.control, edges, false); });
  while (!build.poll(1).finished) continue;
  return graph;
}

// A triangle, a self-loop, and a row whose source is NULL and holds `junk`.
template <class T>
void check_triangle(Type type, T a, T b, T c, T junk) {
  EdgeList edges({});
  const Inlet inlet(7, edges);
  const Vector src(type, std::vector{a, b, c, a, junk}, {4}), dst(type, std::vector{b, c, a, a, b});
  CHECK(call(5, {execution(7, 5), src, dst}).empty());
  const Graph graph = graph_of(edges);
  CHECK(graph.size() == 3 && graph.edges() == 3);
  CHECK(graph.rows.input == 5 && graph.rows.with_null == 1 && graph.rows.self_loops == 1);
}

TEST(the_feed_never_stops_a_database_from_opening) {
  const auto lacking = [](const std::string& name) {
    return name == "duckdb_connect" ? nullptr : find(name);
  };
  descriptor = {};
  CHECK(!install_feed(lacking, check_in) && !descriptor.c_entry);
  install();
  refuses_connections = true;
  const bool opened = open_database();
  refuses_connections = false;
  CHECK(opened);
}

TEST(the_feed_reads_every_type_in_place) {
  install();
  for (Type type : {Type::TinyInt, Type::UTinyInt}) check_triangle<int8_t>(type, -128, 0, 127, 5);
  for (Type type : {Type::SmallInt, Type::USmallInt}) check_triangle<int16_t>(type, -1, 1, 257, 5);
  for (Type type : {Type::Integer, Type::UInteger, Type::Date}) check_triangle(type, -1, 1, 65537, 5);
  for (Type type : {Type::BigInt, Type::UBigInt, Type::Timestamp, Type::TimestampS, Type::TimestampMs,
                    Type::TimestampNs, Type::TimestampTz})
    check_triangle<int64_t>(type, -1, 0, int64_t{1} << 40, 5);
  for (Type type : {Type::HugeInt, Type::UHugeInt, Type::Uuid})
    check_triangle<WideKey>(type, {0, 1}, {1, 0}, {1, kSignBit}, {5, 5});
  const std::string inside = "twelve bytes", outside = "thirteen byte";
  Text dangling("");
  dangling.length = 99;
  for (Type type : {Type::Varchar, Type::Blob})
    check_triangle(type, Text(""), Text(inside), Text(outside), dangling);
}

TEST(the_feed_parts_the_rows_of_mixed_executions) {
  install();
  EdgeList first({}), second({});
  const Inlet one(1, first), two(2, second);
  const Vector src(Type::BigInt, std::vector<int64_t>{1, 1, 2, 3}, {2});
  CHECK(call(4, {bigints({1, 2, 2, 1}), src, bigints({2, 5, 6, 2})}).empty());
  const Graph a = graph_of(first), b = graph_of(second);
  CHECK(a.edges() == 2 && a.rows.with_null == 0 && b.edges() == 1 && b.rows.with_null == 1);
}

TEST(the_feed_refuses_made_up_arguments) {
  install();
  EdgeList edges({});
  const Inlet inlet(0, edges);
  const Vector id = bigints({1}), open = execution(0, 1), narrow(Type::Integer, std::vector{0});
  const Vector null(Type::BigInt, std::vector<int64_t>{0}, {0}), other(Type::Any, std::vector{'x'});
  const std::vector<std::vector<Vector>> calls = {{},
                                                  {open, id},
                                                  {open, id, id, id},
                                                  {open, id, id, id, id, id},
                                                  {narrow, id, id},
                                                  {null, id, id},
                                                  {execution(9, 1), id, id},
                                                  {open, id, other}};
  for (const auto& arguments : calls) CHECK(call(1, arguments).find("is internal") != std::string::npos);
  CHECK(edges.rows() == 0);
  CHECK(call(1, {open, id, Vector(Type::Varchar, std::vector{Text("a")})}).starts_with("reported: "));
  const Inlet labelled(1, edges, {.labelled = {0, 1}});
  CHECK(call(1, {execution(1, 1), id, id, id, id}).starts_with("reported: "));
}

TEST(the_feed_reports_a_refusal) {
  install();
  EdgeList edges({.memory = 1000});
  const Inlet inlet(1, edges);
  const Vector ones = execution(1, 2048);
  CHECK(call(2048, {ones, ones, ones}).starts_with("reported: a graph of"));
}

TEST(an_inlet_may_close_while_threads_feed_it) {
  install();
  auto edges = std::make_unique<EdgeList>(Limits{});
  Inlet inlet(1, *edges);
  std::atomic<uint64_t> accepted{0};
  std::vector<std::thread> threads;
  for (int i = 0; i < 3; i++)
    threads.emplace_back([&, ones = execution(1, 100)] {
      while (call(100, {ones, ones, ones}).empty()) accepted += 100;
    });
  while (accepted < 10000) std::this_thread::yield();
  inlet.close();
  const uint64_t added = std::exchange(edges, nullptr)->rows();
  for (std::thread& thread : threads) thread.join();
  CHECK(added == accepted);
}

}  // namespace stand_in

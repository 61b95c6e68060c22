#include "duckdb/feed.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <mutex>
#include <shared_mutex>

#include "duckdb/decode.hpp"

namespace duckclique::duckdb {
namespace {

constexpr const char* kName = "__duckclique_feed_native";
constexpr double kCheckInSeconds = 0.05;

// Where the rows of an open inlet go. Threads that add rows share the lock, and closing takes it alone.
struct Destination {
  Destination(EdgeList& edges, Shape shape) : edges(edges), shape(std::move(shape)) {}

  EdgeList& edges;
  const Shape shape;
  std::shared_mutex in_use;
  std::atomic<bool> is_closed{false};
  std::atomic<double> next_check_in{seconds_now() + kCheckInSeconds};
};

struct Shared {
  CheckIn check_in;
  std::mutex mutex;
  std::map<int64_t, std::shared_ptr<Destination>> destinations;
};

// Never destroyed, since DuckDB's threads may outlive this library's static variables.
Shared& shared = *new Shared;

std::shared_ptr<Destination> destination_of(int64_t execution) {
  std::lock_guard lock(shared.mutex);
  const auto found = shared.destinations.find(execution);
  return found == shared.destinations.end() ? nullptr : found->second;
}

Type type_of(Handle vector) {
  Handle logical_type = api.vector_get_column_type(vector);
  const Type type = api.get_type_id(logical_type);
  api.destroy_logical_type(&logical_type);
  return type;
}

IdFormat format_of(Type type) {
  // clang-format off
  switch (type) {
    case Type::TinyInt: return IdFormat::Int8;
    case Type::SmallInt: return IdFormat::Int16;
    case Type::Integer: case Type::Date: return IdFormat::Int32;
    case Type::BigInt: case Type::Timestamp: case Type::TimestampS: case Type::TimestampMs:
    case Type::TimestampNs: case Type::TimestampTz: return IdFormat::Int64;
    case Type::HugeInt: return IdFormat::Int128;
    case Type::UTinyInt: return IdFormat::UInt8;
    case Type::USmallInt: return IdFormat::UInt16;
    case Type::UInteger: return IdFormat::UInt32;
    case Type::UBigInt: return IdFormat::UInt64;
    case Type::UHugeInt: return IdFormat::UInt128;
    case Type::Uuid: return IdFormat::SignedUuid;
    case Type::Varchar: case Type::Blob: return IdFormat::PointerViews;
    case Type::Double: return IdFormat::Float64;
    default: throw std::invalid_argument(kMadeUpArguments);
  }
  // clang-format on
}

// The arguments of one call of the primitive, with their types checked. DuckDB has made every vector flat,
// and a flat vector's validity mask and values are laid out as Arrow's are.
class Chunk {
 public:
  explicit Chunk(Handle chunk) : rows(api.data_chunk_get_size(chunk)) {
    const size_t arguments = api.data_chunk_get_column_count(chunk);
    if (arguments == 0) throw std::invalid_argument(kMadeUpArguments);
    const Handle first = api.data_chunk_get_vector(chunk, 0);
    if (type_of(first) != Type::BigInt || has_null(first, 0, rows))
      throw std::invalid_argument(kMadeUpArguments);
    executions = static_cast<const int64_t*>(api.vector_get_data(first));

    buffers_.resize(arguments - 1);
    for (size_t i = 0; i + 1 < arguments; i++) {
      const Handle vector = api.data_chunk_get_vector(chunk, i + 1);
      buffers_[i] = {api.vector_get_validity(vector), api.vector_get_data(vector)};
      columns.push_back({format_of(type_of(vector)), buffers_[i].data(), 0, buffers_[i][0] != nullptr});
    }
  }
  Chunk(const Chunk&) = delete;

  const size_t rows;
  const int64_t* executions;
  std::vector<IdColumn> columns;

 private:
  std::vector<std::array<const void*, 2>> buffers_;
};

// Returns false if the inlet has closed.
bool add_if_open(Destination& destination, size_t rows, std::span<const IdColumn> columns) {
  std::shared_lock lock(destination.in_use);
  if (destination.is_closed) return false;
  std::vector<KeyColumn> keys;
  destination.edges.add(destination.shape.batch(rows, columns, keys));
  return true;
}

// Throws the error that the query should fail with.
void deliver(int64_t execution, size_t rows, std::span<const IdColumn> columns) {
  const std::shared_ptr<Destination> destination = destination_of(execution);
  if (destination && columns.size() != destination->shape.width())
    throw std::invalid_argument(kMadeUpArguments);
  bool was_added = false;
  std::exception_ptr failure;
  try {
    was_added = destination && add_if_open(*destination, rows, columns);
  } catch (...) {
    failure = std::current_exception();
  }
  if (was_added) {
    const double now = seconds_now();
    if (now < destination->next_check_in) return;
    destination->next_check_in = now + kCheckInSeconds;
  }
  const std::optional<std::string> error = shared.check_in(execution, failure);
  if (error || !was_added) throw std::runtime_error(error.value_or(kMadeUpArguments));
}

void feed(Handle info, Handle arguments, Handle result) try {
  Chunk chunk(arguments);
  // DuckDB 2.0 opens an execution for each outer row of a volatile subquery, and may mix their rows.
  for (size_t begin = 0, end = 0; begin < chunk.rows; begin = end) {
    while (end < chunk.rows && chunk.executions[end] == chunk.executions[begin]) end++;
    deliver(chunk.executions[begin], end - begin, chunk.columns);
    for (IdColumn& column : chunk.columns) column.offset = end;
  }
  std::fill_n(static_cast<int8_t*>(api.vector_get_data(result)), chunk.rows, 0);
} catch (const std::exception& error) {
  api.scalar_function_set_error(info, error.what());
}

void add_primitive(Handle connection) {
  Handle function = api.create_scalar_function();
  Handle any = api.create_logical_type(Type::Any), tiny_int = api.create_logical_type(Type::TinyInt);
  api.scalar_function_set_name(function, kName);
  api.scalar_function_set_varargs(function, any);
  api.scalar_function_set_return_type(function, tiny_int);
  api.scalar_function_set_special_handling(function);  // rows with a NULL are counted too
  api.scalar_function_set_function(function, feed);
  api.register_scalar_function(connection, function);
  api.destroy_logical_type(&any);
  api.destroy_logical_type(&tiny_int);
  api.destroy_scalar_function(&function);
}

// Runs as each database opens, whoever opens it. To report a failure would keep it from opening, so none is
// reported: a database that lacks the primitive is fed through Arrow.
bool load(Handle info, ExtensionAccess* access) {
  Handle connection = nullptr;
  if (Handle* database = access->get_database(info); database && api.connect(*database, &connection) == 0) {
    add_decode_primitive(connection);
    add_primitive(connection);
    api.disconnect(&connection);
  }
  return true;
}

int describe(ExtensionDescriptor* descriptor) {
  descriptor->layout = 1;
  descriptor->name = "duckclique_feed";
  descriptor->extension_version = "1";
  descriptor->api_version = "v1.2.0";
  descriptor->c_entry = load;
  return 0;
}

}  // namespace

bool install_feed(const FindSymbol& find, CheckIn check_in) {
  Api found;
  if (!found.find_all(find)) return false;
  api = found;
  shared.check_in = std::move(check_in);
  return api.register_static_extension(describe) == 0;
}

Inlet::Inlet(int64_t execution, EdgeList& edges, Shape shape) : execution_(execution) {
  std::lock_guard lock(shared.mutex);
  shared.destinations[execution] = std::make_shared<Destination>(edges, std::move(shape));
}

void Inlet::close() {
  const std::shared_ptr<Destination> destination = destination_of(execution_);
  if (!destination) return;
  destination->is_closed = true;
  std::scoped_lock locks(destination->in_use, shared.mutex);
  shared.destinations.erase(execution_);
}

}  // namespace duckclique::duckdb

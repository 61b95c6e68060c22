#include "duckdb/decode.hpp"

#include <span>
#include <stdexcept>
#include <vector>

namespace duckclique::duckdb {
namespace {

// `duckdb_list_entry`: where one list lies in the vector of elements.
struct ListEntry {
  uint64_t offset, length;
};

// `duckdb_string_t`. A short text lies in the cell, and a longer one is pointed to.
struct TextCell {
  static constexpr uint32_t kMostInline = 12;

  uint32_t length;
  char prefix[4];
  const char* address;
};

template <class Cell>
Cell* cells_in(Handle vector) {
  return static_cast<Cell*>(api.vector_get_data(vector));
}

// Refuses a NULL, since its cell may hold anything.
template <class Cell>
std::span<const Cell> elements(Handle vector, ListEntry list) {
  if (has_null(vector, list.offset, list.length)) throw std::invalid_argument(kMadeUpArguments);
  return {cells_in<Cell>(vector) + list.offset, list.length};
}

// Returns the vector of elements, with room for that many.
Handle resize_lists(Handle lists, uint64_t size) {
  if (api.list_vector_reserve(lists, size) || api.list_vector_set_size(lists, size)) throw std::bad_alloc();
  return api.list_vector_get_child(lists);
}

// The result may outlive the argument, so it gets its own copy of each long text. DuckDB makes that only by
// assigning to a cell, so `spare` is one that is still to be written.
std::vector<TextCell> copied_into(Handle vector, uint64_t spare, std::span<const TextCell> texts) {
  std::vector<TextCell> copies(texts.begin(), texts.end());
  const TextCell* assigned = cells_in<TextCell>(vector) + spare;
  for (TextCell& text : copies) {
    if (text.length <= TextCell::kMostInline) continue;
    api.vector_assign_string_element_len(vector, spare, text.address, text.length);
    text = *assigned;
  }
  if (has_null(vector, spare, 1)) throw std::invalid_argument("duckclique: an id is not valid UTF-8");
  return copies;
}

}  // namespace

void decode(Handle info, Handle arguments, Handle result) try {
  const ListEntry all_rows{0, api.data_chunk_get_size(arguments)};
  const Handle argument = api.data_chunk_get_vector(arguments, 0);
  if (has_null(argument, 0, all_rows.length)) throw std::invalid_argument(kMadeUpArguments);
  const Handle pages = api.struct_vector_get_child(argument, 0), columns = api.list_vector_get_child(pages),
               indices = api.list_vector_get_child(columns);
  const Handle dictionaries = api.struct_vector_get_child(argument, 1),
               texts = api.list_vector_get_child(dictionaries);
  const auto page_of = elements<ListEntry>(pages, all_rows),
             dictionary_of = elements<ListEntry>(dictionaries, all_rows);

  uint64_t all_columns = 0, all_cells = 0;
  for (ListEntry page : page_of)
    for (ListEntry column : elements<ListEntry>(columns, page)) all_columns++, all_cells += column.length;
  const Handle result_columns = resize_lists(result, all_columns),
               result_texts = resize_lists(result_columns, all_cells);

  uint64_t next_column = 0, next_cell = 0;
  for (size_t row = 0; row < page_of.size(); row++) {
    std::vector<TextCell> dictionary;
    if (next_cell < all_cells)
      dictionary = copied_into(result_texts, next_cell, elements<TextCell>(texts, dictionary_of[row]));
    cells_in<ListEntry>(result)[row] = {next_column, page_of[row].length};
    for (ListEntry column : elements<ListEntry>(columns, page_of[row])) {
      cells_in<ListEntry>(result_columns)[next_column++] = {next_cell, column.length};
      TextCell* out = cells_in<TextCell>(result_texts) + next_cell;
      const std::span<const TextCell> text_of = dictionary;  // in registers, whatever the stores may alias
      for (uint32_t index : elements<uint32_t>(indices, column)) {
        if (index >= text_of.size()) throw std::invalid_argument(kMadeUpArguments);
        *out++ = text_of[index];
      }
      next_cell += column.length;
    }
  }
} catch (const std::exception& error) {
  api.scalar_function_set_error(info, error.what());
}

void add_decode_primitive(Handle connection) {
  std::vector<Handle> types;
  const auto made = [&](Handle type) { return types.emplace_back(type); };
  const auto list_of = [&](Handle type) { return made(api.create_list_type(type)); };
  const Handle integer = made(api.create_logical_type(Type::Integer)),
               text = made(api.create_logical_type(Type::Varchar));
  Handle fields[] = {list_of(list_of(integer)), list_of(text)};
  const char* names[] = {"indices", "texts"};

  Handle function = api.create_scalar_function();
  api.scalar_function_set_name(function, "__duckclique_decode_native");
  api.scalar_function_add_parameter(function, made(api.create_struct_type(fields, names, 2)));
  api.scalar_function_set_return_type(function, list_of(list_of(text)));
  api.scalar_function_set_function(function, decode);
  api.register_scalar_function(connection, function);
  api.destroy_scalar_function(&function);
  for (Handle& type : types) api.destroy_logical_type(&type);
}

}  // namespace duckclique::duckdb

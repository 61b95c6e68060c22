// The native decoding primitive, against a stand-in for DuckDB's nested vectors.
#include <array>
#include <string_view>
#include <utility>

#include "check.hpp"
#include "duckdb/decode.hpp"

namespace nested_stand_in {

using namespace duckclique::duckdb;

// A list's cell is an offset and a length. A text's is a length, and then the text or its address.
using Cell = std::array<uint64_t, 2>;

// Its buffers are no longer than they must be, so that AddressSanitizer sees any access past them.
struct Vector {
  std::vector<Cell> cells = {};
  std::vector<uint32_t> integers = {};
  std::vector<Vector> children = {};
  std::vector<uint64_t> validity = {};
  std::vector<std::vector<char>> long_texts = {};

  void assign(size_t row, std::string_view text) {
    cells.at(row) = {text.size(), 0};
    if (text.size() > 12)
      cells[row][1] = reinterpret_cast<uintptr_t>(long_texts.emplace_back(text.begin(), text.end()).data());
    else
      text.copy(reinterpret_cast<char*>(&cells[row]) + 4, text.size());
  }
  std::string text(size_t row) const {
    const uint32_t length = static_cast<uint32_t>(cells.at(row)[0]);
    const char* inlined = reinterpret_cast<const char*>(&cells[row]) + 4;
    return {length > 12 ? reinterpret_cast<const char*>(cells[row][1]) : inlined, length};
  }
};

Vector& at(Handle vector) { return *static_cast<Vector*>(vector); }

const std::string kLong = "too long to lie in its cell";

// Two rows: the lists [1, 0] and [] over two texts, and then [0] over the long one alone.
Vector two_pages() {
  Vector texts{.cells = std::vector<Cell>(2)};
  texts.assign(0, "short"), texts.assign(1, kLong);
  Vector columns{.cells = {{0, 2}, {2, 0}, {2, 1}}, .children = {Vector{.integers = {1, 0, 0}}}};
  Vector page{.children = {Vector{.cells = {{0, 2}, {2, 1}}, .children = {columns}},
                           Vector{.cells = {{0, 2}, {1, 1}}}}};
  page.children[1].children.push_back(std::move(texts));
  return page;
}

// Returns the error, if any. The argument is gone before the result is read.
std::string run(Vector argument, Vector& result) {
  const Api before = std::exchange(api, {});
  api.data_chunk_get_size = [](Handle) -> uint64_t { return 2; };
  api.data_chunk_get_vector = [](Handle chunk, uint64_t) { return chunk; };
  api.struct_vector_get_child = [](Handle vector, uint64_t i) -> Handle { return &at(vector).children[i]; };
  api.list_vector_get_child = [](Handle vector) -> Handle { return &at(vector).children[0]; };
  api.list_vector_set_size = [](Handle, uint64_t) { return 0; };
  api.list_vector_reserve = [](Handle vector, uint64_t size) {
    return at(vector).children.emplace_back().cells.resize(size), 0;
  };
  api.vector_get_data = [](Handle vector) -> void* {
    if (at(vector).integers.empty()) return at(vector).cells.data();
    return at(vector).integers.data();
  };
  api.vector_get_validity = [](Handle vector) { return at(vector).validity.data(); };
  api.vector_assign_string_element_len = [](Handle vector, uint64_t row, const char* text, uint64_t length) {
    at(vector).assign(row, {text, length});
  };
  api.scalar_function_set_error = [](Handle info, const char* text) {
    *static_cast<std::string*>(info) = text;
  };
  std::string error;
  result = {.cells = std::vector<Cell>(2)};
  decode(&error, &argument, &result);
  api = before;
  return error;
}

TEST(decoded_texts_outlive_their_page) {
  Vector result;
  CHECK(run(two_pages(), result).empty());
  const Vector &columns = result.children[0], &texts = columns.children[0];
  CHECK((result.cells == std::vector<Cell>{{0, 2}, {2, 1}}));
  CHECK((columns.cells == std::vector<Cell>{{0, 2}, {2, 0}, {2, 1}}));
  CHECK(texts.text(0) == kLong && texts.text(1) == "short" && texts.text(2) == kLong);
}

TEST(a_page_with_a_null_or_a_stray_index_is_refused) {
  for (int fault = 0; fault < 7; fault++) {
    Vector page = two_pages(), result;
    Vector &columns = page.children[0].children[0], &indices = columns.children[0];
    Vector* nullable[] = {&page,    &page.children[0], &columns,
                          &indices, &page.children[1], &page.children[1].children[0]};
    if (fault < std::ssize(nullable))
      nullable[fault]->validity = {~uint64_t{2}};
    else
      indices.integers[2] = 1;
    CHECK(run(std::move(page), result) == kMadeUpArguments);
  }
}

}  // namespace nested_stand_in

// Builds a PlainGraph in the core, calls functions on it, and reads their pages back as rows.
#pragma once

#include "functions/call.hpp"
#include "plain_graph.hpp"

namespace duckclique::testing {

using Row = std::vector<double>;  // a list is spread over several cells
using Rows = std::multiset<Row>;

inline Arguments::Value whole(int64_t number) { return static_cast<uint64_t>(number); }

class Fixture : public PlainGraph {
 public:
  // Vertex v has the id v * spacing, as an integer or as padded text. Some edges are given twice.
  Fixture(int size, const Joined& joined, int64_t spacing = 1, bool as_text = false)
      : PlainGraph(size, joined), spacing_(spacing) {
    std::vector<int64_t> ends[2];
    for (int u = 0; u < size; u++)
      for (int v : neighbors[u])
        if (u < v || (u + v) % 5 == 4) ends[0].push_back(u * spacing), ends[1].push_back(v * spacing);
    input_rows = ends[0].size();
    std::string text[2];
    std::vector<int64_t> offsets{0};
    for (size_t row = 0; row < input_rows; row++) {
      for (int end : {0, 1}) text[end] += std::to_string(1'000'000'000'000'000 + ends[end][row]);
      offsets.push_back(text[0].size());
    }
    const void* src[] = {nullptr, as_text ? offsets.data() : ends[0].data(), text[0].data()};
    const void* dst[] = {nullptr, as_text ? offsets.data() : ends[1].data(), text[1].data()};
    const IdFormat format = as_text ? IdFormat::LargeBytes : IdFormat::Int64;
    EdgeList edges(kLimits);
    edges.add({input_rows, {format, src}, {format, dst}, {}, {}});
    pages_of([&](Job& job) { input_.build(job.control, edges, {}, false); });
  }

  size_t input_rows;

  std::vector<Page> pages(std::string_view function, Arguments::Values arguments) {
    const Body body = body_of(function, Arguments(std::move(arguments)));
    return pages_of([&](Job& job) { run_call(job, body, input_); });
  }

  // `columns` has a letter for each: Vertex, List of vertices, Integer, Real, Count, or Text (which is left
  // out).
  Rows rows(std::string_view function, std::string_view columns, Arguments::Values arguments = {}) {
    Rows rows;
    for (const Page& page : pages(function, std::move(arguments)))
      for (size_t i = 0; i < page.rows; i++) rows.insert(read_row(page, i, columns));
    return rows;
  }

  // The rows of the wide layout.
  Rows listed(std::string_view function, Arguments::Values arguments) {
    arguments["layout"] = "wide";
    Rows rows;
    for (const Page& page : pages(function, std::move(arguments))) {
      const size_t k = page.rows, size = page.buffers[1].size() / sizeof(int64_t) / k;
      for (size_t i = 0; i < size; i++) {
        Row row;
        for (size_t j = 0; j < k; j++) row.push_back(vertex(page.buffers[1], j * size + i));
        rows.insert(row);
      }
    }
    return rows;
  }

 private:
  static constexpr Limits kLimits{4, 1e9, 100};

  template <class T>
  static T cell(const PageBuffer& buffer, size_t i) {
    return reinterpret_cast<const T*>(buffer.data())[i];
  }
  double vertex(const PageBuffer& buffer, size_t i) const { return cell<int64_t>(buffer, i) / spacing_; }

  Row read_row(const Page& page, size_t i, std::string_view columns) const {
    Row row;
    const PageBuffer* buffer = page.buffers.data();
    for (char column : columns) {
      const PageBuffer& first = *buffer++;
      if (column == 'V') row.push_back(vertex(first, i));
      if (column == 'I') row.push_back(cell<int64_t>(first, i));
      if (column == 'R') row.push_back(cell<double>(first, i));
      if (column != 'L' && column != 'C' && column != 'T') continue;
      const PageBuffer& values = *buffer++;
      const int32_t begin = cell<int32_t>(first, i), end = cell<int32_t>(first, i + 1);
      if (column == 'C')
        row.push_back(
            std::stod(std::string(reinterpret_cast<const char*>(values.data()) + begin, end - begin)));
      for (int32_t at = begin; column == 'L' && at < end; at++) row.push_back(vertex(values, at));
    }
    return row;
  }

  static std::vector<Page> pages_of(std::function<void(Job&)> body) {
    std::vector<Page> pages;
    Job job(kLimits, std::move(body));
    for (Job::Polled polled; !polled.finished;)
      if ((polled = job.poll(1)).page) pages.push_back(std::move(*polled.page));
    return pages;
  }

  int64_t spacing_;
  Input input_;
};

// A row of `vertices`, with cells after them and before them.
inline Row row_of(const Vertices& vertices, const Row& after = {}, Row before = {}) {
  before.insert(before.end(), vertices.begin(), vertices.end());
  before.insert(before.end(), after.begin(), after.end());
  return before;
}

inline Row numbers(auto... cells) { return {static_cast<double>(cells)...}; }

}  // namespace duckclique::testing

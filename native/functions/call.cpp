#include "functions/call.hpp"

#include "functions/lookups.hpp"
#include "graph/ego_graph.hpp"
#include "graph/group_graph.hpp"
#include "support/parts.hpp"

namespace duckclique {
namespace {

class Call {
 public:
  Call(Job& job, const Body& body, Input& input, const Lookups& lookups)
      : job_(job), body_(body), input_(input), workers_(job.control) {
    Control& control = job.control;
    const bool per_group = input.rows.has_value();
    if (per_group) {
      control.hold_memory(input.rows->bytes(), "the rows of the graph");
      for (const GroupedRows::GroupColumn& column : input.rows->columns) key_ids_.push_back(column.ids);
    }
    if (lookups.containing_each)
      key_ids_.push_back(anchors_.emplace(control, *lookups.containing_each, *input.ids(), per_group).ids);
    if (lookups.vertex_weights) weights_.emplace(control, *lookups.vertex_weights, *input.ids(), per_group);
  }

  void run() {
    if (!input_.rows) return search_graph(job_.control, 0, input_.whole, 0);
    const GroupedRows& rows = *input_.rows;
    job_.control.begin_phase("searching the groups");
    search_parts(
        rows.groups(), [&](size_t group) { return rows.start[group + 1] - rows.start[group]; },
        [&](Control& control, int thread, size_t group) {
          std::optional<GroupBuilder>& builder = workers_.get(thread).groups;
          if (!builder) builder.emplace(rows, input_.mutual);
          PreparedGraph prepared(builder->build(control, group));
          search_graph(control, thread, prepared, group);
        });
  }

 private:
  struct Worker {
    std::optional<GroupBuilder> groups;
    EgoBuilder egos;
    Shelf shelf;
    std::vector<Vertex> key;
  };

  // One run of the body.
  struct Part {
    size_t group;
    uint64_t number, count;
    std::span<const double> vertex_weights;
    std::optional<Anchors::Anchor> anchor = std::nullopt;
  };

  void search_parts(size_t count, decltype(Parts::edges) edges, decltype(Parts::run) search) {
    const auto push_drafts = [&](int thread) { workers_.get(thread).shelf.push_all(); };
    const auto run = [&](Control& control, int thread, size_t part) {
      search(control, thread, part);
      if (job_.is_awaited()) push_drafts(thread);
    };
    run_parts(job_.control, {count, std::move(edges), run, push_drafts});
  }

  void search_graph(Control& control, int thread, PreparedGraph& prepared, size_t group) {
    const Graph& graph = prepared.graph;
    control.hold_memory(graph.bytes(), "the graph");
    const Buffer<double> weights = weights_ ? weights_->in(graph) : Buffer<double>();
    if (!anchors_)
      return run_body(control, thread, prepared,
                      {group, group, input_.rows ? input_.rows->groups() : 1, weights});

    // A group has at most two anchors for each row, which keeps the numbers of different groups apart.
    const std::vector<Anchors::Anchor> anchors = anchors_->in(graph);
    const uint64_t first = input_.rows ? 2 * input_.rows->start[group] : 0;
    const uint64_t count = input_.rows ? 2 * input_.rows->src.size() : anchors.size();
    const auto search = [&](Control& own, int own_thread, size_t i) {
      search_around(own, own_thread, graph, {group, first + i, count, weights, anchors[i]});
    };
    if (&control != &job_.control) {  // the other threads have groups of their own
      for (size_t i = 0; i < anchors.size(); i++) search(control, thread, i);
      return;
    }
    control.begin_phase("searching around each id");
    control.hold_memory(4.0 * control.threads() * graph.size(), "the search around each id");
    const auto edges = [&](size_t i) {
      return anchors[i].vertex == kNoVertex ? 0 : most_edges_around(graph.neighbors, anchors[i].vertex);
    };
    search_parts(anchors.size(), edges, search);
  }

  // An anchor that is no vertex gets an empty graph, and so whatever the function says of none.
  void search_around(Control& control, int thread, const Graph& graph, Part part) {
    const HeldMemory held(control);
    Vertex& center = part.anchor->vertex;
    PreparedGraph prepared;
    Graph& ego = prepared.graph;
    if (center == kNoVertex)
      ego.ids = std::make_shared<Ids>(*graph.ids, Buffer<Vertex>());
    else
      ego = workers_.get(thread).egos.build(control, graph, center);
    control.hold_memory(ego.bytes(), "the neighbours of an id");

    std::vector<double> weights;
    for (Vertex v = 0, in_graph = center; v < ego.size(); v++) {
      if (ego.ids->position(v) == in_graph) center = v;
      if (weights_) weights.push_back(part.vertex_weights[ego.ids->position(v)]);
    }
    part.vertex_weights = weights;
    run_body(control, thread, prepared, part);
  }

  void run_body(Control& control, int thread, PreparedGraph& prepared, const Part& part) {
    Worker& worker = workers_.get(thread);
    worker.key.clear();
    if (input_.rows)
      for (const GroupedRows::GroupColumn& column : input_.rows->columns)
        worker.key.push_back(column.of_group[part.group]);
    if (part.anchor) worker.key.push_back(part.anchor->id);

    const Graph& graph = prepared.graph;
    Context context({job_, control, *graph.ids, graph.dst_ids ? *graph.dst_ids : *graph.ids, key_ids_,
                     worker.key, part.number, part.count, key_ids_.empty() ? nullptr : &worker.shelf},
                    prepared);
    if (part.anchor) context.anchor = part.anchor->vertex;
    context.vertex_weights = part.vertex_weights;
    body_(context);
  }

  Job& job_;
  const Body& body_;
  Input& input_;
  std::optional<Anchors> anchors_;
  std::optional<VertexWeights> weights_;
  std::vector<std::shared_ptr<const Ids>> key_ids_;
  PerThread<Worker> workers_;
};

}  // namespace

void Input::build(Control& control, EdgeList& edges, const Shape& shape, bool only_mutual) {
  mutual = only_mutual;
  if (shape.is_plain())
    whole.graph = build_graph(control, edges, mutual);
  else
    rows = group_rows(control, edges);
}

void run_call(Job& job, const Body& body, Input& input, const Lookups& lookups) {
  Call(job, body, input, lookups).run();
}

}  // namespace duckclique

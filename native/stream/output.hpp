// Where the rows of one graph go, and the pages that are being written.
//
// A call may search many graphs, its parts: one for each group, or for each anchor. A part's rows start with
// its key, which is added here, so no function knows of it. Each page costs its reader a call, so a part does
// not end its last page. That draft goes back on a shelf, and the next part writes on.
#pragma once

#include "graph/ids.hpp"
#include "stream/job.hpp"

namespace duckclique {

class Shelf;

struct Output {
  Job& job;
  Control& control;  // that the part runs under
  const Ids &ids, &dst_ids;

  // The rest is for a call with several parts.
  std::span<const std::shared_ptr<const Ids>> key_ids = {};  // by key column
  std::span<const Vertex> key = {};                          // positions in those, or kNoVertex for NULL
  uint64_t part = 0, parts = 1;                              // no two parts have the same number
  Shelf* shelf = nullptr;
};

// How large a page may grow.
struct PageSize {
  PageSize(const Output& output, size_t columns);

  size_t cells, rows;
};

// A page that is being written. Each layout of pages derives its own, and a call uses only one.
class Draft {
 public:
  explicit Draft(const Output& output) : job(output.job), key_ids_(output.key_ids) {}
  virtual ~Draft() = default;

  Job& job;
  size_t rows = 0;

  // Gives the output's key to the rows that have none yet.
  void end_run(const Output& output);
  // Hands the page to the readers, if it has rows, and starts another. Its last run must have ended.
  void push();

 private:
  friend class Shelf;
  virtual Page take_page() = 0;
  void append_key_column(Page& page, size_t column) const;

  const std::span<const std::shared_ptr<const Ids>> key_ids_;
  std::vector<size_t> run_ends_;
  std::vector<Vertex> run_keys_;
  bool is_lent_ = true;
};

// The drafts that the parts of one thread share. There are several if other threads have helped it.
class Shelf {
 public:
  // Null if all are lent.
  Draft* lend();
  // The draft starts out lent.
  Draft* add(std::unique_ptr<Draft> draft);
  void give_back(Draft& draft) noexcept;
  // None may be lent.
  void push_all();

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<Draft>> drafts_;
};

// A writer's hold on a draft: one from the output's shelf, or without a shelf, one of its own.
template <class Layout>
class HeldDraft {
 public:
  HeldDraft(const Output& output, const auto& columns) : output_(output) {
    if (output.shelf) draft_ = output.shelf->lend();
    if (draft_) return;
    own_ = std::make_unique<Layout>(output, columns);
    draft_ = output.shelf ? output.shelf->add(std::move(own_)) : own_.get();
  }
  HeldDraft(const HeldDraft&) = delete;
  ~HeldDraft() {
    if (!own_) output_.shelf->give_back(*draft_);
  }

  Layout* operator->() const { return static_cast<Layout*>(draft_); }

  void push() {
    draft_->end_run(output_);
    draft_->push();
  }
  // Pushes, unless later parts can write on and no reader is waiting.
  void flush() {
    draft_->end_run(output_);
    if (own_ || output_.job.is_awaited()) draft_->push();
  }

 private:
  const Output& output_;
  std::unique_ptr<Draft> own_;
  Draft* draft_ = nullptr;
};

}  // namespace duckclique

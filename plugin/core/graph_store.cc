#include <fmt/core.h>

#include <cmath>
#include <limits>

#include "algorithms/learn.h"
#include "plugin/core/resources.h"
#include "plugin/core/store_handle.h"
#include "plugin/cpp/wording.h"
#include "storage/base/text.h"
#include "storage/db/unsynced_files.h"
#include "storage/ingest/ingest.h"

namespace tvgraph {
namespace {

class RewordingMonitor : public Monitor {
 public:
  explicit RewordingMonitor(Monitor* monitor) : monitor_(monitor != nullptr ? *monitor : silent_) {}

  void progress(const Progress& progress) override { monitor_.progress(progress); }
  void note(std::string_view message) override { monitor_.note(without_flags(message)); }
  void warn(std::string_view message) override { monitor_.warn(without_flags(message)); }
  bool cancelled() override { return monitor_.cancelled(); }

 private:
  Monitor silent_;
  Monitor& monitor_;
};

class WrittenEdges final : public EdgeSource, EdgeWriter {
 public:
  explicit WrittenEdges(const Edges& edges) : edges_(edges) {}

  std::string name() const override { return "edges"; }
  void read(const Context& context, const EdgeSink& sink) override {
    context_ = &context;
    sink_ = &sink;
    edges_(*this);
    flush();
  }

 private:
  void add_edge(std::string_view source, std::string_view target, double weight) override {
    check(source);
    check(target);
    if (const char* fault = weight_fault(weight)) {
      throw InputError(
          fmt::format("the edge from {} to {}: weight {} {}", quote(source), quote(target), weight, fault));
    }
    batch_.add_edge(source, target, weight);
    ++count_;
    if (batch_.full()) flush();
  }

  void add_node(std::string_view id) override {
    check(id);
    batch_.add_node(id);
    if (batch_.full()) flush();
  }

  void check(std::string_view id) const {
    if (const char* fault = id_fault(id))
      throw InputError(fmt::format("after {}: node id {} {}", counted(count_, "edge"), quote(id), fault));
  }

  void flush() {
    // A batch that failed may be half taken, so a caller who catches the error must not be able to go on.
    if (failure_) std::rethrow_exception(failure_);
    try {
      (*sink_)(batch_);
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
    batch_.clear();
    context_->progress({"reading", "edges", count_});
  }

  const Edges& edges_;
  const Context* context_ = nullptr;
  const EdgeSink* sink_ = nullptr;
  EdgeBatch batch_;
  std::uint64_t count_ = 0;
  std::exception_ptr failure_;
};

class WrittenLabels final : public LabelSource, LabelWriter {
 public:
  explicit WrittenLabels(const Labels& labels) : labels_(labels) {}

  std::string name() const override { return "labels"; }
  void read(const Context& context, const LabelSink& sink) override {
    context_ = &context;
    sink_ = &sink;
    labels_(*this);
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  void add_label(std::string_view node, std::string_view label) override {
    constexpr std::uint64_t kPollEvery = 4096;
    try {
      if (count_++ % kPollEvery == 0) context_->throw_if_cancelled();
      (*sink_)({node, label, count_});
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
  }

  void add_value(std::string_view node, double value) override {
    add_label(node, std::isnan(value) ? "" : fmt::format("{}", value));
  }

  const Labels& labels_;
  const Context* context_ = nullptr;
  const LabelSink* sink_ = nullptr;
  std::uint64_t count_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

const char* version() { return TVGRAPH_VERSION; }

const std::string& StoreHandle::existing_path() const {
  if (path.empty()) throw StoreError("the temporary store holds no graph; ingest one first");
  return path;
}

IngestSummary StoreHandle::ingest(EdgeSource& edges, const IngestOptions& options) {
  if (temporary && !directory) {
    directory = std::make_shared<TemporaryDirectory>(resources.temp_dir);
    path = directory->store_path();
  }
  RewordingMonitor heard(monitor);
  const Context context(limits_for(resources, path), &heard);
  Store store(path, Access::kCreate, {.files = temporary ? unsynced_files() : nullptr});
  return tvgraph::ingest(store, edges, options, context);
}

LearnSummary StoreHandle::learn(LabelSource& labels, LearnOptions options) {
  if (temporary) options.checkpoint_seconds = std::numeric_limits<double>::infinity();
  RewordingMonitor heard(monitor);
  const Context context(limits_for(resources, existing_path()), &heard);
  DatabaseOptions database = database_options(resources, path);
  if (temporary) database.files = unsynced_files();
  Store store(path, Access::kWrite, database);
  LearnSummary summary = tvgraph::learn(store, labels, options, context);
  if (summary.stopped == Stopped::kInterrupted) throw Interrupted();
  return summary;
}

Snapshot StoreHandle::snapshot() const { return {directory, Store(existing_path(), Access::kRead)}; }

GraphStore::GraphStore() : impl_(std::make_unique<Impl>()) { impl_->temporary = true; }

GraphStore::GraphStore(std::string path) : impl_(std::make_unique<Impl>()) {
  if (path.empty() || path.find('\0') != std::string::npos)
    throw UsageError(fmt::format("{} cannot be the path of a store", quote(path)));
  impl_->path = std::move(path);
}

GraphStore::GraphStore(GraphStore&&) noexcept = default;
GraphStore& GraphStore::operator=(GraphStore&&) noexcept = default;
GraphStore::~GraphStore() = default;

void GraphStore::set_resources(const Resources& resources) {
  reworded([&] { limits_for(resources, impl_->path); });
  impl_->resources = resources;
}

void GraphStore::set_monitor(Monitor* monitor) { impl_->monitor = monitor; }

IngestSummary GraphStore::ingest(const Edges& edges, const IngestOptions& options) {
  WrittenEdges source(edges);
  return reworded([&] { return impl_->ingest(source, options); });
}

LearnSummary GraphStore::learn(const Labels& labels, const LearnOptions& options) {
  WrittenLabels source(labels);
  return reworded([&] { return impl_->learn(source, options); });
}

}  // namespace tvgraph

#include "plugin/core/sources.h"

#include <fmt/format.h>

#include <cmath>

#include "storage/base/text.h"
#include "storage/formats/cells/time_column.h"
#include "storage/formats/features/table_encoder.h"
#include "storage/formats/files.h"

namespace tvgraph::core {
namespace {

class WrittenEdges final : public EdgeSource, EdgeWriter {
 public:
  explicit WrittenEdges(const Edges& edges) : edges_(edges) {}

  std::string name() const override { return "edges"; }
  void read(const Context& context, const EdgeSink& sink) override {
    context_ = &context;
    sink_ = &sink;
    edges_(*this);
    flush();
    if (!features_) return;
    features_->settle();
    features_->finish(0, formats::IdSpelling(*reading_));
  }
  void read_features(const Context& context, FeatureLog& log) override {
    log_ = &log;
    // NOLINTNEXTLINE(modernize-make-unique): an aggregate, which older Clang cannot forward to
    reading_.reset(new formats::Reading{context});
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

  void add_feature(std::string_view node, std::string_view column, std::string_view text) override {
    add_cell(node, column, formats::untyped(text));
  }

  void add_cell(std::string_view node, std::string_view column, const Cell& cell) override {
    check(node);
    formats::check_cell(cell);
    if (!features_) features_.emplace(*log_, *reading_);
    const std::size_t number = features_->column(column);
    try {
      if (node != row_node_[0]) {
        row_node_[0] = node;
        features_->start_row(++rows_, row_node_);
      }
      features_->add(number, cell);
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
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
  FeatureLog* log_ = nullptr;
  std::unique_ptr<formats::Reading> reading_;
  std::optional<formats::TableEncoder> features_;
  std::array<std::string, 1> row_node_;
  std::uint64_t rows_ = 0;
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
  void add_label(std::string_view node, std::string_view label) override { add(node, label, {}); }

  void add_label_at(std::string_view node, std::string_view label, const Cell& time) override {
    formats::check_cell(time);
    try {
      add(node, label, label.empty() ? Instant() : times_.read(time));
    } catch (const formats::BadLine& fault) {
      throw InputError(Place(name(), count_ + 1), fault.message().fault, fault.message().remedies);
    }
  }

  void add(std::string_view node, std::string_view label, Instant time) {
    constexpr std::uint64_t kPollEvery = 4096;
    try {
      if (count_++ % kPollEvery == 0) context_->throw_if_cancelled();
      (*sink_)({node, label, count_, time});
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
  }

  void add_value(std::string_view node, double value) override {
    add_label(node, std::isnan(value) ? "" : fmt::format("{}", value));
  }

  const Labels& labels_;
  formats::TimeColumn times_{"the time"};
  const Context* context_ = nullptr;
  const LabelSink* sink_ = nullptr;
  std::uint64_t count_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

std::unique_ptr<EdgeSource> source_of(const Edges& edges) { return std::make_unique<WrittenEdges>(edges); }

std::unique_ptr<LabelSource> source_of(const LabelInput& labels) {
  if (const auto* file = std::get_if<LabelFile>(&labels)) return open_label_files(*file);
  return std::make_unique<WrittenLabels>(std::get<Labels>(labels));
}

}  // namespace tvgraph::core

void tvgraph::EdgeWriter::add_feature(std::string_view /*node*/, std::string_view /*column*/,
                                      std::string_view /*text*/) {
  throw UsageError("this writer takes no features");
}

void tvgraph::EdgeWriter::add_feature(std::string_view node, std::string_view column, double value) {
  add_cell(node, column, {.type = Cell::Type::kNumber, .number = value});
}

void tvgraph::LabelWriter::add_label_at(std::string_view /*node*/, std::string_view /*label*/, const Cell& /*time*/) {
  throw UsageError("this writer takes no times");
}

void tvgraph::EdgeWriter::add_cell(std::string_view node, std::string_view column, const Cell& cell) {
  add_feature(node, column, formats::spelled(cell));
}

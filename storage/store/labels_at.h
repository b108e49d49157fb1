#pragma once

#include "storage/store/label_source.h"
#include "tvgraph/error.h"

namespace tvgraph {

// Gives every label of a source one time, if there is one to give.
class LabelsAt final : public LabelSource {
 public:
  LabelsAt(LabelSource& source, Instant time) : source_(source), time_(time) {}

  void compare_with(const std::function<bool(std::string_view)>& has_node) override { source_.compare_with(has_node); }
  void read(const Context& context, const LabelSink& sink) override {
    source_.read(context, [&](LabelRow row) {
      if (time_ && row.time) throw UsageError(phrase("the labels have their own times, so leave out {}", option("at")));
      if (time_) row.time = time_;
      sink(row);
    });
  }
  std::string name() const override { return source_.name(); }
  ValueType label_type() const override { return source_.label_type(); }
  bool declares_classes() const override { return source_.declares_classes(); }
  bool has_columns() const override { return source_.has_columns(); }

 private:
  LabelSource& source_;
  Instant time_;
};

}  // namespace tvgraph

#pragma once

// What only rank 0 reads, and every rank needs.

#include <map>
#include <string>

#include "algorithms/engine/ranks/network.h"
#include "storage/store/label_source.h"

namespace tvgraph::cli {

// The leader's labels, on every rank. The others pass null, and need no file.
class SharedLabels : public LabelSource {
 public:
  SharedLabels(Network& network, LabelSource* source);

  void compare_with(const std::function<bool(std::string_view)>& has_node) override {
    if (source_ != nullptr) source_->compare_with(has_node);
  }
  void read(const Context& context, const LabelSink& sink) override;
  std::string name() const override { return name_; }
  bool has_columns() const override { return true; }

 private:
  Network& network_;
  LabelSource* source_;
  std::string name_;
};

std::map<std::string, double> share_class_shares(Network& network, const std::map<std::string, double>& leaders);

}  // namespace tvgraph::cli

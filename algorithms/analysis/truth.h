#pragma once

#include "storage/store/cases.h"
#include "storage/store/label_source.h"
#include "storage/store/store.h"

namespace tvgraph {

// True labels matched to the graph, or else the seeds that a result held out.
class Truth {
 public:
  // `source` may be null, and `among` empty for all nodes. Throws InputError for labels that do not fit the result.
  Truth(const Store& store, const std::string& name, LabelSource* source, std::optional<std::vector<Node>> among,
        const Context& context);

  // Beside what that result says, leaving out its seeds. It must have the same classes as the first. Where it was
  // learned with times, its model answers as of each label's. Throws InputError when no case is left.
  Cases cases_of(const std::string& name) const;

  // The result's, and then those that only the truth has.
  std::vector<std::string> classes;

 private:
  void read(const ResultInfo& result);
  void read_ranking();
  void add(Node node, Instant time, double value, std::span<const std::string> labels);
  bool counts(Node node) const { return !among_ || std::ranges::binary_search(*among_, node); }
  Cases predicted(const std::string& name) const;

  const Store& store_;
  LabelSource* source_;
  std::optional<std::vector<Node>> among_;
  const Context& context_;
  std::map<std::string, std::uint32_t, std::less<>> indices_;
  Cases labels_;  // with no rows yet
  TimeKind times_ = TimeKind::kNone;
};

}  // namespace tvgraph

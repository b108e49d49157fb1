#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "storage/store/adjacency.h"
#include "storage/store/catalog.h"
#include "tvgraph/results.h"

namespace tvgraph {

// Stored in one byte.
enum class NodeStatus : std::uint8_t {
  kUnreached,  // no seed is in its component
  kLearned,
  kSeed,
  kContradicted,  // a seed whose label the rest of the graph speaks against
  kNew,           // added to the graph after the result was learned; never stored
  kOtherTable,    // than the seeds'
};

// What a result says of one node.
struct ResultRow {
  NodeStatus status = NodeStatus::kNew;
  double value = 0;               // for real values
  std::uint16_t label = 0;        // for classes: an index into their names
  std::span<const float> scores;  // for classes: how likely each is
  bool may_have_none = false;     // for several labels: some seed had none

  Status public_status() const;
  // Of a row that has a class.
  float confidence() const { return seed() ? 1 : scores[label]; }
  // Where a node may have several labels: those more likely than not, and at least one if every seed had one.
  bool has_label(std::size_t index) const {
    return labelled() && (scores[index] > 0.5F || (index == label && !may_have_none));
  }
  bool labelled() const { return status == NodeStatus::kLearned || seed(); }
  bool seed() const { return status == NodeStatus::kSeed || status == NodeStatus::kContradicted; }
};

// "unreached", "learned", "seed", "new" or "other table"
const char* name_of(Status status);

// What the rows of a result, or of a prediction, speak of.
struct Labelling {
  // The class of a labelled row, or its labels joined. Valid until the next call.
  std::string_view label_of(const ResultRow& row) const;

  std::vector<std::string> classes;  // empty for real values
  bool multilabel = false;
  ValueType label_type = ValueType::kUnknown;
  mutable std::string joined;
};

class ResultWriter {
 public:
  // `classes` is empty for real values. With `kept_classes`, a row has at most that many scores.
  ResultWriter(Database& database, const std::vector<std::string>& classes, std::uint32_t kept_classes = 0);

  // The row of node 0, then of node 1, ... Where only some classes are kept, `scored` has the class of each score.
  void push(const ResultRow& row, std::span<const std::uint16_t> scored = {});
  // Everything but the summary.
  ResultInfo finish();

 private:
  TableWriter table_;
  ResultInfo info_;
  std::size_t blob_bytes_;
  std::string blob_;
};

// Holds one block of rows, so it is quick when asked in order. For one thread.
class ResultReader {
 public:
  ResultReader(const Database& database, ResultInfo info);

  const ResultInfo& info() const { return info_; }
  const Labelling& labelling() const { return labelling_; }
  const std::vector<std::string>& classes() const { return labelling_.classes; }
  // Its scores are valid until the next call. A class that it did not keep scores 0.
  ResultRow row(Node node);

 private:
  const Database& database_;
  ResultInfo info_;
  Labelling labelling_;
  std::vector<float> scores_;
  std::vector<std::uint16_t> scored_;  // the classes that the last row kept
  Node blob_rows_;
  Blob blob_;
  Node held_ = ~Node{0};
};

}  // namespace tvgraph

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "storage/store/label_source.h"
#include "storage/store/store.h"

namespace tvgraph {

struct ClassScores {
  double accuracy = 0;
  double macro_f1 = 0;  // over the classes that are true of, or given to, some node
  // The result's classes, then those that only the truth has.
  std::vector<std::string> classes;
  // [true class][learned class]; a last column counts the nodes without a label. Empty past kMostConfusionClasses.
  std::vector<std::vector<std::uint64_t>> confusion;
};

struct ValueScores {
  // Each is absent where its denominator is 0.
  std::optional<double> nmse;  // |x - truth|^2 / |truth|^2
  std::optional<double> rmse;
  std::optional<double> r2;
};

struct Evaluation {
  static constexpr std::size_t kMostConfusionClasses = 200;

  std::uint64_t nodes = 0;      // that have a true label and are not seeds
  std::uint64_t unreached = 0;  // of those. They are wrong for classes, and left out for values.
  std::optional<ClassScores> classes;
  std::optional<ValueScores> values;
};

// Scores a stored result on the nodes that were not its seeds. Throws InputError when the truth has none.
Evaluation evaluate(const Store& store, const std::string& name, LabelSource& truth, const Context& context);

}  // namespace tvgraph

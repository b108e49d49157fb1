#pragma once

#include <optional>
#include <vector>

#include "algorithms/model/model.h"
#include "storage/base/context.h"

// Weighs several models' scores by how they did on labels that they had not seen.
namespace tvgraph::learning {

struct StackingRows {
  Matrix scores;  // a row has each model's, end to end
  Matrix targets;
  std::vector<float> weights;        // how many rows each stands for
  std::vector<std::uint8_t> groups;  // for cross-fitting
};

// A normal prior. A weight's mean may be negative, which makes its model pay to count at all.
struct Prior {
  Stack mean;
  double weight_precision = 1;
  double bias_precision = 1;
};

// Fits the likeliest stack with no negative weight under each prior, and takes their mean by how likely each is. A few
// seeds are enough to tell which prior holds, though not to fit every weight.
class Stacker {
 public:
  // The rows must outlive it.
  Stacker(const Objective& objective, const StackingRows& rows, std::vector<Prior> priors, const Context& context);

  const Stack& stack() const { return stack_; }
  // As if that group's rows had never been there.
  Stack without(std::uint8_t group) const;

 private:
  Stack fit(std::vector<Stack>& fits, std::optional<std::uint8_t> left_out) const;

  const Objective& objective_;
  const StackingRows& rows_;
  const Context& context_;
  std::vector<Prior> priors_;
  std::vector<Stack> fits_;  // under each prior
  Stack stack_;
};

}  // namespace tvgraph::learning

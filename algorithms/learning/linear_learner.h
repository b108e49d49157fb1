#pragma once

#include "algorithms/learning/row_store.h"
#include "algorithms/model/objective.h"

namespace tvgraph::learning {

// Some inputs in a row, and the scale that their penalty goes by.
struct InputGroup {
  enum class Scale {
    kAsGiven,
    kTogether,  // as if they had unit length in the mean
    kEach,      // likewise, and each the same deviation
  };

  std::size_t count;
  Scale scale = Scale::kAsGiven;
};

// Minimises the objective's loss over the rows plus penalty |W|^2 / 2: ridge regression for values, and else logistic
// regression. It uses one thread, streams the rows, and gives the same bits on every run. `means` gets the inputs'.
// Throws Interrupted.
LinearModel fit_linear(const TrainingRows& rows, std::span<const InputGroup> groups, const Objective& objective,
                       double penalty, std::vector<float>* means = nullptr);

}  // namespace tvgraph::learning

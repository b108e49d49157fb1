#pragma once

#include "algorithms/numerics/matrix.h"

namespace tvgraph {

// Weighs several models' scores by how they did on labels that they had not seen. With classes, the prediction is
// softmax(sum_m w_m scores_m + b); with one column, it is that sum.
struct Stacking {
  struct Data {
    std::vector<const Matrix*> scores;  // by model; a row for each label
    std::vector<float> labels;          // a class's index, or a value of variance about 1
    std::vector<float> weights;
  };
  // The precisions of a normal prior.
  struct Penalty {
    double weights = 1;
    double bias = 1;
  };

  // The likeliest with no negative weight, under a prior around this one.
  Stacking fitted(const Data& data, Penalty penalty) const;
  // The sum for one row of the data.
  void combine(const Data& data, std::size_t row, std::span<double> out) const;

  std::vector<double> weights;
  std::vector<double> bias;
};

}  // namespace tvgraph

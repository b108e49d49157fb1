#pragma once

#include <cmath>

#include "algorithms/numerics/matrix.h"

namespace tvgraph {

template <class Real>
Real sigmoid(Real logit) {
  return 1 / (1 + std::exp(-logit));
}

// Weighs several models' scores by how they did on labels that they had not seen. The prediction is a function of
// sum_m w_m scores_m + b.
struct Stacking {
  // That function: none for a value, the softmax for one class of several, or a sigmoid for each label.
  enum class Link { kIdentity, kSoftmax, kLogistic };
  struct Data {
    Link link = Link::kSoftmax;
    std::vector<const Matrix*> scores;  // by model; each is shaped as the targets
    Matrix targets;                     // 0 or 1, or values of variance about 1
    std::vector<float> weights;         // by row
  };
  // The precisions of a normal prior.
  struct Penalty {
    double weights = 1;
    double bias = 1;
  };

  // The likeliest with no negative weight, under a prior around this one. A negative weight here makes a model pay
  // to count at all.
  Stacking fitted(const Data& data, Penalty penalty) const;
  // The sum for one row of the data.
  void combine(const Data& data, std::size_t row, std::span<double> out) const;

  std::vector<double> weights;
  std::vector<double> bias;
  double loss = 0;  // of a fit: the negative logarithm of its posterior density, up to a constant
};

}  // namespace tvgraph

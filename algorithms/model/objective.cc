#include "algorithms/model/objective.h"

#include <algorithm>

#include "algorithms/numerics/exponentials.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph {
namespace {

constexpr float kLeastProbability = 1e-7F;  // about the least that a float tells from 1

float safe_log(float probability) { return std::log(std::max(probability, kLeastProbability)); }

class Softmax final : public Objective {
 public:
  void link(std::span<float> row) const override {
    constexpr float kFarthest = 30;  // so that none is 0
    if (row.size() != 2) {
      float top = row[0];
      for (const float entry : row) top = std::max(top, entry);
      exponentiate(row, top, -kFarthest);
      normalise(row);
      return;
    }
    const float odds = std::exp(std::clamp(row[1] - row[0], -kFarthest, kFarthest));
    row[0] = 1 / (1 + odds);
    row[1] = odds / (1 + odds);
  }
  float margin_of(float prediction) const override { return safe_log(prediction); }
  double loss(std::span<const float> prediction, std::span<const float> target) const override {
    double total = 0;
    for (std::size_t k = 0; k < target.size(); ++k) {
      if (target[k] > 0) total -= target[k] * std::log(prediction[k]);
    }
    return total;
  }
  float curvature(float prediction) const override { return prediction * (1 - prediction); }
  double error(std::span<const float> prediction, std::span<const float> target) const override {
    return 1 - target[largest(prediction)];
  }
  bool exclusive() const override { return true; }
};

class Squared final : public Objective {
 public:
  void link(std::span<float> /*row*/) const override {}
  float margin_of(float prediction) const override { return prediction; }
  double loss(std::span<const float> prediction, std::span<const float> target) const override {
    return error(prediction, target) / 2;
  }
  float curvature(float /*prediction*/) const override { return 1; }
};

class Logistic final : public Objective {
 public:
  void link(std::span<float> row) const override {
    constexpr float kLeastLogit = -80;  // so that no score is 0
    for (float& entry : row) entry = sigmoid(std::max(entry, kLeastLogit));
  }
  float margin_of(float prediction) const override { return safe_log(prediction) - safe_log(1 - prediction); }
  double loss(std::span<const float> prediction, std::span<const float> target) const override {
    double total = 0;
    for (std::size_t k = 0; k < target.size(); ++k) {
      if (target[k] > 0) total -= target[k] * std::log(prediction[k]);
      if (target[k] < 1) total -= (1 - target[k]) * safe_log(1 - prediction[k]);
    }
    return total;
  }
  float curvature(float prediction) const override { return prediction * (1 - prediction); }
};

}  // namespace

const Objective& Objective::of(Goal goal) {
  static constexpr Softmax kSoftmax;
  static constexpr Squared kSquared;
  static constexpr Logistic kLogistic;
  if (goal == Goal::kClasses) return kSoftmax;
  if (goal == Goal::kValues) return kSquared;
  return kLogistic;
}

double Objective::error(std::span<const float> prediction, std::span<const float> target) const {
  double squares = 0;
  for (std::size_t k = 0; k < target.size(); ++k) {
    const double miss = prediction[k] - target[k];
    squares += miss * miss;
  }
  return squares;
}

}  // namespace tvgraph

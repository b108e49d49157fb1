#pragma once

#include <cmath>
#include <cstdint>
#include <span>

namespace tvgraph {

// What is learned. It is stored, in one byte.
enum class Goal : std::uint8_t {
  kClasses,
  kValues,
  kLabels,   // several a node
  kRanking,  // the seeds are of one class, and the other nodes stand in for its opposite
};

inline float sigmoid(float logit) { return 1 / (1 + std::exp(-logit)); }

// The loss of a task, with its link. Models give a node a row of *margins*, and the link makes those its predictions:
// probabilities, or a value. A target is a row like a prediction. The loss's gradient in the margins is always the
// prediction less the target.
class Objective {
 public:
  static const Objective& of(Goal goal);

  virtual void link(std::span<float> row) const = 0;
  // A margin that gives this prediction, within finite bounds.
  virtual float margin_of(float prediction) const = 0;
  virtual double loss(std::span<const float> prediction, std::span<const float> target) const = 0;
  // The loss's second derivative in one margin.
  virtual float curvature(float prediction) const = 0;
  // What a user would count against a prediction: 1 for a wrong class, or else the squared error.
  virtual double error(std::span<const float> prediction, std::span<const float> target) const;
  // Whether the predictions sum to 1, so that adding to all the margins changes nothing.
  virtual bool exclusive() const { return false; }

 protected:
  ~Objective() = default;
};

}  // namespace tvgraph

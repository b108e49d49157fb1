// Newton's method. Each step's quadratic model is minimised under the bounds by coordinate descent.
#include "algorithms/numerics/stacking.h"

#include <algorithm>
#include <cmath>

namespace tvgraph {
namespace {

constexpr int kMostSteps = 30;
constexpr int kSweeps = 300;
constexpr double kSettled = 1e-4;      // the loss that a step saves
constexpr double kValuePrecision = 2;  // as if the models left half of the variance

// The parameters are the weights, and then the bias.
struct Quadratic {
  explicit Quadratic(std::size_t count) : size(count), gradient(count), hessian(count * count) {}
  double& at(std::size_t i, std::size_t j) { return hessian[i * size + j]; }

  std::size_t size;
  double loss = 0;
  std::vector<double> gradient;
  std::vector<double> hessian;
};

// `p` becomes the prediction. Returns the loss.
double predict(std::span<double> p, float label) {
  if (p.size() == 1) return kValuePrecision * (p[0] - label) * (p[0] - label) / 2;
  const double top = *std::ranges::max_element(p);
  const double own = p[static_cast<std::size_t>(label)] - top;
  double total = 0;
  for (double& entry : p) total += entry = std::exp(entry - top);
  for (double& entry : p) entry /= total;
  return std::log(total) - own;
}

// The loss's Hessian in the sum is diag(c) - m m': both are p for classes, and m is 0 for a value.
void add_derivatives(const Stacking::Data& data, std::size_t row, std::span<const double> p, Quadratic& q) {
  const std::size_t models = data.scores.size();
  const bool value = p.size() == 1;
  const double weight = data.weights[row];
  std::vector<double> m(q.size);
  for (std::size_t k = 0; k < p.size(); ++k) {
    const double error = weight * (value ? kValuePrecision * (p[0] - data.labels[row])
                                         : p[k] - (static_cast<float>(k) == data.labels[row] ? 1 : 0));
    const double curvature = weight * (value ? kValuePrecision : p[k]);
    q.gradient[models + k] += error;
    q.at(models + k, models + k) += curvature;
    m[models + k] = value ? 0 : p[k];
    for (std::size_t a = 0; a < models; ++a) {
      const double score = (*data.scores[a])[row][k];
      q.gradient[a] += error * score;
      m[a] += m[models + k] * score;
      q.at(models + k, a) += curvature * score;
      for (std::size_t b = 0; b <= a; ++b) q.at(a, b) += curvature * score * (*data.scores[b])[row][k];
    }
  }
  for (std::size_t i = 0; i < q.size; ++i) {
    for (std::size_t j = 0; j <= i; ++j) q.at(i, j) -= weight * m[i] * m[j];
  }
}

Quadratic expand(const Stacking& at, const Stacking& prior, const Stacking::Data& data, Stacking::Penalty penalty) {
  const std::size_t models = at.weights.size();
  Quadratic q(models + at.bias.size());
  std::vector<double> p(at.bias.size());
  for (std::size_t row = 0; row < data.labels.size(); ++row) {
    at.combine(data, row, p);
    q.loss += data.weights[row] * predict(p, data.labels[row]);
    add_derivatives(data, row, p, q);
  }
  for (std::size_t i = 0; i < q.size; ++i) {
    const double precision = i < models ? penalty.weights : penalty.bias;
    const double away = i < models ? at.weights[i] - prior.weights[i] : at.bias[i - models] - prior.bias[i - models];
    q.loss += precision * away * away / 2;
    q.gradient[i] += precision * away;
    q.at(i, i) += precision;
    for (std::size_t j = 0; j < i; ++j) q.at(j, i) = q.at(i, j);
  }
  return q;
}

std::vector<double> bounded_step(Quadratic q, const std::vector<double>& weights) {
  std::vector<double> step(q.size);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (std::size_t i = 0; i < q.size; ++i) {
      double change = -q.gradient[i] / q.at(i, i);
      if (i < weights.size()) change = std::max(change, -weights[i] - step[i]);
      step[i] += change;
      for (std::size_t j = 0; j < q.size; ++j) q.gradient[j] += change * q.at(i, j);
    }
  }
  return step;
}

}  // namespace

void Stacking::combine(const Data& data, std::size_t row, std::span<double> out) const {
  std::ranges::copy(bias, out.begin());
  for (std::size_t m = 0; m < weights.size(); ++m) {
    for (std::size_t k = 0; k < out.size(); ++k) out[k] += weights[m] * (*data.scores[m])[row][k];
  }
}

Stacking Stacking::fitted(const Data& data, Penalty penalty) const {
  Stacking best = *this;
  Quadratic here = expand(best, *this, data, penalty);
  std::vector<double> step = bounded_step(here, best.weights);
  for (int tries = 0; tries < kMostSteps; ++tries) {
    Stacking next = best;
    for (std::size_t i = 0; i < weights.size(); ++i) next.weights[i] = std::max(0.0, next.weights[i] + step[i]);
    for (std::size_t k = 0; k < bias.size(); ++k) next.bias[k] += step[weights.size() + k];
    Quadratic there = expand(next, *this, data, penalty);
    if (std::abs(here.loss - there.loss) < kSettled) break;
    if (there.loss < here.loss) {
      best = std::move(next);
      here = std::move(there);
      step = bounded_step(here, best.weights);
    } else {
      for (double& entry : step) entry /= 2;
    }
  }
  return best;
}

}  // namespace tvgraph

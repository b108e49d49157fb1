// Newton's method. Each step's quadratic model is minimised under the bounds by coordinate descent.
#include "algorithms/numerics/stacking.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tvgraph {
namespace {

using Link = Stacking::Link;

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
double predict(Link link, std::span<double> p, std::span<const float> y) {
  if (link == Link::kIdentity) return kValuePrecision * (p[0] - y[0]) * (p[0] - y[0]) / 2;
  double loss = -std::inner_product(p.begin(), p.end(), y.begin(), 0.0);
  if (link == Link::kLogistic) {
    for (double& entry : p) {
      loss += std::max(entry, 0.0) + std::log1p(std::exp(-std::abs(entry)));
      entry = sigmoid(entry);
    }
    return loss;
  }
  const double top = *std::ranges::max_element(p);
  double total = 0;
  for (double& entry : p) total += entry = std::exp(entry - top);
  for (double& entry : p) entry /= total;
  return loss + top + std::log(total);
}

// The loss's Hessian in the sum is diag(c) - m m': both are p for the softmax, and else m is 0.
void add_derivatives(const Stacking::Data& data, std::size_t row, std::span<const double> p, Quadratic& q) {
  const std::size_t models = data.scores.size();
  const double weight = data.weights[row] * (data.link == Link::kIdentity ? kValuePrecision : 1);
  std::vector<double> m(q.size);
  for (std::size_t k = 0; k < p.size(); ++k) {
    const double error = weight * (p[k] - data.targets[row][k]);
    const double curvature =
        weight * (data.link == Link::kIdentity ? 1 : p[k] * (data.link == Link::kLogistic ? 1 - p[k] : 1));
    q.gradient[models + k] += error;
    q.at(models + k, models + k) += curvature;
    m[models + k] = data.link == Link::kSoftmax ? p[k] : 0;
    for (std::size_t a = 0; a < models; ++a) {
      const double score = (*data.scores[a])[row][k];
      q.gradient[a] += error * score;
      m[a] += m[models + k] * score;
      q.at(models + k, a) += curvature * score;
      for (std::size_t b = 0; b <= a; ++b) q.at(a, b) += curvature * score * (*data.scores[b])[row][k];
    }
  }
  for (std::size_t i = 0; data.link == Link::kSoftmax && i < q.size; ++i) {
    for (std::size_t j = 0; j <= i; ++j) q.at(i, j) -= weight * m[i] * m[j];
  }
}

Quadratic expand(const Stacking& at, const Stacking& prior, const Stacking::Data& data, Stacking::Penalty penalty) {
  const std::size_t models = at.weights.size();
  Quadratic q(models + at.bias.size());
  std::vector<double> p(at.bias.size());
  for (std::size_t row = 0; row < data.targets.rows; ++row) {
    at.combine(data, row, p);
    q.loss += data.weights[row] * predict(data.link, p, data.targets[row]);
    add_derivatives(data, row, p, q);
  }
  for (std::size_t i = 0; i < q.size; ++i) {
    const double precision = i < models ? penalty.weights : penalty.bias;
    const double away = i < models ? at.weights[i] - prior.weights[i] : at.bias[i - models] - prior.bias[i - models];
    const double least = i < models ? std::max(-prior.weights[i], 0.0) : 0;
    q.loss += precision * (away * away - least * least) / 2;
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
  for (double& weight : best.weights) weight = std::max(weight, 0.0);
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
  best.loss = here.loss;
  return best;
}

}  // namespace tvgraph

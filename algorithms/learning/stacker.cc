// Newton's method. The bias's own block of the Hessian is bounded by a diagonal, so that many classes cost little. It
// is eliminated, and each step's quadratic model is minimised under the bounds by coordinate descent.
#include "algorithms/learning/stacker.h"

#include <algorithm>

#include "algorithms/engine/executor.h"
#include "algorithms/learning/constants.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph::learning {
namespace {

constexpr int kMostSteps = 30;
constexpr int kSweeps = 200;
constexpr double kSettled = 1e-3;  // the loss that a step saves

// The negative logarithm of the posterior density, around one stack.
struct Quadratic {
  Quadratic(std::size_t models, std::size_t outputs)
      : slope(models),
        curvature(models * models),
        bias_slope(outputs),
        bias_curvature(outputs),
        mixed(outputs * models) {}

  double loss = 0;
  std::vector<double> slope;
  std::vector<double> curvature;  // the lower triangle
  std::vector<double> bias_slope;
  std::vector<double> bias_curvature;
  std::vector<double> mixed;  // by output, then model
};

void add_row(const Objective& objective, std::span<const float> scores, std::span<const float> p,
             std::span<const float> target, double weight, std::vector<double>& scratch, Quadratic& q) {
  const std::size_t models = q.slope.size();
  const std::size_t outputs = p.size();
  scratch.assign(2 * models, 0);
  // Under the softmax only a score's lead over the expected one counts.
  const std::span<double> expected = std::span(scratch).first(models);
  const std::span<double> lead = std::span(scratch).last(models);
  const bool exclusive = objective.exclusive();
  for (std::size_t m = 0; exclusive && m < models; ++m) {
    for (std::size_t k = 0; k < outputs; ++k) expected[m] += p[k] * scores[m * outputs + k];
  }
  for (std::size_t k = 0; k < outputs; ++k) {
    constexpr double kNegligible = 1e-4;
    const double error = weight * (p[k] - target[k]);
    const double curvature = weight * (exclusive ? p[k] : objective.curvature(p[k]));
    if (std::abs(error) + curvature < kNegligible * weight) continue;
    q.bias_slope[k] += error;
    q.bias_curvature[k] += curvature;
    for (std::size_t a = 0; a < models; ++a) {
      lead[a] = scores[a * outputs + k] - expected[a];
      q.slope[a] += error * lead[a];
      const double scaled = curvature * lead[a];
      q.mixed[k * models + a] += scaled;
      for (std::size_t b = 0; b <= a; ++b) q.curvature[a * models + b] += scaled * lead[b];
    }
  }
}

Quadratic expand(const Objective& objective, const StackingRows& rows, std::optional<std::uint8_t> left_out,
                 const Prior& prior, const Stack& at) {
  const std::size_t models = at.weights.size();
  Quadratic q(models, at.bias.size());
  std::vector<float> p(at.bias.size());
  std::vector<double> scratch;
  for (std::size_t i = 0; i < rows.targets.rows; ++i) {
    if (left_out == rows.groups[i]) continue;
    at.combine(rows.scores[i], p);
    objective.link(p);
    q.loss += rows.weights[i] * objective.loss(p, rows.targets[i]);
    add_row(objective, rows.scores[i], p, rows.targets[i], rows.weights[i], scratch, q);
  }
  for (std::size_t m = 0; m < models; ++m) {
    const double away = at.weights[m] - prior.mean.weights[m];
    const double least = std::min(prior.mean.weights[m], 0.0F);
    q.loss += prior.weight_precision * (away * away - least * least) / 2;
    q.slope[m] += prior.weight_precision * away;
    q.curvature[m * models + m] += prior.weight_precision;
  }
  for (std::size_t k = 0; k < at.bias.size(); ++k) {
    const double away = at.bias[k] - prior.mean.bias[k];
    q.loss += prior.bias_precision * away * away / 2;
    q.bias_slope[k] += prior.bias_precision * away;
    q.bias_curvature[k] += prior.bias_precision;
  }
  return q;
}

// The changes to the weights, and then to the bias.
std::vector<double> bounded_step(Quadratic q, const std::vector<float>& weights) {
  const std::size_t models = weights.size();
  const auto curvature = [&](std::size_t a, std::size_t b) -> double& {
    return q.curvature[std::max(a, b) * models + std::min(a, b)];
  };
  for (std::size_t k = 0; k < q.bias_slope.size(); ++k) {
    for (std::size_t a = 0; a < models; ++a) {
      const double share = q.mixed[k * models + a] / q.bias_curvature[k];
      q.slope[a] -= share * q.bias_slope[k];
      for (std::size_t b = 0; b <= a; ++b) curvature(a, b) -= share * q.mixed[k * models + b];
    }
  }
  std::vector<double> step(models);
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (std::size_t a = 0; a < models; ++a) {
      const double change = std::max(-q.slope[a] / curvature(a, a), -weights[a] - step[a]);
      step[a] += change;
      for (std::size_t b = 0; change != 0 && b < models; ++b) q.slope[b] += change * curvature(a, b);
    }
  }
  for (std::size_t k = 0; k < q.bias_slope.size(); ++k) {
    for (std::size_t a = 0; a < models; ++a) q.bias_slope[k] += q.mixed[k * models + a] * step[a];
    step.push_back(-q.bias_slope[k] / q.bias_curvature[k]);
  }
  return step;
}

// Moves `best` to the likeliest stack, and returns its loss.
double descend(const Objective& objective, const StackingRows& rows, std::optional<std::uint8_t> left_out,
               const Prior& prior, Stack& best) {
  Quadratic here = expand(objective, rows, left_out, prior, best);
  std::vector<double> step = bounded_step(here, best.weights);
  const std::size_t models = best.weights.size();
  for (int tries = 0; tries < kMostSteps; ++tries) {
    Stack next = best;
    double promised = 0;
    for (std::size_t m = 0; m < models; ++m) {
      next.weights[m] = static_cast<float>(std::max(0.0, best.weights[m] + step[m]));
      promised -= here.slope[m] * step[m];
    }
    for (std::size_t k = 0; k < next.bias.size(); ++k) {
      next.bias[k] += static_cast<float>(step[models + k]);
      promised -= here.bias_slope[k] * step[models + k];
    }
    if (!(promised > kSettled)) break;
    Quadratic there = expand(objective, rows, left_out, prior, next);
    if (there.loss < here.loss) {
      best = std::move(next);
      here = std::move(there);
      step = bounded_step(here, best.weights);
    } else {
      for (double& entry : step) entry /= 4;
    }
  }
  return here.loss;
}

}  // namespace

Stacker::Stacker(const Objective& objective, const StackingRows& rows, std::vector<Prior> priors,
                 const Context& context)
    : objective_(objective), rows_(rows), context_(context), priors_(std::move(priors)) {
  if (rows.targets.rows == 0) priors_.resize(1);
  for (const Prior& prior : priors_) {
    for (float& weight : fits_.emplace_back(prior.mean).weights) weight = std::max(weight, 0.0F);
  }
  stack_ = fit(fits_, std::nullopt);
}

Stack Stacker::without(std::uint8_t group) const {
  std::vector<Stack> fits = fits_;  // only a start: each loss has one minimum
  return fit(fits, group);
}

Stack Stacker::fit(std::vector<Stack>& fits, std::optional<std::uint8_t> left_out) const {
  const FlushSubnormals flush;
  std::vector<double> chances(fits.size());
  context_.parallel_for(fits.size(), [&](std::size_t i) {
    const FlushSubnormals on_this_thread;
    chances[i] = -descend(objective_, rows_, left_out, priors_[i], fits[i]);
  });
  softmax(std::span(chances), 1);
  Stack mean{std::vector<float>(fits[0].weights.size()), std::vector<float>(fits[0].bias.size())};
  for (std::size_t i = 0; i < fits.size(); ++i) {
    const auto chance = static_cast<float>(chances[i]);
    for (std::size_t m = 0; m < mean.weights.size(); ++m) mean.weights[m] += chance * fits[i].weights[m];
    for (std::size_t k = 0; k < mean.bias.size(); ++k) mean.bias[k] += chance * fits[i].bias[k];
  }
  for (float& weight : mean.weights) weight = weight < kLeastWeight ? 0 : weight;
  return mean;
}

}  // namespace tvgraph::learning

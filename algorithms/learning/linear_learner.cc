// Limited-memory BFGS on centred inputs. Its first guess of the Hessian is the diagonal, with the inputs' correlations
// where they are few. The parameters are a matrix with a row for each input, and a last one for the intercept.
#include "algorithms/learning/linear_learner.h"

#include <algorithm>
#include <deque>
#include <numeric>

#include "algorithms/engine/executor.h"
#include "algorithms/numerics/components.h"

namespace tvgraph::learning {
namespace {

using Vector = std::vector<float>;

constexpr int kMostPasses = 100;
constexpr std::size_t kMemory = 3;   // steps
constexpr double kTolerance = 2e-4;  // of the loss: a step that saves less is the last

constexpr std::size_t kMostCorrelated = 400;  // inputs
constexpr double kCorrelatedRows = 4096;      // that the correlations are measured on

double dot(const Vector& a, const Vector& b) {
  std::array<double, 4> sums{};  // apart, so that they can be added at once
  std::size_t i = 0;
  for (; i + sums.size() <= a.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (; i < a.size(); ++i) sums[0] += a[i] * b[i];
  return sums[0] + sums[1] + sums[2] + sums[3];
}

void add(Vector& to, double factor, const Vector& from) {
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += static_cast<float>(factor) * from[i];
}

class PenalisedLoss {
 public:
  PenalisedLoss(const TrainingRows& rows, std::span<const InputGroup> groups, const Objective& objective,
                double penalty)
      : rows_(rows), objective_(objective), inputs_(rows.inputs()), outputs_(rows.y.columns), usual_(outputs_) {
    measure(groups, penalty);
    if (inputs_ > 1 && inputs_ <= kMostCorrelated && count_ >= 2 * static_cast<double>(inputs_)) correlate();
  }

  bool empty() const { return count_ == 0; }
  const Vector& means() const { return means_; }

  // With only the intercept.
  Matrix start() const {
    Matrix w(inputs_ + 1, outputs_);
    const bool chances = objective_.curvature(0) == 0;
    for (std::size_t k = 0; k < outputs_; ++k)
      w[inputs_][k] = objective_.margin_of(
          static_cast<float>(chances ? (usual_[k] + 0.5) / (count_ + 1) : usual_[k] / std::max(count_, 1.0)));
    return w;
  }

  LinearModel model_of(Matrix w) const {
    LinearModel model{.intercept = intercept_of(w)};
    w.values.resize(--w.rows * outputs_);
    model.weights = std::move(w);
    return model;
  }

  // Returns the loss.
  double evaluate(Matrix& w, Matrix& gradient) const {
    LinearModel model{.intercept = intercept_of(w)};
    std::swap(model.weights, w);
    std::ranges::fill(gradient.values, 0.0F);
    double loss = 0;
    std::vector<double> errors(outputs_);
    Vector p(outputs_);
    Vector target(outputs_);
    const auto add_rows = [&](const SparseMatrix& x, const SparseMatrix& y) {
      for (std::size_t i = 0; i < x.rows(); ++i) {
        model.apply(x[i], p);
        objective_.link(p);
        expand(y[i], target);
        loss += objective_.loss(p, target);
        for (std::size_t k = 0; k < outputs_; ++k) errors[k] += p[k] -= target[k];
        add_outer_product(x[i], p, gradient);
      }
    };
    only_batch_ ? add_rows(only_batch_->first, only_batch_->second) : void(rows_.for_each_batch(add_rows));
    std::swap(model.weights, w);
    std::ranges::transform(errors, gradient[inputs_].begin(), [](double sum) { return static_cast<float>(sum); });
    for (std::size_t j = 0; j < inputs_; ++j) {
      float squares = 0;
      for (std::size_t k = 0; k < outputs_; ++k) {
        gradient[j][k] += penalties_[j] * w[j][k] - means_[j] * gradient[inputs_][k];
        squares += w[j][k] * w[j][k];
      }
      loss += penalties_[j] * squares / 2;
    }
    return loss;
  }

  // Divides by the guess of the Hessian.
  void precondition(Vector& v) const {
    const auto divide_by_root = [&] {
      for (std::size_t j = 0; j <= inputs_; ++j) {
        for (std::size_t k = 0; k < outputs_; ++k) v[j * outputs_ + k] *= inverse_roots_[j];
      }
    };
    divide_by_root();
    if (decorrelation_) multiply_from_left(*decorrelation_, std::span(v).first(inputs_ * outputs_));
    divide_by_root();
  }

 private:
  // Of the Hessian at a diagonal of 1. They are shrunk a little, which keeps it well away from singular.
  void correlate() {
    constexpr float kShrinkage = 0.999F;
    const auto step = static_cast<std::size_t>(std::ceil(count_ / kCorrelatedRows));
    Matrix products(inputs_, inputs_);
    Matrix some(0, inputs_);
    const auto flush = [&] {
      add_products(some, products);
      some = Matrix(0, inputs_);
    };
    Vector row(inputs_);
    rows_.for_each_batch(
        [&](const SparseMatrix& x, const SparseMatrix& /*y*/) {
          for (std::size_t i = 0; i < x.rows(); ++i) {
            expand(x[i], row);
            for (std::size_t j = 0; j < inputs_; ++j) row[j] = (row[j] - means_[j]) * inverse_roots_[j];
            some.append_row(row);
            if (some.rows == kMostCorrelated) flush();
          }
        },
        [step, seen = std::size_t{0}](std::span<const SparseEntry> /*y*/) mutable { return seen++ % step == 0; });
    flush();
    for (std::size_t j = 0; j < inputs_; ++j) {
      const float from_rows = 1 - penalties_[j] * inverse_roots_[j] * inverse_roots_[j];  // of the diagonal
      row[j] = products[j][j] > 1e-20F ? std::sqrt(kShrinkage * std::max(from_rows, 0.0F) / products[j][j]) : 0;
      for (std::size_t i = 0; i < j; ++i) products[j][i] *= row[j] * row[i];
      products[j][j] = 1;
    }
    decorrelation_ = inverse_of_positive(std::move(products));
  }

  void measure(std::span<const InputGroup> groups, double penalty) {
    std::vector<double> sums(inputs_);
    std::vector<double> squares(inputs_);
    const std::size_t batches = rows_.for_each_batch([&](const SparseMatrix& x, const SparseMatrix& y) {
      if (count_ == 0) only_batch_.emplace(x, y);
      count_ += static_cast<double>(x.rows());
      for (const SparseEntry& entry : y.entries) usual_[entry.column] += entry.value;
      for (const auto& [j, value] : x.entries) {
        sums[j] += value;
        squares[j] += double{value} * value;
      }
    });
    if (batches != 1) only_batch_.reset();
    if (empty()) return means_.resize(inputs_);
    double curvature = 1e-3;
    for (const double sum : usual_)
      curvature += objective_.curvature(static_cast<float>(sum / count_)) / static_cast<double>(outputs_);
    for (std::size_t j = 0; j < inputs_; ++j) {
      means_.push_back(static_cast<float>(sums[j] / count_));
      const double spread = squares[j] - sums[j] * sums[j] / count_;
      squares[j] = spread > 1e-10 * squares[j] && spread > 1e-20 ? spread : 0;
    }
    for (const auto& [count, scale] : groups) {
      const std::span<const double> own = std::span(squares).subspan(penalties_.size(), count);
      const double together = std::accumulate(own.begin(), own.end(), 0.0) / count_;
      for (const double spread : own) {
        const double each = spread / count_ * static_cast<double>(count);
        const double unit =
            scale == InputGroup::Scale::kAsGiven ? 1 : (scale == InputGroup::Scale::kEach ? each : together);
        penalties_.push_back(static_cast<float>(penalty * unit));
        // An input that never varies keeps a weight of 0.
        inverse_roots_.push_back(spread > 0 ? static_cast<float>(1 / std::sqrt(curvature * spread + penalty * unit))
                                            : 0);
      }
    }
    inverse_roots_.push_back(static_cast<float>(1 / std::sqrt(curvature * count_)));
  }

  Vector intercept_of(const Matrix& w) const {
    Vector intercept(w[inputs_].begin(), w[inputs_].end());
    for (std::size_t j = 0; j < inputs_; ++j) {
      for (std::size_t k = 0; k < outputs_; ++k) intercept[k] -= means_[j] * w[j][k];
    }
    return intercept;
  }

  const TrainingRows& rows_;
  const Objective& objective_;
  std::size_t inputs_;
  std::size_t outputs_;
  double count_ = 0;
  std::vector<double> usual_;  // the sums of the targets
  Vector means_;
  Vector penalties_;
  Vector inverse_roots_;  // of the Hessian's diagonal
  std::optional<Matrix> decorrelation_;
  std::optional<std::pair<SparseMatrix, SparseMatrix>> only_batch_;
};

// A step, and what it did to the gradient.
struct Step {
  Vector move;
  Vector turn;
  double product;
};

// The gradient times the inverse Hessian that those steps imply.
Vector ascent(const PenalisedLoss& loss, Vector v, const std::deque<Step>& steps, double scale) {
  std::array<double, kMemory> shares{};
  for (std::size_t i = steps.size(); i-- > 0;) {
    shares.at(i) = dot(steps[i].move, v) / steps[i].product;
    add(v, -shares.at(i), steps[i].turn);
  }
  loss.precondition(v);
  for (float& entry : v) entry *= static_cast<float>(scale);
  for (std::size_t i = 0; i < steps.size(); ++i)
    add(v, shares.at(i) - dot(steps[i].turn, v) / steps[i].product, steps[i].move);
  return v;
}

}  // namespace

LinearModel fit_linear(const TrainingRows& rows, std::span<const InputGroup> groups, const Objective& objective,
                       double penalty, std::vector<float>* means) {
  const FlushSubnormals flush;
  const PenalisedLoss loss(rows, groups, objective, penalty);
  if (means != nullptr) *means = loss.means();
  Matrix w = loss.start();
  if (loss.empty()) return loss.model_of(std::move(w));
  Matrix gradient(w.rows, w.columns);
  double value = loss.evaluate(w, gradient);
  std::deque<Step> steps;
  double scale = 1;
  for (int passes = 0; passes < kMostPasses;) {
    Step step{.move = ascent(loss, gradient.values, steps, scale)};
    if (steps.size() == kMemory) steps.pop_front();
    step.turn = gradient.values;
    const double slope = dot(step.move, step.turn);
    if (!(slope > kTolerance * value)) break;
    const double before = value;
    double length = 0;
    // Backs off to the least of the parabola through what is known, until the loss falls enough.
    for (double wanted = 1; passes++ < kMostPasses;) {
      add(w.values, length - wanted, step.move);
      length = wanted;
      value = loss.evaluate(w, gradient);
      if (value <= before - 1e-4 * length * slope) break;
      const double least = slope * length * length / (2 * (value - before + slope * length));
      wanted = least > length / 100 ? std::min(least, length / 2) : length / 100;
    }
    if (!(value < before)) {
      add(w.values, length, step.move);
      break;
    }
    for (std::size_t i = 0; i < step.move.size(); ++i) {
      step.move[i] *= static_cast<float>(-length);
      step.turn[i] = gradient.values[i] - step.turn[i];
    }
    step.product = dot(step.move, step.turn);
    if (!(step.product > 0)) break;
    Vector scaled = step.turn;
    loss.precondition(scaled);
    scale = step.product / dot(scaled, step.turn);
    steps.push_back(std::move(step));
  }
  return loss.model_of(std::move(w));
}

}  // namespace tvgraph::learning

#include "algorithms/numerics/least_squares.h"

#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>
#include <utility>

#include "storage/base/random.h"

namespace tvgraph {
namespace {

using Dense = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Vector = Eigen::RowVectorXf;

constexpr int kMostSteps = 60;
constexpr float kTolerance = 1e-2F;  // of the first residual; the penalty has blurred more than that
constexpr std::size_t kColumnsAtOnce = 16;
constexpr std::size_t kOversampling = 8;
constexpr int kPowerSteps = 2;
constexpr float kWhiten = 0.5F;

// Eigen cuts products up by the size of the caches, and so would round differently on each machine of a cluster.
void fix_blocking() {
  [[maybe_unused]] static const bool done = (Eigen::setCpuCacheSizes(32 << 10, 512 << 10, 4 << 20), true);
}

Eigen::Map<Dense> view(Matrix& m) {
  return {m.values.data(), static_cast<Eigen::Index>(m.rows), static_cast<Eigen::Index>(m.columns)};
}

Matrix matrix_of(const Dense& dense) {
  Matrix m(dense.rows(), dense.cols());
  view(m) = dense;
  return m;
}

// Some rows of a sparse matrix, less their mean.
class Centred {
 public:
  Centred(const SparseMatrix& x, const Indices& rows)
      : x_(x), rows_(rows), mean(Vector::Zero(static_cast<Eigen::Index>(x.columns))) {
    for (const std::uint32_t row : rows) {
      for (const SparseEntry& entry : x[row]) mean[entry.column] += entry.value;
    }
    mean /= static_cast<float>(std::max<std::size_t>(rows.size(), 1));
  }

  void times(const Dense& w, Dense& out) const {
    out = (-mean * w).replicate(std::ssize(rows_), 1);
    for (Eigen::Index i = 0; i < out.rows(); ++i) {
      for (const SparseEntry& entry : x_[rows_[i]]) add(&out(i, 0), entry.value, &w(entry.column, 0), w.cols());
    }
  }

  void transposed_times(const Dense& a, Dense& out) const {
    out.noalias() = -mean.transpose() * a.colwise().sum();
    for (Eigen::Index i = 0; i < a.rows(); ++i) {
      for (const SparseEntry& entry : x_[rows_[i]]) add(&out(entry.column, 0), entry.value, &a(i, 0), a.cols());
    }
  }

 private:
  static void add(float* __restrict to, float factor, const float* __restrict from, Eigen::Index count) {
    for (Eigen::Index k = 0; k < count; ++k) to[k] += factor * from[k];
  }

  const SparseMatrix& x_;
  const Indices& rows_;

 public:
  Vector mean;
};

// W = x'a, where (x x' + penalty) a = y by conjugate gradients. The columns share each step's length.
Dense solve_dual(const Centred& x, Dense residual, float penalty) {
  Dense a = Dense::Zero(residual.rows(), residual.cols());
  Dense direction = residual;
  Dense w;
  Dense image;
  float squares = residual.squaredNorm();
  const float enough = kTolerance * kTolerance * squares;
  for (int step = 0; step < kMostSteps && squares > enough; ++step) {
    x.transposed_times(direction, w);
    x.times(w, image);
    image += penalty * direction;
    const float length = squares / direction.cwiseProduct(image).sum();
    a += length * direction;
    residual -= length * image;
    const float before = std::exchange(squares, residual.squaredNorm());
    direction = residual + squares / before * direction;
  }
  x.transposed_times(a, w);
  return w;
}

// The eigenvectors of y'y, the largest first, each over its eigenvalue to that power. With kWhiten, y times them has
// orthonormal columns. Null ones are left out.
Dense axes_of(const Eigen::Ref<const Dense>& y, float power) {
  constexpr float kNull = 1e-6F;  // of the largest eigenvalue
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(Eigen::MatrixXf(y.transpose() * y));
  const Eigen::VectorXf values = solver.eigenvalues().reverse();
  const auto rank = std::max<Eigen::Index>((values.array() > kNull * values[0]).count(), 1);
  Dense axes = solver.eigenvectors().rowwise().reverse().leftCols(rank);
  for (Eigen::Index k = 0; k < rank; ++k) axes.col(k) *= values[k] > 0 ? std::pow(values[k], -power) : 0;
  return axes;
}

// A few rows at a time, so as to need no second matrix.
void multiply_in_place(Dense& y, const Dense& by) {
  constexpr Eigen::Index kRows = 512;
  for (Eigen::Index first = 0; first < y.rows(); first += kRows) {
    const Dense some = y.middleRows(first, std::min(kRows, y.rows() - first)) * by;
    y.block(first, 0, some.rows(), some.cols()) = some;
  }
  y.conservativeResize(Eigen::NoChange, by.cols());
}

LinearModel model_of(const Dense& weights, const Vector& x_mean, const Vector& y_mean) {
  const Vector intercept = y_mean - x_mean * weights;
  return {matrix_of(weights), {intercept.begin(), intercept.end()}};
}

}  // namespace

LinearModel fit_ridge(const Matrix& x, const Indices& rows, const Matrix& y, double penalty) {
  fix_blocking();
  if (rows.empty()) return {Matrix(x.columns, y.columns), std::vector<float>(y.columns)};
  Matrix inputs = x.rows_at(rows);
  Matrix targets = y;
  const Vector x_mean = view(inputs).colwise().mean();
  const Vector y_mean = view(targets).colwise().mean();
  view(inputs).rowwise() -= x_mean;
  view(targets).rowwise() -= y_mean;
  Eigen::MatrixXf gram = view(inputs).transpose() * view(inputs);
  gram.diagonal().array() += static_cast<float>(penalty);
  return model_of(gram.ldlt().solve(Eigen::MatrixXf(view(inputs).transpose() * view(targets))), x_mean, y_mean);
}

LinearModel fit_ridge(const SparseMatrix& x, const Indices& rows, const Matrix& y, double penalty) {
  fix_blocking();
  LinearModel model{Matrix(x.columns, y.columns), {}};
  if (rows.empty()) return {model.weights, std::vector<float>(y.columns)};
  const Centred inputs(x, rows);
  for (std::size_t first = 0; first < y.columns; first += kColumnsAtOnce) {
    Matrix targets = y.columns_from(first, std::min(kColumnsAtOnce, y.columns - first));
    const Vector y_mean = view(targets).colwise().mean();
    const LinearModel part = model_of(solve_dual(inputs, view(targets).rowwise() - y_mean, static_cast<float>(penalty)),
                                      inputs.mean, y_mean);
    model.weights.set_columns(first, part.weights);
    model.intercept.insert(model.intercept.end(), part.intercept.begin(), part.intercept.end());
  }
  return model;
}

// Newton's method, a column at a time. Of two columns that are each other's opposite, one is solved.
LinearModel fit_logistic(const Matrix& x, const Indices& rows, const Matrix& y, double penalty) {
  constexpr int kNewtonSteps = 6;
  constexpr float kLeastCurvature = 0.01F;  // which keeps a step from overshooting
  fix_blocking();
  if (rows.empty()) return {Matrix(x.columns, y.columns), std::vector<float>(y.columns)};
  Matrix some = x.rows_at(rows);
  const Vector x_mean = view(some).colwise().mean();
  const auto width = static_cast<Eigen::Index>(x.columns);
  Dense inputs = Dense::Ones(std::ssize(rows), width + 1);
  inputs.leftCols(width) = view(some).rowwise() - x_mean;
  Matrix targets = y;
  const bool opposites = y.columns == 2 && (view(targets).rowwise().sum().array() == 1).all();
  Dense weights = Dense::Zero(width + 1, static_cast<Eigen::Index>(y.columns));
  Eigen::VectorXf precision = Eigen::VectorXf::Constant(width + 1, static_cast<float>(penalty));
  precision[width] = kLeastCurvature;
  for (Eigen::Index k = 0; k < (opposites ? 1 : weights.cols()); ++k) {
    const Eigen::VectorXf truth = view(targets).col(k);
    Eigen::VectorXf w = Eigen::VectorXf::Zero(width + 1);
    w[width] = std::log((truth.sum() + 0.5F) / (static_cast<float>(truth.size()) - truth.sum() + 0.5F));
    for (int step = 0; step < kNewtonSteps; ++step) {
      const Eigen::ArrayXf p = (1 + (-inputs * w).array().min(30).exp()).inverse();
      const Eigen::ArrayXf curvature = (p * (1 - p)).max(kLeastCurvature);
      const Dense scaled = curvature.max((p - truth.array()).abs() / 4).sqrt().matrix().asDiagonal() * inputs;
      Eigen::MatrixXf hessian = scaled.transpose() * scaled;
      hessian.diagonal() += precision;
      w -= hessian.ldlt().solve(Eigen::MatrixXf(inputs.transpose() * (p.matrix() - truth) + precision.cwiseProduct(w)));
    }
    weights.col(k) = w;
  }
  if (opposites) weights.col(1) = -weights.col(0);
  return model_of(weights.topRows(width), x_mean, weights.row(width));
}

LinearModel partial_whitening(Matrix x, float power) {
  fix_blocking();
  const Vector mean = view(x).colwise().mean();
  view(x).rowwise() -= mean;
  const Dense axes = axes_of(view(x), power);
  return model_of(axes, mean, Vector::Zero(axes.cols()));
}

LinearModel principal_components(const SparseMatrix& x, const Indices& rows, std::size_t count) {
  fix_blocking();
  const Centred inputs(x, rows);
  Random random(1, 1);
  Dense basis(x.columns, std::min(x.columns, count + kOversampling));
  for (float& entry : basis.reshaped<Eigen::RowMajor>()) entry = static_cast<float>(random.uniform() - 0.5);
  Dense image;
  for (int step = 0; step <= kPowerSteps; ++step) {
    inputs.times(basis, image);
    multiply_in_place(image, axes_of(image, kWhiten));
    inputs.transposed_times(image, basis);
    multiply_in_place(basis, axes_of(basis, kWhiten));
  }
  inputs.times(basis, image);
  const Dense axes = axes_of(image, 0);
  image.resize(0, 0);
  multiply_in_place(basis, axes.leftCols(std::min<Eigen::Index>(axes.cols(), static_cast<Eigen::Index>(count))));
  return model_of(basis, inputs.mean, Vector::Zero(basis.cols()));
}

}  // namespace tvgraph

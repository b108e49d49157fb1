#include "algorithms/numerics/components.h"

#define EIGEN_DONT_PARALLELIZE
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

#include "storage/base/random.h"

namespace tvgraph {
namespace {

using Dense = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
using Vector = Eigen::RowVectorXf;

constexpr std::size_t kOversampling = 8;
constexpr int kPowerSteps = 2;
constexpr float kWhiten = 0.5F;

// Eigen cuts products up by the size of the caches, and so would round differently on each machine.
void fix_blocking() {
  [[maybe_unused]] static const bool done = (Eigen::setCpuCacheSizes(32 << 10, 512 << 10, 4 << 20), true);
}

Eigen::Map<Dense> view(Matrix& m) {
  return {m.values.data(), static_cast<Eigen::Index>(m.rows), static_cast<Eigen::Index>(m.columns)};
}

// The eigenvectors of y'y, the largest first, each over its eigenvalue to that power. With kWhiten, y times them has
// orthonormal columns. Null ones are left out.
Dense axes_of(Matrix& y, float power) {
  constexpr float kNull = 1e-6F;  // of the largest eigenvalue
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXf> solver(Eigen::MatrixXf(view(y).transpose() * view(y)));
  const Eigen::VectorXf values = solver.eigenvalues().reverse();
  const auto rank = std::max<Eigen::Index>((values.array() > kNull * values[0]).count(), 1);
  Dense axes = solver.eigenvectors().rowwise().reverse().leftCols(rank);
  for (Eigen::Index k = 0; k < rank; ++k) axes.col(k) *= values[k] > 0 ? std::pow(values[k], -power) : 0;
  return axes;
}

// A few rows at a time, so as to need no second matrix. `by` has no more columns than rows.
void multiply_in_place(Matrix& y, const Dense& by) {
  constexpr Eigen::Index kRows = 512;
  for (Eigen::Index first = 0; first < view(y).rows(); first += kRows) {
    const Dense some = view(y).middleRows(first, std::min(kRows, view(y).rows() - first)) * by;
    std::copy_n(some.data(), some.size(), y.values.begin() + first * by.cols());
  }
  y.columns = by.cols();
  y.values.resize(y.rows * y.columns);
}

// Sets the intercept so that rows of that mean come to 0.
void centre(LinearModel& model, const Vector& mean) {
  const Vector intercept = -mean * view(model.weights);
  model.intercept.assign(intercept.begin(), intercept.end());
}

}  // namespace

LinearModel partial_whitening(Matrix x, float power) {
  fix_blocking();
  const Vector mean = view(x).colwise().mean();
  view(x).rowwise() -= mean;
  const Dense axes = axes_of(x, power);
  LinearModel model{Matrix(axes.rows(), axes.cols())};
  view(model.weights) = axes;
  centre(model, mean);
  return model;
}

void add_products(Matrix& x, Matrix& products) {
  fix_blocking();
  if (x.rows > 0) view(products).selfadjointView<Eigen::Lower>().rankUpdate(view(x).transpose());
}

std::optional<Matrix> inverse_of_positive(Matrix lower) {
  fix_blocking();
  const Eigen::LLT<Eigen::MatrixXf> factors(view(lower));
  if (factors.info() != Eigen::Success) return std::nullopt;
  view(lower) = factors.solve(Eigen::MatrixXf::Identity(factors.rows(), factors.cols()));
  return view(lower).allFinite() ? std::optional(std::move(lower)) : std::nullopt;
}

void multiply_from_left(const Matrix& a, std::span<float> values) {
  const auto rows = static_cast<Eigen::Index>(a.rows);
  Eigen::Map<Dense> b(values.data(), rows, static_cast<Eigen::Index>(values.size()) / rows);
  b = Dense(Eigen::Map<const Dense>(a.values.data(), rows, rows) * b);
}

LinearModel principal_components(const SparseMatrix& x, std::size_t count) {
  fix_blocking();
  Vector mean = Vector::Zero(static_cast<Eigen::Index>(x.columns));
  for (const SparseEntry& entry : x.entries) mean[entry.column] += entry.value / static_cast<float>(x.rows());
  LinearModel model{Matrix(x.columns, std::min(x.columns, count + kOversampling))};
  Random random(1, 1);
  for (float& entry : model.weights.values) entry = static_cast<float>(random.uniform() - 0.5);
  Matrix image;
  const auto project = [&] {
    centre(model, mean);
    image = Matrix();
    image = Matrix(x.rows(), model.weights.columns);
    for (std::size_t i = 0; i < x.rows(); ++i) model.apply(x[i], image[i]);
  };
  for (int step = 0; step <= kPowerSteps; ++step) {
    project();
    multiply_in_place(image, axes_of(image, kWhiten));
    // The image is centred, so the rows need not be.
    model.weights = Matrix();
    model.weights = Matrix(x.columns, image.columns);
    for (std::size_t i = 0; i < x.rows(); ++i) add_outer_product(x[i], image[i], model.weights);
    multiply_in_place(model.weights, axes_of(model.weights, kWhiten));
  }
  project();
  const Dense axes = axes_of(image, 0);
  multiply_in_place(model.weights,
                    axes.leftCols(std::min<Eigen::Index>(axes.cols(), static_cast<Eigen::Index>(count))));
  centre(model, mean);
  return model;
}

}  // namespace tvgraph

#include "tests/algorithms/dense.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "tools/generate/generators.h"

namespace tvgraph::testing {
namespace {

Matrix zeros(std::size_t rows, std::size_t columns) { return Matrix(rows, std::vector<double>(columns)); }

// a x + b y
Matrix combined(double a, Matrix x, double b, const Matrix& y) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t k = 0; k < x[i].size(); ++k) x[i][k] = a * x[i][k] + b * y[i][k];
  }
  return x;
}

double degree(const std::vector<double>& row) { return std::accumulate(row.begin(), row.end(), 0.0); }

}  // namespace

std::vector<Entry> random_graph(std::size_t nodes, std::size_t extra, bool weighted, std::uint64_t seed) {
  Random random(seed, 0);
  std::vector<Entry> entries;
  const auto join = [&](std::size_t a, std::size_t b) {
    if (a == b) return;
    entries.push_back({std::to_string(a), std::to_string(b), weighted ? static_cast<float>(3 * random.uniform()) : 1});
  };
  for (std::size_t i = 0; i + 1 < nodes; ++i) join(i, i + 1);
  for (std::size_t i = 0; i < nodes; ++i) {
    if (random.uniform() < 0.9) join(nodes / 2, i);
  }
  for (std::size_t i = 0; i < extra; ++i) {
    const std::size_t from = random.next() % nodes;
    join(from, random.next() % nodes);
  }
  return entries;
}

Matrix random_matrix(std::size_t rows, std::size_t columns, std::uint64_t seed) {
  Random random(seed, 1);
  Matrix x = zeros(rows, columns);
  for (auto& row : x) std::generate(row.begin(), row.end(), [&] { return static_cast<float>(random.uniform()); });
  return x;
}

Matrix weight_matrix(const std::vector<Entry>& entries, const std::vector<std::size_t>& place) {
  Matrix w = zeros(place.size(), place.size());
  for (const Entry& edge : entries) {
    const std::size_t i = place.at(std::stoul(edge.source));
    const std::size_t j = place.at(std::stoul(edge.target));
    w[i][j] = w[j][i] = std::max(w[i][j], edge.weight);
  }
  return w;
}

std::vector<double> local_variations(const Matrix& w, const Matrix& x) {
  std::vector<double> gamma(w.size());
  for (std::size_t i = 0; i < w.size(); ++i) {
    for (std::size_t j = 0; j < w.size(); ++j) {
      if (w[i][j] == 0) continue;
      for (std::size_t k = 0; k < x[i].size(); ++k) gamma[i] += w[i][j] * (x[j][k] - x[i][k]) * (x[j][k] - x[i][k]);
    }
    gamma[i] = std::sqrt(gamma[i]);
  }
  return gamma;
}

double total_variation(const Matrix& w, const Matrix& x) { return degree(local_variations(w, x)); }

double smoothed_variation(const Matrix& w, const Matrix& x, double mu) {
  double total = 0;
  for (const double gamma : local_variations(w, x)) total += gamma < mu ? gamma * gamma / (2 * mu) : gamma - mu / 2;
  return total;
}

Matrix smoothed_gradient(const Matrix& w, const Matrix& x, double mu) {
  const std::size_t n = w.size();
  const std::vector<double> gamma = local_variations(w, x);
  Matrix g = zeros(n, x[0].size());
  for (std::size_t k = 0; k < x[0].size(); ++k) {
    Matrix p = zeros(n, n);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) p[i][j] = std::sqrt(w[i][j]) * (x[j][k] - x[i][k]) / std::max(mu, gamma[i]);
    }
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) g[i][k] -= std::sqrt(w[i][j]) * (p[i][j] - p[j][i]);
    }
  }
  return g;
}

double seed_error(const Matrix& x, const SeedRows& seeds) {
  double squares = 0;
  for (const auto& [i, y] : seeds) {
    for (std::size_t k = 0; k < y.size(); ++k) squares += (x[i][k] - y[k]) * (x[i][k] - y[k]);
  }
  return std::sqrt(squares / (2.0 * seeds.size()));
}

Matrix projected(Matrix x, const SeedRows& seeds, double epsilon) {
  const double error = seed_error(x, seeds);
  if (error <= epsilon) return x;
  for (const auto& [i, y] : seeds) {
    for (std::size_t k = 0; k < y.size(); ++k) x[i][k] = y[k] + epsilon / error * (x[i][k] - y[k]);
  }
  return x;
}

Matrix nesterov(const Matrix& w, const SeedRows& seeds, double epsilon, double mu, double kappa, int iterations) {
  double max_degree = 0;
  for (const auto& row : w) max_degree = std::max(max_degree, degree(row));
  Matrix x = zeros(w.size(), seeds.begin()->second.size());
  Matrix q = x;
  Matrix result;
  for (int k = 0; k < iterations; ++k, mu *= kappa) {
    const double lipschitz = 4 * max_degree / mu;
    const Matrix g = smoothed_gradient(w, x, mu);
    result = projected(combined(1, x, -1 / lipschitz, g), seeds, epsilon);
    q = combined(1, q, -(k + 1) / 2.0 / lipschitz, g);
    x = combined(2.0 / (k + 3), projected(q, seeds, epsilon), 1 - 2.0 / (k + 3), result);
  }
  return result;
}

Matrix label_propagation(const Matrix& w, const SeedRows& seeds, int iterations) {
  Matrix x = projected(zeros(w.size(), seeds.begin()->second.size()), seeds, 0);
  for (int step = 0; step < iterations; ++step) {
    Matrix next = zeros(x.size(), x[0].size());
    for (std::size_t i = 0; i < w.size(); ++i) {
      const double d = degree(w[i]);
      for (std::size_t j = 0; j < w.size(); ++j) {
        for (std::size_t k = 0; k < x[0].size(); ++k) next[i][k] += w[i][j] * x[j][k] / d;
      }
    }
    x = projected(next, seeds, 0);
  }
  return x;
}

}  // namespace tvgraph::testing

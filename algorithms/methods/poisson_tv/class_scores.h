#pragma once

#include <vector>

#include "algorithms/methods/poisson_tv/constants.h"
#include "algorithms/numerics/rows.h"
#include "algorithms/problem/problem.h"

// Steps on rows of class scores, dense or sparse. A row sums to 1, or is blank, all 0, where no seed is in reach; a
// blank row stays so.
namespace tvgraph {

// Of the rows that are not blank.
struct Moments {
  double nodes = 0;
  std::vector<double> mean;
  std::vector<double> variance;

  // From the sums of the scores and of their squares, which the two held until now.
  void finish();
  double spread() const { return std::accumulate(variance.begin(), variance.end(), 0.0); }
};

// A node's part in those sums.
template <class T>
void add_moments(const ClassRow<T>& row, double& nodes, std::span<double> sums, std::span<double> squares) {
  nodes += row_sum(row.scores) > 0;
  for (std::size_t i = 0; i < row.scores.size(); ++i) {
    sums[row.class_at(i)] += row.scores[i];
    squares[row.class_at(i)] += square<double>(row.scores[i]);
  }
}

template <class Real>
Moments moments_of(const Problem<Real>& problem, const Rows<Real>& x);

// With class_shares, scales the columns until their sums over `nodes` rows meet them (Sinkhorn's iteration).
template <class Real>
void meet_shares(const Problem<Real>& problem, const SeedField<Real>& seeds, double nodes, int most_passes,
                 Rows<Real>& x);

struct Rounding {
  double seed_weight = 0;  // moves a class's usual level from its mean over the nodes to its share of the seeds
  double temperature = 1;
};

// Replaces each row by a soft choice of the class that most exceeds its usual level. The choice obeys class_shares.
template <class Real>
void round_to_classes(const Problem<Real>& problem, const SeedField<Real>& seeds, Rounding rounding, Rows<Real>& x);

// Turns the result of smoothing into scores that obey class_shares, in a new gathered field. Raised to a power and
// scaled to sum 1, they are probabilities.
template <class Real>
Rows<Real> to_scores(const Problem<Real>& problem, const SeedField<Real>& seeds, const Rows<Real>& x);

// The power to use when no held-out seeds tell a better one.
inline double usual_power(const LearnOptions& options) {
  return options.class_shares.empty() ? poisson::kUsualPower : poisson::kUsualPowerWithShares;
}

// Raises the scores to `power`, and gives each seed its label. A seed whose neighbours clearly prefer another class
// keeps their verdict instead: the clearest first, for as long as the seeds' error stays within `epsilon`.
template <class Real>
void finish_scores(const Problem<Real>& problem, double power, double epsilon, Rows<Real>& scores);

}  // namespace tvgraph

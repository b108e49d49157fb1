#pragma once

#include "algorithms/numerics/linear_solve.h"

namespace tvgraph {

// Whether the seeds keep their labels while the rest is smoothed, or may be outvoted.
enum class Trust { kHold, kRelease };

// Released when --epsilon leaves room for at least one wrong seed.
inline Trust trust_within(double epsilon, double seeds) {
  return square(epsilon) * seeds >= 1 ? Trust::kRelease : Trust::kHold;
}

// The stages of poisson-tv for two or more classes, from some or all of the seeds. class_scores.h has what follows.
template <class Real>
class PoissonTv {
 public:
  PoissonTv(const Problem<Real>& problem, const SeedField<Real>& seeds);

  // Each class's share of what reaches a node from the seeds.
  Rows<Real> diffuse() const;
  // Rounds those shares to classes, and smooths them.
  Rows<Real> sharpen(Rows<Real> x, Trust trust) const;

 private:
  Rows<Real> solve(double decay, Rows<Real> sources, const Goal& goal) const;
  Rows<Real> diffuse_again(Rows<Real> x, Trust trust) const;
  Rows<Real> denoise(Rows<Real> target, Trust trust) const;

  const Problem<Real>& problem_;
  Engine& engine_;
  const SeedField<Real>& seeds_;
  Scalars<Real> degree_;
  double decay_;
};

}  // namespace tvgraph

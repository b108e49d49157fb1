#pragma once

#include "algorithms/numerics/linear_solve.h"

namespace tvgraph {

// Whether the seeds keep their labels while the rest is smoothed, or may be outvoted.
enum class SeedConstraint { kHard, kSoft };

// Soft when epsilon leaves room for at least one wrong seed.
inline SeedConstraint constraint_within(double epsilon, double seeds) {
  return square(epsilon) * seeds >= 1 ? SeedConstraint::kSoft : SeedConstraint::kHard;
}

// The stages of poisson-tv for two or more classes, from some or all of the seeds. class_scores.h has what follows.
template <class Real>
class PoissonTv {
 public:
  PoissonTv(const Problem<Real>& problem, const SeedField<Real>& seeds);

  // Each class's share of what reaches a node from the seeds.
  Rows<Real> diffuse() const;
  // Rounds those shares to classes, and smooths them.
  Rows<Real> sharpen(Rows<Real> x, SeedConstraint constraint) const;
  // Whether total variation was wearing all the classes away when that last stopped, so that more of it cannot help.
  bool collapsed() const { return collapsed_; }

 private:
  Rows<Real> solve(double decay, Rows<Real> sources, Rows<Real> u, const StoppingRule& rule) const;
  Rows<Real> diffuse_again(Rows<Real> x, SeedConstraint constraint) const;
  Rows<Real> denoise(Rows<Real> target, SeedConstraint constraint) const;

  const Problem<Real>& problem_;
  Engine& engine_;
  const SeedField<Real>& seeds_;
  Scalars<Real> degree_;
  double decay_;
  mutable bool collapsed_ = false;
};

// The answer when every seed has the same label, which the stages cannot take.
template <class Real>
std::optional<Rows<Real>> constant_answer(const Problem<Real>& problem) {
  if (problem.lowest() != problem.highest()) return std::nullopt;
  problem.summary.method = Method::kPoissonTv;
  return problem.start(problem.given, {problem.lowest()});
}

}  // namespace tvgraph

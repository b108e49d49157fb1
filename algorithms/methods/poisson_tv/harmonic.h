#pragma once

#include "algorithms/methods/poisson_tv/constants.h"
#include "algorithms/problem/problem.h"

namespace tvgraph {

// The widest field of Interpolants; all others have one column.
inline constexpr std::size_t kFloodFillColumns = 2;

// x = mean + gain (exact - mean) + shrinkage (smoothed - exact), within the range of the seeds.
struct Blend {
  double gain = 1;
  double shrinkage = poisson::kUsualShrinkage;
};

// Two smooth interpolations of real values, from some or all of the seeds. They must not all be equal.
template <class Real>
class Interpolants {
 public:
  Interpolants(const Problem<Real>& problem, const SeedField<Real>& seeds);

  // 0 in a component that has none of these seeds.
  const Scalars<Real>& reached() const { return reached_; }
  // The harmonic function, which passes through the seeds.
  const Rows<Real>& exact() const { return exact_; }
  // Its like with a penalty on the seeds' error in place of a constraint, which averages their noise.
  const Rows<Real>& smoothed() const { return smoothed_; }

  // The most shrinkage, up to 1, that keeps the seeds' error within `epsilon`.
  Blend blend_within(double epsilon) const;
  // A gathered field, with the seeds at their labels.
  Rows<Real> blended(const Blend& blend) const;

 private:
  void start_from_nearest_seeds();
  void relax(std::optional<double> penalty, Rows<Real>& x) const;

  const Problem<Real>& problem_;
  Engine& engine_;
  const SeedField<Real>& seeds_;
  Scalars<Real> reached_;
  Rows<Real> exact_;
  Rows<Real> smoothed_;
};

// poisson-tv for real values: the usual blend, or the one that epsilon allows.
template <class Real>
Rows<Real> interpolate(const Problem<Real>& problem);

}  // namespace tvgraph

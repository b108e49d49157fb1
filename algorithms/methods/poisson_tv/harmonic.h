#pragma once

#include "algorithms/problem/problem.h"

namespace tvgraph {

// x = mean + gain (held - mean) + bend (bent - held), within the range of the seeds.
struct Blend {
  double gain = 1;
  double bend = 0.3;
};

// Two smooth interpolations of real values, from some or all of the seeds. They must not all be equal.
template <class Real>
class Harmonics {
 public:
  Harmonics(const Problem<Real>& problem, const SeedField<Real>& seeds);

  // 0 in a component that has none of these seeds.
  const Scalars<Real>& reached() const { return reached_; }
  // The harmonic function, which passes through the seeds.
  const Rows<Real>& held() const { return held_; }
  // Its like with the seeds on springs, which averages their noise.
  const Rows<Real>& bent() const { return bent_; }

  // The most bend, up to 1, that keeps the seeds' error within `epsilon`.
  Blend blend_within(double epsilon) const;
  // A gathered field, with the seeds at their labels.
  Rows<Real> blended(const Blend& blend) const;

 private:
  void start_from_nearest_seeds();
  void relax(std::optional<double> spring, Rows<Real>& x) const;

  const Problem<Real>& problem_;
  Engine& engine_;
  const SeedField<Real>& seeds_;
  Scalars<Real> reached_;
  Rows<Real> held_;
  Rows<Real> bent_;
};

// poisson-tv for real values: the usual blend, or the one that --epsilon allows.
template <class Real>
Rows<Real> interpolate(const Problem<Real>& problem);

}  // namespace tvgraph

#pragma once

#include <algorithm>
#include <cmath>

#include "algorithms/engine/program.h"

// Total variation is TV(x) = sum_i gamma_i, where gamma_i^2 = sum_j W_ij |x_j - x_i|^2. Smoothed by mu, each gamma
// under mu counts as gamma^2 / (2 mu), and the others as gamma - mu / 2. The gradient then takes two passes and stores
// nothing for an edge: set_scales(), and then flow(x, s).
namespace tvgraph {

// s_i = 1 / max(mu, gamma_i). Returns TV(x).
template <class Real>
double set_scales(Engine& engine, const Rows<Real>& x, double mu, Scalars<Real>& s) {
  double tv = 0;
  each_node(engine, variation(x), write(s), sum(tv))
      .apply([floor = static_cast<Real>(mu)](Real squares, Real& s_i, double& total) {
        const Real gamma = std::sqrt(squares);
        s_i = 1 / std::max(floor, gamma);
        total += gamma;
      });
  return tv;
}

// v = x + share (x - last_x): where the next gradient is taken.
template <class Real>
void extrapolate(Engine& engine, const Rows<Real>& x, const Rows<Real>& last_x, double share, Rows<Real>& v) {
  each_node(engine, read(x), read(last_x), write(v))
      .apply([beta = static_cast<Real>(share)](auto x_i, auto last_i, auto v_i) {
        for (std::size_t k = 0; k < x_i.size(); ++k) v_i[k] = x_i[k] + beta * (x_i[k] - last_i[k]);
      });
}

// The least smoothing whose square and inverse are still safe to compute with.
template <class Real>
inline constexpr double kLeastMu = sizeof(Real) == sizeof(float) ? 1e-18 : 1e-140;

// FISTA's momentum, restarted whenever a step turns against it.
class Momentum {
 public:
  // The share of the last step to add again.
  double next(bool turned) {
    const double before = turned ? 1 : t_;
    t_ = (1 + std::sqrt(1 + 4 * before * before)) / 2;
    return (before - 1) / t_;
  }

 private:
  double t_ = 1;
};

}  // namespace tvgraph

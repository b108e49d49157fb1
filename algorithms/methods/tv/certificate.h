#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "algorithms/methods/tv/tv.h"

namespace tvgraph {

// A lower bound on the optimum. Any gradient g of smoothed TV, and any weighted mean of such gradients, has
// TV(x) >= <g, x> for every x. Some optimum lies in the hull of the labels, so the least <g, x> there bounds it.
// Every column of g sums to 0, so labels are measured from the lowest, which spares the sums a cancellation.
class Certificate {
 public:
  // The terms that add() gathers.
  using Sums = std::array<double, 2>;

  Certificate(double lowest, double highest) : lowest_(lowest), range_(highest - lowest) {}

  template <class Row, class Label>
  void add(const Row& g, const Label& y, std::span<double> sums) const {
    if (y) {
      for (std::size_t k = 0; k < g.size(); ++k) {
        sums[0] += g[k] * (y[k] - lowest_);
        sums[1] += square<double>(g[k]);
      }
    } else if (g.size() == 1) {
      sums[0] += std::min<double>(g[0], 0) * range_;
    } else {
      sums[0] += *std::min_element(g.begin(), g.end());  // the hull of classes is the simplex
    }
  }

  static double bound(const Sums& sums, double seeds, const TvOptions& options) {
    const double pull = std::sqrt(2 * seeds * sums[1]);
    if (!options.lambda) return sums[0] - options.epsilon * pull;
    return sums[0] * (*options.lambda * pull > 1 ? 1 / pull : *options.lambda);
  }

 private:
  double lowest_;
  double range_;
};

}  // namespace tvgraph

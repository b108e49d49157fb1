#pragma once

#include "algorithms/evidence/source.h"
#include "algorithms/numerics/stacking.h"

namespace tvgraph::selection {

// What auto expects before any seed is held out. It has a few accounts of where the labels come from, each with its
// usual weights. A few seeds are enough to tell which account holds, though not to fit every weight.
class Priors {
 public:
  using Prior = evidence::SourceDefinition::Prior;

  template <class Real>
  explicit Priors(const evidence::NodeData<Real>& data);

  // In the account that is expected.
  double usual_weight(const Prior& model) const { return scale_ * model.*accounts_[0]; }
  // The mean of the accounts' fits, by how likely each is.
  Stacking fit(const std::vector<Prior>& models, const Stacking::Data& held_out) const;

  std::vector<double> shares;  // of each class or label
  std::vector<double> bias;    // that gives those

 private:
  evidence::Job job_;
  double scale_;
  std::vector<double Prior::*> accounts_;
};

}  // namespace tvgraph::selection

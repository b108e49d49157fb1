#include "algorithms/selection/priors.h"

#include "algorithms/numerics/rows.h"

namespace tvgraph::selection {

using namespace evidence;

template <class Real>
Priors::Priors(const NodeData<Real>& data)
    : shares(data.training(Sample::kNoFold).mean),
      bias(shares.size()),
      job_(data.job),
      scale_(job_ == kValues ? kPriorForValues : (job_ == kLabelSets ? kPriorForLabelSets : 1)) {
  if (job_ == kRanking) {
    accounts_ = {&Prior::ranking};
  } else if (data.features) {
    accounts_ = {data.problem.made_from_features ? &Prior::nearest : &Prior::alike, &Prior::edges_alone};
  } else {
    accounts_ = {&Prior::edges_alone};
  }
  accounts_.push_back(&Prior::features_alone);

  const double seeds = data.problem.given.count;
  const double even = std::min(row_sum(shares) / static_cast<double>(shares.size()), 0.5);
  for (std::size_t k = 0; k < shares.size(); ++k) {
    if (job_ == kClasses) bias[k] = std::log(shares[k]);
    if (job_ == kRanking)
      bias[k] =
          std::log(static_cast<double>(data.sample.seeds.size()) / static_cast<double>(data.sample.others.size() + 1));
    if (job_ != kLabelSets) continue;
    shares[k] = (shares[k] * seeds + 1) / (seeds + 1 / even);  // as if each label had one more seed
    bias[k] = std::log(shares[k] / (1 - shares[k]));
  }
}

Stacking Priors::fit(const std::vector<Prior>& models, const Stacking::Data& held_out) const {
  const Stacking::Penalty penalty{job_ == kRanking ? kWeightPenaltyForRanking : kWeightPenalty, kBiasPenalty};
  std::vector<Stacking> fits;
  std::vector<double> chances;
  for (const auto account : accounts_) {
    Stacking prior{.bias = bias};
    for (const Prior& model : models)
      prior.weights.push_back(model.*account > 0 ? scale_ * model.*account : -kEntryCost / penalty.weights);
    fits.push_back(prior.fitted(held_out, penalty));
    chances.push_back(-fits.back().loss - (chances.empty() ? 0 : kUsualAccountLead));
    if (held_out.targets.rows == 0) break;
  }
  softmax(std::span(chances), 1);
  Stacking mean{std::vector<double>(models.size()), std::vector<double>(bias.size())};
  for (std::size_t i = 0; i < fits.size(); ++i) {
    for (std::size_t m = 0; m < models.size(); ++m) mean.weights[m] += chances[i] * fits[i].weights[m];
    for (std::size_t k = 0; k < bias.size(); ++k) mean.bias[k] += chances[i] * fits[i].bias[k];
  }
  for (double& weight : mean.weights) weight = weight < kLeastWeight ? 0 : weight;
  if (job_ == kRanking) mean.weights[0] = std::max(mean.weights[0], kLeastProximityWeight);
  return mean;
}

template Priors::Priors(const NodeData<float>&);
template Priors::Priors(const NodeData<double>&);

}  // namespace tvgraph::selection

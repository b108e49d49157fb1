#include "algorithms/learning/ensemble.h"

#include "algorithms/methods/poisson_tv/class_scores.h"

namespace tvgraph::learning {
namespace {

using Weights = Candidate::Weights;

// Times the usual weights for classes. Values add up where logits may overshoot, and each label has few seeds.
constexpr float kOtherGoals = 0.5F;
constexpr double kFixed = 1e12;

// Until a seed is held out, only the first of `kinds` counts.
std::vector<Prior> priors_for(const Study& study, const std::vector<const Trial*>& trials,
                              const std::vector<float Weights::*>& kinds) {
  const Sample& sample = study.sample;
  const float scale = sample.goal == Goal::kRanking || sample.goal == Goal::kClasses ? 1 : kOtherGoals;
  std::vector<Prior> priors;
  for (const auto kind : kinds) {
    Prior prior{.weight_precision = kPrecision, .bias_precision = kPrecision};
    for (const Trial* trial : trials) {
      const float weight = trial->candidate.weights.*kind;
      prior.mean.weights.push_back(weight > 0 ? scale * weight : static_cast<float>(-kEntryCost / kPrecision));
    }
    for (const double usual : sample.usual)
      prior.mean.bias.push_back(study.objective.margin_of(static_cast<float>(usual)));
    priors.push_back(std::move(prior));
  }
  return priors;
}

// As many held-out rows as there is room for, with all of a rare class.
StackingRows stacking_rows(const Study& study, std::span<const Trial* const> trials, bool margins) {
  const Sample& sample = study.sample;
  std::vector<double> sizes(sample.class_sizes.size());
  for (std::size_t i = 0; i < sample.size(); ++i) sizes[sample.class_of(i)] += sample.held_out(i) ? 1 : 0;
  constexpr std::size_t kFewestOutputs = 8;  // a few weights need no more rows than that leaves
  const double quota = quota_for(
      sizes, static_cast<double>(kStackedCells) / static_cast<double>(std::max(sample.outputs, kFewestOutputs)));
  StackingRows rows{Matrix(0, trials.size() * sample.outputs), Matrix(0, sample.outputs)};
  double total = 0;
  for (std::uint8_t fold = 0; fold < sample.folds; ++fold) {
    ScoreReader scores(study, trials, fold, margins);
    BlockReader targets(study.store, sample.targets);
    for (std::size_t i = 0; i < sample.size(); ++i) {
      const double share = quota / sizes[sample.class_of(i)];
      if (!sample.holds_out(fold, i) || !is_drawn(~sample.nodes[i], share)) continue;
      rows.scores.append_row(scores.at(i));
      rows.targets.append_row(targets.dense(i));
      total += rows.weights.emplace_back(sample.weight_of(i) / std::min(share, 1.0));
      rows.groups.push_back(sample.group_of(i));
    }
  }
  for (float& weight : rows.weights) weight *= static_cast<float>(static_cast<double>(rows.weights.size()) / total);
  return rows;
}

}  // namespace

ScoreReader::ScoreReader(const Study& study, std::span<const Trial* const> trials, std::uint8_t fold, bool as_margins)
    : link_(as_margins ? &study.objective : nullptr) {
  for (const Trial* trial : trials)
    readers_.emplace_back(BlockReader(study.store, trial->scores(fold).block), &trial->scores(fold).scaler);
}

std::span<const float> ScoreReader::at(std::size_t row) {
  scores_.clear();
  for (auto& [reader, scaler] : readers_) {
    const std::span<const float> raw = reader.dense(row);
    const std::span<float> added(scores_.insert(scores_.end(), raw.begin(), raw.end()), raw.size());
    if (link_ == nullptr) {
      scaler->apply(added);
    } else {
      for (float& score : added) score = link_->margin_of(score);
    }
  }
  return scores_;
}

Ensemble::Ensemble(const Study& study, std::vector<const Trial*> some, bool margins, std::vector<Prior> priors)
    : trials(std::move(some)), of_margins(margins), study_(&study) {
  const Sample& sample = study.sample;
  {
    const StackingRows rows = stacking_rows(study, trials, margins);
    const Stacker stacker(study.objective, rows, std::move(priors), study.context);
    stack = stacker.stack();
    cross_fitted_.resize(sample.folds > 0 ? sample.groups() : 0);
    study.context.parallel_for(cross_fitted_.size(), [&](std::size_t group) {
      study.engine.poll();
      Stack& without = cross_fitted_[group] = stacker.without(static_cast<std::uint8_t>(group));
      // A group's labels also reach the stack through the models of the other folds, which learned from them. Where
      // a's label helps to predict b's, b's helps as much to predict a's, so that way counts as much again.
      for (std::size_t m = 0; sample.folds > 1 && sample.periods.empty() && m < without.weights.size(); ++m)
        without.weights[m] = std::max(2 * without.weights[m] - stack.weights[m], 0.0F);
    });
  }
  const std::vector<float> usual(sample.usual.begin(), sample.usual.end());
  for_each_held_out([&](std::size_t /*row*/, std::span<const float> prediction, std::span<const float> target) {
    error += errors_.emplace_back(study.objective.error(prediction, target));
    error_of_guessing += study.objective.error(usual, target);
    ++held_out;
  });
}

Ensemble Ensemble::of_all(const Study& study, const Trials& trials) {
  std::vector<const Trial*> some;
  for (const Trial& trial : trials.all) {
    if (trial.candidate.diffused != Diffused::kDenoised) some.push_back(&trial);
  }
  std::vector kinds = {trials.usual_prior(), &Weights::features};
  if (study.problem.relations && !study.problem.seeds.timed())
    kinds.push_back(study.problem.of_tables() ? &Weights::both : &Weights::related);
  std::vector<Prior> priors = priors_for(study, some, kinds);
  return {study, std::move(some), false, std::move(priors)};
}

std::optional<Ensemble> Ensemble::of_those(const Study& study, const Trials& trials, Needs most) {
  std::vector<const Trial*> some;
  for (const Trial& trial : trials.all) {
    if (trial.needs() <= most) some.push_back(&trial);
  }
  if (some.empty()) return std::nullopt;
  std::vector<Prior> priors = priors_for(
      study, some, {most <= Needs::kNeighbourhood ? &Weights::alone : &Weights::related, &Weights::features});
  return Ensemble(study, std::move(some), false, std::move(priors));
}

Ensemble Ensemble::of_diffusion(const Study& study, std::vector<const Trial*> trials) {
  const bool classes = study.sample.goal == Goal::kClasses;
  // Values that epsilon or total variation have settled are left as they are.
  Prior prior{{std::vector<float>(trials.size()), std::vector<float>(study.sample.outputs)},
              classes || trials.size() > 1 ? kPrecision : kFixed,
              kFixed};
  prior.mean.weights[0] = classes ? static_cast<float>(usual_power(study.problem.options)) : 1;
  return {study, std::move(trials), true, {std::move(prior)}};
}

void Ensemble::for_each_held_out(const Visit& visit) const {
  const Sample& sample = study_->sample;
  std::vector<float> prediction(sample.outputs);
  for (std::uint8_t fold = 0; fold < sample.folds; ++fold) {
    study_->engine.poll();
    ScoreReader scores(*study_, trials, fold, of_margins);
    BlockReader targets(study_->store, sample.targets);
    for (std::size_t i = 0; i < sample.size(); ++i) {
      if (!sample.holds_out(fold, i)) continue;
      cross_fitted_[sample.group_of(i)].combine(scores.at(i), prediction);
      study_->objective.link(prediction);
      visit(i, prediction, targets.dense(i));
    }
  }
}

std::vector<const Trial*> Ensemble::counted() const {
  std::vector<const Trial*> some;
  for (std::size_t m = 0; m < trials.size(); ++m) {
    if (stack.weights[m] > 0) some.push_back(trials[m]);
  }
  return some;
}

bool Ensemble::clearly_beats(const Ensemble& other) const {
  double squares = 0;
  for (std::size_t i = 0; i < errors_.size(); ++i) squares += square<double>(other.errors_[i] - errors_[i]);
  return error < other.error && other.error - error >= kSignificance * std::sqrt(squares);
}

}  // namespace tvgraph::learning

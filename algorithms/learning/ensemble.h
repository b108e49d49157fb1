#pragma once

#include "algorithms/learning/stacker.h"
#include "algorithms/learning/trials.h"

namespace tvgraph::learning {

// Reads some trials' scores from one fold, as a stack weighs them.
class ScoreReader {
 public:
  // `as_margins` takes them for predictions and undoes the link, where otherwise they are standardised.
  ScoreReader(const Study& study, std::span<const Trial* const> trials, std::uint8_t fold, bool as_margins = false);

  // Each trial's, end to end. Rows must rise.
  std::span<const float> at(std::size_t row);

 private:
  const Objective* link_;
  std::vector<std::pair<BlockReader, const Scaler*>> readers_;
  std::vector<float> scores_;
};

// Some trials, with a stack that held-out seeds have fitted. It is cross-fitted too, so that each of those seeds has a
// prediction that owes nothing to its own label.
class Ensemble {
 public:
  using Visit = std::function<void(std::size_t row, std::span<const float> prediction, std::span<const float> target)>;

  // Weighs standardised scores, under the priors that suit the problem.
  static Ensemble of_all(const Study& study, const Trials& trials);
  // The same for those that need no more than that, if there are any.
  static std::optional<Ensemble> of_those(const Study& study, const Trials& trials, Needs most);
  // Only calibrates kinds of diffusion, whose scores are predictions as they are. The first is expected.
  static Ensemble of_diffusion(const Study& study, std::vector<const Trial*> trials);

  void for_each_held_out(const Visit& visit) const;
  // Those that have some weight.
  std::vector<const Trial*> counted() const;
  // A paired test, on the same held-out seeds.
  bool clearly_beats(const Ensemble& other) const;

  std::vector<const Trial*> trials;
  bool of_margins = false;
  Stack stack;
  double held_out = 0;
  double error = 0;              // the objective's, summed over the held-out seeds
  double error_of_guessing = 0;  // likewise, with the usual prediction for each

 private:
  Ensemble(const Study& study, std::vector<const Trial*> some, bool margins, std::vector<Prior> priors);

  const Study* study_;
  std::vector<Stack> cross_fitted_;  // by group
  std::vector<float> errors_;
};

}  // namespace tvgraph::learning

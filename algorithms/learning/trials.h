#pragma once

#include <list>

#include "algorithms/learning/fitter.h"

namespace tvgraph::learning {

// A candidate's scores for the sample, from the seeds of one fold.
struct Scores {
  Block block;
  Scaler scaler;  // centres them over the nodes whose labels it has not seen, and gives them a deviation of 1
};

// A candidate that applies, and what it came to.
struct Trial {
  const Scores& scores(std::uint8_t fold) const { return fold == Sample::kAll ? all.value() : folds[fold]; }
  Needs needs() const;

  const Candidate& candidate;
  std::vector<Slice> slices;
  std::vector<Scores> folds;
  // Once it has learned from all the seeds:
  std::optional<Scores> all;
  std::optional<Member> member;              // where its model can be kept
  std::map<std::string, double> importance;  // with relations: of each part, to its standardised scores
};

// Runs the candidates.
class Trials {
 public:
  using Consume = std::function<void(const Trial&, Field, Block::Form)>;

  // `lanes` models may be fitted at once.
  Trials(Study& study, Diffusion& diffusion, std::size_t lanes)
      : transforms(study), study_(study), diffusion_(diffusion), fitter_(study, transforms, lanes) {}

  enum class Cost : std::uint8_t { kCheap, kCostly, kAny };

  // Tries on each fold the candidates of that cost. With no folds, it leaves out the ones that no prior weighs.
  void run(Cost cost);
  // Tries those that are still here on the folds that are planned and have not been run.
  void run_later_folds();
  // Learns from all the seeds. `consume` gets the scores of every node for the trials in `everywhere`, and those in
  // `kept` get their member.
  void finish(const std::vector<const Trial*>& everywhere, const std::vector<const Trial*>& kept,
              const Consume& consume);

  // The weights that are expected, before any seed is held out.
  float Candidate::Weights::*usual_prior() const;

  std::list<Trial> all;
  // The sharp diffusion of classes for every node, while it is all that a single fold has to offer.
  std::optional<Field> diffused_classes;
  Transforms transforms;

 private:
  struct Task {
    Trial* trial;
    std::uint8_t fold;
  };

  std::optional<std::vector<Slice>> slices_for(const Candidate& candidate);
  bool is_taught(const Trial& trial) const;
  void run_folds(const std::vector<Trial*>& trials, std::uint8_t first);
  void diffuse(std::uint8_t fold, const std::vector<Trial*>& trials, const Consume& consume);
  void learn(std::span<const Task> tasks, const std::function<void(Task, Member)>& take);
  Block targets_for(const Trial& trial, std::uint8_t fold);
  Field smooth_and_keep(Task task, const Member& member);
  Block score_sample(const Member& member, std::uint8_t fold);

  void keep_scores(Trial& trial, std::uint8_t fold, const Block& block) const;

  Study& study_;
  Diffusion& diffusion_;
  Fitter fitter_;
};

}  // namespace tvgraph::learning

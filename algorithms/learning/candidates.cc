#include "algorithms/learning/candidates.h"

namespace tvgraph::learning {
namespace {

using enum Transform;
using enum Candidate::Learner;
using Input = Candidate::Input;

constexpr unsigned only(Goal goal) { return 1U << static_cast<unsigned>(goal); }
constexpr unsigned kNoRanking = ~only(Goal::kRanking);
constexpr unsigned kClassesAndValues = only(Goal::kClasses) | only(Goal::kValues);

// Penalties, for rows of about unit length.
constexpr double kLight = 0.1;
constexpr double kHeavy = 8;
constexpr double kSurerHalf = 0.5;

}  // namespace

const std::vector<Candidate>& all_candidates() {
  constexpr Input kOwn{kBasis, Input::kLeading};
  constexpr Input kComponents{kBasis, Input::kLeadingComponents};
  constexpr Input kOneHop{kNeighbourBasis, Input::kLeading};
  const auto needed = [](Transform transform) { return Input{.transform = transform, .needed = true}; };
  static const std::vector<Candidate> all = {
      {.source = "diffusion", .costly = false, .diffused = Diffused::kSharp, .weights = {.edges = 1}},
      {.source = "diffusion",
       .costly = false,
       .diffused = Diffused::kSmooth,
       .weights = {.both = 0.5F, .edges = 0.5F, .unsure = 1}},
      {.source = "diffusion", .costly = false, .diffused = Diffused::kDenoised},
      {.source = "features", .costly = false, .inputs = {{kInputs}}, .weights = {.features = 1, .alone = 0.5F}},
      {.source = "related rows",
       .costly = false,
       .inputs = {needed(kAggregateRanks), needed(kKnownCaseRanks), {kInputs}},
       .learner = kLogistic,
       .penalty = kLight,
       .weights = {.related = 0.5F, .unsure = 0.25F}},
      {.source = "related rows",
       .goals = kNoRanking,
       .inputs = {{kCells}, needed(kAggregates), needed(kKnownCases)},
       .learner = kTrees,
       .weights = {.related = 0.5F}},
      {.source = "related rows",
       .inputs = {{kAggregateRanks}, {kInputs}},
       .learner = kLogistic,
       .weights = {.alone = 1}},
      {.source = "paths",
       .inputs = {{kPathLabels}},
       .learner = kLogistic,
       .penalty = kLight,
       .weights = {.related = 0.5F, .unsure = 0.25F}},
      {.source = "paths",
       .inputs = {needed(kPathLabels), needed(kPathMeans), {kAggregateRanks}, kOwn},
       .learner = kLogistic,
       .penalty = kLight},
      {.source = "paths",
       .goals = kNoRanking,
       .inputs = {{kCells}, needed(kPathLabels), needed(kPathMeans), {kAggregates}},
       .learner = kTrees},

      {.source = "diffusion", .diffused = Diffused::kPruned},
      {.source = "features",
       .goals = only(Goal::kClasses) | only(Goal::kLabels),
       .inputs = {{kInputs}},
       .learner = kLogistic,
       .penalty = kLight},
      {.source = "neighbours' labels", .goals = kNoRanking, .inputs = {{kNearbyLabels}}},
      {.source = "neighbours' features", .inputs = {{kSmoothedBasis}}, .weights = {.both = 0.5F}},
      {.source = "neighbours' features", .inputs = {{kNeighbourBasis}, {kBasis}}},
      // What lies two hops away can explain away what a neighbour shows.
      {.source = "neighbours' features",
       .goals = kClassesAndValues,
       .inputs = {{kTwoHopBasis}, kOneHop, kOwn},
       .learner = kLogistic,
       .penalty = kLight},
      // A few seeds show few of the features that matter. The smoothing is from Huang, He, Singh, Lim and Benson,
      // "Combining Label Propagation and Simple Models Out-performs Graph Neural Networks", 2021.
      {.source = "neighbours' features",
       .goals = only(Goal::kClasses),
       .inputs = {{kInputs}},
       .penalty = kHeavy,
       .pseudo_labelled = kSurerHalf,
       .smoothed = true,
       .weights = {.both = 1}},
      // These two pass on what the whole graph shows to a model that can do without it.
      {.source = "neighbours' features",
       .goals = only(Goal::kClasses),
       .inputs = {{kInputs}, {kNeighbourBasis}, {kTwoHopBasis}},
       .learner = kLogistic,
       .pseudo_labelled = kSurerHalf,
       .weights = {.alone = 1}},
      {.source = "similar rows",
       .goals = kClassesAndValues,
       .inputs = {{kNearness}},
       .pseudo_labelled = 1,
       .weights = {.alone = 2}},
      {.source = "who the neighbours are", .goals = kNoRanking, .inputs = {{kNeighbours}}},
      {.source = "who the neighbours are", .goals = kNoRanking, .inputs = {{kNeighbourCounts}}, .penalty = kHeavy},
      {.source = "position", .goals = only(Goal::kLabels), .inputs = {{kPosition}}, .penalty = 3},
      {.source = "shape", .inputs = {{kShape}}, .learner = kLogistic, .penalty = kLight},
      {.source = "trees",
       .goals = kNoRanking,
       .inputs = {{kCells}, kComponents, kOneHop, {kTwoHopBasis}, {kShape}},
       .learner = kTrees},
      {.source = "trees",
       .goals = kClassesAndValues,
       .inputs = {{kShape}, {kNearbyLabels}, {kLabelsByNeighbour}, kOwn, kOneHop, {kTwoHopBasis}},
       .learner = kTrees},
  };
  return all;
}

}  // namespace tvgraph::learning

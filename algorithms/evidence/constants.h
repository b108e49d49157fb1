#pragma once

#include <cstddef>

#include "storage/base/context.h"

// The constants by which auto weighs evidence. They are the same for every graph; docs/guide/accuracy.md says where
// they were chosen. Each source has its prior weights beside it.
namespace tvgraph::evidence {

// ---- Bounds on memory. None depends on the budget, so neither does a result.
inline constexpr std::size_t kMostClassesWithFeatures = 200;
inline constexpr std::size_t kMostClassesWithEdgesAlone = 32;
inline constexpr std::size_t kSampledSeeds = 6144;         // that models are fitted to; diffusion has them all
inline constexpr std::size_t kSampledOthers = 4096;        // that scores are centred on, and self-training labels
inline constexpr std::size_t kSampledEntries = 2'000'000;  // of features: long rows make a smaller sample
inline constexpr std::size_t kSampledScores = 400'000;     // rows times classes: so do many classes
inline constexpr std::size_t kMostInputs = 16384;          // of a linear model: the commonest features
inline constexpr std::size_t kMostWeights = 1 << 19;       // inputs times classes
inline constexpr std::size_t kSampledArcs = 500'000;
inline constexpr std::size_t kReservedWithFeatures = 52 * kMiB;
inline constexpr std::size_t kReservedWithEdgesAlone = 24 * kMiB;
inline constexpr std::size_t kReservedPerClass = 256 * kKiB;
inline constexpr std::size_t kLeastForEngine = 16 * kMiB;
inline constexpr std::size_t kBlock = 16;  // columns that are smoothed at once: a cache line

// ---- Validation
inline constexpr std::size_t kFolds = 5;
inline constexpr double kLeastSeedsToValidateRanking = 10;
inline constexpr std::size_t kEnoughHeldOut = 1000;         // seeds, after which no further fold is run,
inline constexpr std::size_t kEnoughHeldOutPerClass = 100;  // if each class has this many among them
// With this share of the error of guessing left, the costly sources have too little to gain.
inline constexpr double kLittleLeft = 0.02;
// With edges alone, other evidence is sought once diffusion leaves this share of that error.
inline constexpr double kDiffusionFails = 0.5;
// The prior's precisions. A few seeds leave the usual weights in place, and many overrule them.
inline constexpr double kWeightPenalty = 6;
inline constexpr double kWeightPenaltyForRanking = 40;  // whose likelihood says less about the top of the list
inline constexpr double kBiasPenalty = 6;
inline constexpr double kEntryCost = 2.4;  // in log-likelihood, for each unit of weight of a model that is not expected
inline constexpr double kUsualAccountLead = 2;        // in log-odds, over each of the others
inline constexpr double kLeastWeight = 0.01;          // a smaller one is not worth its passes
inline constexpr double kLeastProximityWeight = 0.1;  // so that nearness to the seeds always counts in a ranking
// Times the usual weights for classes. Values add up where logits may overshoot, and each label has few seeds.
inline constexpr double kPriorForValues = 0.35;
inline constexpr double kPriorForLabelSets = 0.3;

// ---- Features
inline constexpr std::size_t kComponents = 128;
inline constexpr std::size_t kFewColumns = 32;  // are kept as they are, which suits trees
inline constexpr double kDense = 0.25;    // a matrix with this share of entries holds measurements, and not counts
inline constexpr double kSkewed = 2;      // a column of this skewness, as amounts have, is read on a logarithmic scale
inline constexpr double kWideSpread = 5;  // and so is one whose mean is this many times its geometric mean
inline constexpr float kFarthest = 6;     // deviations, so that one outlier cannot decide a fit

// ---- Smoothing over the graph
inline constexpr int kSmoothingSteps = 10;
inline constexpr double kFeatureSmoothing = 0.85;  // the share that comes from the neighbours at each step
inline constexpr double kScoreSmoothing = 0.8;
inline constexpr double kFarSpreading = 0.9;
inline constexpr double kNearSpreading = 0.5;
inline constexpr double kSpreadingSlack = 0.1;  // of what arrives at the mean node

// ---- Proximity, for a ranking
inline constexpr double kProximityWalk = 0.95;  // the chance that a walk from a seed goes on
inline constexpr int kProximitySteps = 40;
inline constexpr double kLeastProximity = 1e-3;  // of the mean: below this the scale is no longer logarithmic

// ---- Position
inline constexpr int kPositionSteps = 6;
inline constexpr float kPositionWhitening = 0.35F;
inline constexpr double kPositionPenalty = 3;

// ---- Ridge regression, on rows of about unit length
inline constexpr double kLightPenalty = 1;
inline constexpr double kHeavyPenalty = 8;
inline constexpr double kLogisticPenalty = 0.1;
inline constexpr std::size_t kMostClassesForLogistic = 12;  // each is a fit of its own

// ---- Trees
inline constexpr std::size_t kLeastSeedsForTrees = 50;
inline constexpr int kMostTrees = 500;  // over all classes, which bounds the time a node
inline constexpr int kMostRounds = 100;
inline constexpr int kLeastRounds = 10;
inline constexpr int kTreeDepth = 5;
inline constexpr double kTotalRate = 8;  // the rate times the rounds
inline constexpr double kRowShare = 0.7;
inline constexpr double kColumnShare = 0.4;

}  // namespace tvgraph::evidence

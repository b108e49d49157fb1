#pragma once

#include <cstddef>
#include <cstdint>

#include "storage/base/context.h"

// The constants of auto. They are the same for every graph; docs/guide/accuracy.md says where they were chosen.
// candidates.cc has each candidate's penalty and prior weights.
namespace tvgraph::learning {

// ---- Bounds on memory and time. None depends on the budget, so neither does a result.
inline constexpr std::size_t kMostSeeds =
    1 << 20;  // that models are fitted to, or half with relations; diffusion has all
inline constexpr std::size_t kMostClassesWithFeatures = 1000;
inline constexpr std::size_t kSampledOthers = 4096;    // that scores are centred on, and that get pseudo-labels
inline constexpr std::size_t kMostInputs = 16384;      // of a linear model: the commonest features
inline constexpr std::size_t kMostWeights = 1 << 19;   // inputs times classes
inline constexpr std::size_t kStackedCells = 1 << 17;  // rows times classes, that the stacker is fitted to
inline constexpr std::size_t kBlock = 16;              // columns that are gathered at once: a cache line
inline constexpr std::size_t kBasisColumns = 128;
inline constexpr std::size_t kLeadingComponents = 32;
inline constexpr std::size_t kMostAggregates = 256;  // that models see; more are tried on a part of the sample
inline constexpr std::size_t kMostSeedsForLandmarks = 1 << 13;  // with more, a few hundred rows have nothing to add
inline constexpr std::size_t kMostLabelTargets = 32;            // classes whose labels are followed along relations

// ---- Validation
inline constexpr std::size_t kFolds = 5;
inline constexpr double kEnoughToValidate = 10;  // seeds, below which none is held out
inline constexpr double kEnoughToEstimate = 30;  // held-out seeds, below which their score is not worth reporting
inline constexpr double kEnoughHeldOut = 1000;   // after which a further fold is run only if it is cheap
inline constexpr double kCheapWork = 2e7;        // arcs, times the cache lines of a row of scores
// With this many held-out seeds outside the commonest class, the first fold alone tells which candidates count, and
// those with less than this share of the weight go no further.
inline constexpr double kEnoughToChoose = 500;
inline constexpr double kLeastShare = 0.03;
inline constexpr double kSignificance = 2;  // standard errors
// Further candidates are tried while this share of the error of guessing is left. With edges alone it rises towards the
// second as the graph grows.
inline constexpr double kLittleLeft = 0.02;
inline constexpr double kMuchLeft = 0.5;

// ---- The stacker's prior. A few seeds leave the usual weights in place, and many overrule them.
inline constexpr double kPrecision = 6;
inline constexpr double kEntryCost = 2.4;  // in log-likelihood, for each unit of weight of a model that is not expected
inline constexpr double kLeastWeight = 0.01;  // a smaller one is not worth its passes

// ---- Smoothing over the graph
inline constexpr int kSmoothingSteps = 10;
inline constexpr double kSmoothing = 0.85;  // the share that comes from the neighbours at each step

}  // namespace tvgraph::learning

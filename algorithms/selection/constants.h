#pragma once

#include <cstdint>

// The tuned constants of auto. They are the same for every graph; docs/guide/accuracy.md says where they were chosen.
namespace tvgraph::selection {

// ---- Folds
inline constexpr double kEnoughToEstimate = 30;    // held-out seeds, below which their score is not worth reporting
inline constexpr std::uint64_t kSmallFold = 200;   // seeds: with less in each, the folds are halves
inline constexpr std::uint64_t kLargeFold = 1000;  // seeds: one such fold is test enough

// ---- Classes
inline constexpr double kLeastSeedsPerClass = 4;         // with fewer, half of them say little about what all would do
inline constexpr double kWellSeparated = 0.9;            // an accuracy that leaves no room for many wrong seeds
inline constexpr double kSignificance = 2;               // standard errors
inline constexpr std::uint64_t kTvStepsForClasses = 10;  // enough to move a border a few hops
inline constexpr double kLeastProbability = 1e-3;  // of any outcome, so that one wrong seed cannot decide the power
inline constexpr double kPowerPriorWeight = 2;     // keeps a few lucky seeds from making every label certain
// Where one class is more of the seeds than this leaves, a result can rank the others well and still not beat naming
// it.
inline constexpr double kLeastErrorOfGuessing = 0.3;

// ---- Keeping a result that lacks a few seeds or edges: a trial's, or an earlier run's
// The most that may have changed. Its seeds count as far as the result had them wrong.
inline constexpr double kMostDrift = 0.0075;
inline constexpr double kLeastMove = 0.01;  // of a node's edges: hubs cost the most to gather, and move the least
inline constexpr int kMostHopsToASeed = 4;
inline constexpr std::uint64_t kLeastEdgesToUpdate = 250'000;  // with fewer, learning afresh takes a moment

// ---- Real values
inline constexpr std::uint64_t kLeastSeedsForValues = 8;  // fewer cannot fit the blend's two numbers
inline constexpr std::uint64_t kTvStepsInTrials = 10;     // enough to show whether TV helps
inline constexpr std::uint64_t kTvStepsAtTheEnd = 20;
// Of the normal prior around the usual blend: how far a few seeds may move it.
inline constexpr double kGainDeviation = 0.15;
inline constexpr double kShrinkageDeviation = 0.4;
// Values look piecewise constant when TV's error is under this share of their variance,
inline constexpr double kNearlyExact = 0.01;
// and it leaves under this share of the blend's total variation.
inline constexpr double kMuchFlatter = 0.7;
inline constexpr double kMostMargin = 0.5;  // of the blend's error, by which TV must win however few the seeds

}  // namespace tvgraph::selection

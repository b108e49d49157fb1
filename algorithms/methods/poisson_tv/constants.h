#pragma once

#include <cstdint>

// The tuned constants of poisson-tv. They are the same for every graph; docs/guide/accuracy.md says where they were
// chosen.
namespace tvgraph::poisson {

// ---- The decay: the chance that a walk from a seed ends at each step. Walks should be short where they soon forget
// their start, which is with many neighbours and above all with hubs. They need not be long when seeds are dense.
inline constexpr double kLeastDecay = 0.003;  // bounds the solve's condition number, and so its steps
inline constexpr double kMostDecay = 0.3;     // a walk still goes a few hops
inline constexpr double kDecayPerSquaredNeighbour = 3e-4;
inline constexpr double kSeedsAsHubs = 10;  // dense seeds shorten walks as much as a spread of degrees does
inline constexpr double kDecayPerSeedDensity = 0.15;

// ---- The solves
inline constexpr double kTolerance = 4e-3;                // only the largest entry of a row counts, so a few digits do
inline constexpr double kToleranceAfterRounding = 0.07;   // every node is a source then, so a rough solve does,
inline constexpr double kToleranceOnExpanders = 0.3;      // and a rougher one at the most decay
inline constexpr double kLeastDecayAfterRounding = 0.05;  // which keeps that diffusion local
// Shares of a node's own rounded row. A short walk mostly ends where it began, so that row would outvote the many
// neighbours that know better.
inline constexpr double kLeftOutPerDecay = 32;
inline constexpr double kMostLeftOut = 0.95;

// ---- Rounding to classes
inline constexpr double kSeedWeight = 0.5;  // of the seeds' shares in a class's usual level, beside the nodes' mean
inline constexpr double kFirstTemperature = 0.25;  // softer, as the first diffusion is the less sure
inline constexpr double kTemperature = 0.2;
inline constexpr double kRarityPower = 0.25;     // a rare class departs by less; 0.5 would standardise it as a count
inline constexpr double kShortDeparture = 0.25;  // of the typical length: one this short is mostly noise

// ---- Denoising by total variation
inline constexpr std::uint64_t kDenoisingSteps = 8;  // few, since the optimum itself is too flat
inline constexpr double kDenoisingSmoothing = 0.2;   // for weights of 1
// On an expander the optimum is a constant. There the steps stop once the labels settle, or little spread is left.
inline constexpr double kCollapsingSpread = 0.78;  // of the rows' spread a step before
inline constexpr double kSettledShare = 0.005;     // of the nodes, that change label in a step
inline constexpr double kCollapsedSpread = 0.03;   // of the first

// ---- Sparse rows
inline constexpr double kLeastPassedShare = 0.05;  // of a row's best score, for a class to be passed on
inline constexpr std::uint64_t kMostSparseSteps = 100;
// The diffusion ends when this many tolerances of the labels change in a step, or twenty times that of the walks go on.
inline constexpr double kChangesPerTolerance = 2.5;
inline constexpr double kWalksPerChange = 20;
inline constexpr std::uint64_t kSparseSmoothingSteps = 3;
inline constexpr double kOwnWeight = 0.3;  // beside 1 for the neighbours

// ---- Meeting known class shares
inline constexpr int kBalancingPassesWhenRounding = 12;  // rough will do, as smoothing follows
inline constexpr int kBalancingPassesAtTheEnd = 40;
inline constexpr double kMisplacedShare = 0.005;  // of the nodes: close enough
inline constexpr double kLeastQuota = 0.01;       // nodes, for a class whose seeds use up its share
inline constexpr double kBalancingTemperature =
    0.12;  // of the rows' deviation: soft counts are then nearly the labels'

// ---- Scores
inline constexpr double kScoreFloor = 0.1;  // shared by the classes, so that none is ever ruled out
// The powers that make probabilities of the scores, when no held-out seeds tell a better one. Balancing has sharpened
// them.
inline constexpr double kUsualPower = 1.2;
inline constexpr double kUsualPowerWithShares = 0.4;
inline constexpr double kContradictingOdds = 2;  // by which a seed's neighbours must prefer another class

// ---- Real values
inline constexpr double kEnergyTolerance = 2e-3;  // meant to be far below the seeds' own noise
inline constexpr double kSeedPenalty = 0.5;       // in mean degrees: a seed then counts as half its neighbours do
inline constexpr double kUsualShrinkage = 0.3;    // between seeds that are exact and ones that are mostly noise

}  // namespace tvgraph::poisson

#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "storage/base/context.h"
#include "tools/generate/generators.h"
#include "tvgraph/options.h"

// The experiment of Jung, Hero, Mara and Aridhi (arXiv:1611.00714): two clusters, each with one value.
namespace tvgraph::paper {

// The iterations after which the error is measured.
inline constexpr std::array<std::uint64_t, 15> kStops = {1,   5,   10,  20,   50,   100,  150, 200,
                                                         300, 500, 750, 1000, 1250, 1500, 2000};

// Methods that the paper does not have. They run with their defaults.
inline constexpr std::array kLaterMethods = {Method::kAuto, Method::kTv, Method::kPoissonTv};

// One method on one graph.
struct Outcome {
  std::array<double, kStops.size()> nmse{};
  std::vector<double> values;  // at the last stop, by node
};

struct Trial {
  std::vector<GeneratedEdge> edges;
  std::vector<double> truth;  // by node
  std::vector<bool> known;
  Outcome nesterov;
  Outcome lp;
  std::array<double, kLaterMethods.size()> later_nmse{};
};

// Draws a graph, stores it, and learns its values as the paper does.
Trial run_trial(std::uint64_t seed, const Context& context);

}  // namespace tvgraph::paper

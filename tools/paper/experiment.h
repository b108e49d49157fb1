#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "tools/generate/generators.h"
#include "tvgraph/tvgraph.h"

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

// One draw of the graph and its values, in a temporary store.
class Trial {
 public:
  explicit Trial(std::uint64_t seed, Monitor* monitor = nullptr);

  // Algorithm 4, as the paper runs it.
  LearnOptions published_options() const;
  // The learned values, by node.
  std::vector<double> learn(LearnOptions options);
  double nmse(std::vector<double> values) const;
  // Learns to each of kStops.
  Outcome follow(LearnOptions options);

  std::vector<GeneratedEdge> edges;
  std::vector<double> truth;  // by node
  std::vector<bool> known;

 private:
  GraphStore store_;
};

}  // namespace tvgraph::paper

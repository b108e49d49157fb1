#pragma once

#include <functional>
#include <optional>
#include <span>

#include "algorithms/evidence/features.h"
#include "algorithms/evidence/sample.h"

namespace tvgraph::evidence {

// The seeds that one round of learning may see: all but one fold's, or all.
template <class Real>
struct Training {
  std::uint8_t fold;  // Sample::kNoFold for all
  SeedField<Real> seeds;
  Indices rows;      // their places in the sample
  Indices held_out;  // likewise
};

// The labels at those places as rows, one-hot for classes, less their mean.
Matrix targets_of(std::span<const float> labels, const Indices& rows, std::size_t columns);

// What every source of evidence works from, and the steps that several take.
template <class Real>
class NodeData {
 public:
  using Fields = std::span<const Rows<Real>* const>;
  using Function = std::function<void(std::span<const float> in, std::span<float> out)>;

  explicit NodeData(const Problem<Real>& of);

  Training<Real> training(std::uint8_t fold) const;
  Matrix targets(const Indices& rows) const { return targets_of(sample.labels, rows, problem.columns); }

  // The sample's rows, side by side.
  Matrix sampled(Fields fields) const;
  Matrix sampled(const Rows<Real>& field) const;
  // A row of scores from each node's rows. `function` runs on many threads.
  Rows<Real> map(Fields fields, const Function& function) const;

  // The weighted mean over each node's neighbours; 0 with none.
  Rows<Real> neighbour_mean(const Rows<Real>& v) const;
  // Repeats u = share S u + (1 - share) v, where S is the adjacency with self-loops, normalised on both sides.
  Rows<Real> smoothed(const Rows<Real>& v, double share) const;
  // Gives the seeds their targets.
  void set_seeds(const Training<Real>& training, Rows<Real>& scores) const;

  // The features in at most kComponents columns, centred, with rows of about unit length. Made when first asked for.
  const LinearModel& components();

  const Problem<Real>& problem;
  Engine& engine;
  Sample sample;
  std::optional<Features> features;
  Scalars<Real> degree;

 private:
  std::optional<LinearModel> components_;
};

}  // namespace tvgraph::evidence

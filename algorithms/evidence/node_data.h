#pragma once

#include <functional>
#include <optional>
#include <span>

#include "algorithms/evidence/constants.h"
#include "algorithms/evidence/features.h"
#include "algorithms/evidence/sample.h"

namespace tvgraph::evidence {

// The seeds that one round of learning may see: all but one fold's, or all.
template <class Real>
struct Training {
  std::uint8_t fold;  // Sample::kNoFold for all
  SeedField<Real> seeds;
  std::vector<double> mean;  // of their targets, before any scaling
  Indices rows;              // their places in the sample
  Indices held_out;          // likewise
};

// Less their mean.
Matrix centred(Matrix rows);

// What every source of evidence works from, and the steps that several take.
template <class Real>
class NodeData {
 public:
  using Fields = std::span<const Rows<Real>* const>;
  using Function = std::function<void(std::span<const float> in, std::span<float> out)>;

  explicit NodeData(const Problem<Real>& of);

  Training<Real> training(std::uint8_t fold) const;
  Matrix targets(const Indices& rows) const { return centred(sample.targets.rows_at(rows)); }

  // The sample's rows, side by side.
  Matrix sampled(Fields fields) const;
  Matrix sampled(const Rows<Real>& field) const;
  // A row of scores from each node's rows. `function` runs on many threads.
  Rows<Real> map(Fields fields, const Function& function) const;

  // The weighted mean over each node's neighbours; 0 with none.
  Rows<Real> neighbour_mean(const Rows<Real>& v) const;
  // Repeats u = share S u + (1 - share) v, where S is the adjacency with self-loops, normalised on both sides.
  Rows<Real> smoothed(const Rows<Real>& v, double share, int steps = kSmoothingSteps) const;
  // Gives the seeds their targets, less the mean.
  void set_seeds(const Training<Real>& training, Rows<Real>& scores) const;

  // The features in at most kComponents columns, centred, with rows of about unit length. Made when first asked for.
  const LinearModel& components();
  // The first few of those, their means over the neighbours, and the means of those; in blocks, by turns. Likewise.
  const std::vector<Rows<Real>>& hops();

  const Problem<Real>& problem;
  Engine& engine;
  Job job;
  Sample sample;
  std::optional<Features> features;
  Scalars<Real> degree;
  std::optional<Rows<Real>> memberships;  // for kLabelSets: 1 for each label of each seed

 private:
  std::optional<LinearModel> components_;
  std::vector<Rows<Real>> hops_;
};

}  // namespace tvgraph::evidence

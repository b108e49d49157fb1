#pragma once

#include <memory>
#include <string>
#include <vector>

#include "algorithms/evidence/source.h"
#include "algorithms/numerics/stacking.h"

namespace tvgraph::selection {

// The sources of evidence, and how much each counts. Scores are centred over the nodes that are not seeds, and scaled
// to a deviation of 1; seeds that are held out then fit their weights.
template <class Real>
class Ensemble {
 public:
  struct Model {
    std::size_t source;
    std::size_t number;  // within it
    double prior;
    Matrix held_out;  // a row for each of held_out()
  };
  // What a source alone says of each node: a value on the sample's scale, or a class's index.
  struct Vote {
    std::string source;
    double share;  // of all the weight
    Scalars<Real> field;
  };

  // Runs the trials, and fits the weights.
  explicit Ensemble(evidence::NodeData<Real>& data);

  // The seeds that were held out, and each model's scores for them.
  const Stacking::Data& held_out() const { return held_out_; }
  const Stacking& stacking() const { return stacking_; }
  const std::vector<std::uint8_t>& folds() const { return folds_; }

  // The weighted sum for every node: logits, or a value on the sample's scale.
  Rows<Real> predict(const evidence::Training<Real>& training, std::vector<Vote>* votes = nullptr);

 private:
  class Sink;

  void choose_folds();
  void try_sources(bool costly);
  void fit();

  evidence::NodeData<Real>& data_;
  std::vector<std::uint8_t> folds_;
  std::vector<Matrix> consensus_;  // by fold
  std::vector<std::pair<const evidence::SourceDefinition*, std::unique_ptr<evidence::Source<Real>>>> sources_;
  std::vector<Model> models_;
  Stacking::Data held_out_;
  Stacking stacking_;
};

// How predictions did on held-out seeds.
struct HeldOutScore {
  HeldOutScore(const Stacking& stacking, const Stacking::Data& data);

  std::vector<double> errors;    // by seed: 1 for a wrong class, or the squared error
  double error = 0;              // their weighted mean
  double error_of_guessing = 0;  // of the commonest class, or the mean
};

}  // namespace tvgraph::selection

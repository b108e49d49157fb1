#pragma once

#include <memory>
#include <string>
#include <vector>

#include "algorithms/evidence/source.h"
#include "algorithms/numerics/stacking.h"
#include "algorithms/selection/priors.h"

namespace tvgraph::selection {

// The sources of evidence, and how much each counts. Scores are centred over the nodes that are not seeds, and scaled
// to a deviation of 1; seeds that are held out then fit their weights.
template <class Real>
class Ensemble {
 public:
  struct Model {
    std::size_t source;

    Matrix held_out;  // a row for each of held_out()
  };
  // What a source alone says of each node: a value on the sample's scale, a ranking's score, or a class's index.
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
  const Priors& priors() const { return priors_; }

  // The weighted sum for every node: logits, or a value on the sample's scale.
  Rows<Real> predict(const evidence::Training<Real>& training, std::vector<Vote>* votes = nullptr);

 private:
  class Sink;

  void choose_folds();
  void try_sources(bool costly);
  void fit();

  evidence::NodeData<Real>& data_;
  Priors priors_;
  std::vector<std::uint8_t> folds_;
  std::vector<Matrix> consensus_;  // by fold
  std::vector<std::pair<const evidence::SourceDefinition*, std::unique_ptr<evidence::Source<Real>>>> sources_;
  std::vector<Model> models_;
  Stacking::Data held_out_;
  Stacking stacking_;
};

}  // namespace tvgraph::selection

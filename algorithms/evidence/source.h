#pragma once

#include <memory>
#include <string_view>
#include <tuple>
#include <vector>

#include "algorithms/evidence/constants.h"
#include "algorithms/evidence/node_data.h"

// A source of evidence has one or more models. Each gives every node a row of scores from some seeds, on any scale.
namespace tvgraph::evidence {

// Where a source puts the scores of its models, by their number.
template <class Real>
class ScoreSink {
 public:
  virtual bool wants(std::size_t model) const = 0;
  // `everywhere` is called only if the sample's scores are not enough.
  virtual void add(std::size_t model, Matrix on_sample, const std::function<Rows<Real>()>& everywhere) = 0;
  virtual void add(std::size_t model, Rows<Real> scores) = 0;
  // On the sample, the sum so far of the models that teach.
  virtual const Matrix& consensus() const = 0;

 protected:
  ~ScoreSink() = default;
};

template <class Real>
class Source {
 public:
  virtual ~Source() = default;
  // Adds every model that the sink wants.
  virtual void score(const Training<Real>& training, ScoreSink<Real>& sink) = 0;
};

// Each is defined in a file under sources/, and named in sources.def.
struct SourceDefinition {
  // Null when it has nothing to go on.
  template <class Real>
  using Make = std::unique_ptr<Source<Real>> (*)(NodeData<Real>&);

  // A model's weight before any seed is held out, in each account of where the labels come from.
  struct Prior {
    double alike = 0;           // linked nodes have like features and labels
    double nearest = 0;         // the same, in a graph that was made from the features
    double edges_alone = 0;     // any features say nothing
    double features_alone = 0;  // the edges say nothing
    double ranking = 0;
    bool teaches = false;
  };

  std::string_view name;  // in summaries; several may share one
  std::vector<Prior> models;
  std::tuple<Make<float>, Make<double>> make;
  unsigned jobs = kEveryJob;  // that it serves
  bool costly = false;        // it is tried only if the others leave enough to gain
  bool is_taught = false;
};

#define TVGRAPH_SOURCE(source) extern const SourceDefinition source;
#include "algorithms/evidence/sources.def"
#undef TVGRAPH_SOURCE

// The Make of a source that needs features, and of one that needs nothing.
template <template <class> class Kind, class Real>
std::unique_ptr<Source<Real>> make_if_features(NodeData<Real>& data) {
  return data.features ? std::make_unique<Kind<Real>>(data) : nullptr;
}
template <template <class> class Kind, class Real>
std::unique_ptr<Source<Real>> make_always(NodeData<Real>& data) {
  return std::make_unique<Kind<Real>>(data);
}

}  // namespace tvgraph::evidence

#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "algorithms/engine/program.h"
#include "algorithms/problem/class_row.h"
#include "algorithms/problem/reach.h"
#include "algorithms/problem/seeds.h"
#include "algorithms/problem/trace.h"
#include "storage/store/feature_table.h"
#include "storage/store/result_table.h"
#include "storage/store/table_nodes.h"
#include "tvgraph/options.h"

// What every method starts from and ends with.
namespace tvgraph {

// A node's given label y, as a row: its value, or 1 for its class and 0 for the others.
template <class Real, std::size_t kExtent>
struct Seed {
  Real label;  // NaN when the node is no seed; with several columns, the class's index

  explicit operator bool() const { return !std::isnan(label); }
  Real operator[](std::size_t k) const { return kExtent == 1 ? label : Real(static_cast<Real>(k) == label); }

  std::size_t index() const { return static_cast<std::size_t>(label); }  // of the class

  // |x - y|^2
  template <class Row>
  double miss(const Row& x) const {
    double squares = 0;
    for (std::size_t k = 0; k < x.size(); ++k) squares += static_cast<double>(x[k] - (*this)[k]) * (x[k] - (*this)[k]);
    return squares;
  }
  // x = y + factor (x - y)
  template <class Row>
  void pull(const Row& x, Real factor) const {
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = (*this)[k] + factor * (x[k] - (*this)[k]);
  }
  template <class Row>
  void copy_to(const Row& x) const {
    for (std::size_t k = 0; k < x.size(); ++k) x[k] = (*this)[k];
  }
};

template <class Real>
struct SeedField {
  static constexpr Real kNone = std::numeric_limits<Real>::quiet_NaN();

  // Measures the seeds among `seed_labels`, which holds each node's Seed::label.
  SeedField(Engine& engine, Scalars<Real> seed_labels, std::size_t row_columns);

  Scalars<Real> labels;
  std::size_t columns;
  double count = 0;
  std::vector<double> mean;  // for classes, their shares of the seeds
};

namespace operand {
template <class Real>
struct SeedRow : Field<const Real, true> {
  std::size_t columns;

  void declare(Pass& pass) {
    Field<const Real, true>::declare(pass);
    pass.wide |= columns > 1;
  }
  template <std::size_t kExtent>
  auto cursor(const Batch& batch) const {
    return [label = Field<const Real, true>::template cursor<kExtent>(batch)](std::size_t i) {
      return Seed<Real, kExtent>{label(i)};
    };
  }
};
}  // namespace operand

// The node's Seed.
template <class Real>
operand::SeedRow<Real> read(const SeedField<Real>& seeds) {
  return {read(seeds.labels), seeds.columns};
}

// The parts of a problem that do not depend on its precision.
struct Inputs {
  const Database& database;
  const LearnOptions& options;
  const Seeds& seeds;
  const Reach& reach;
  std::optional<FeatureInfo> features;  // that the method uses
  bool made_from_features = false;      // the graph was
  bool sparse = false;                  // rows of class scores are; see class_row.h
  std::optional<Relations> relations;
  double label_delay = 0;

  // Whether the nodes are known by their related rows, and not by their place in the graph.
  bool of_tables() const { return seeds.timed() || (relations && relations->has_schema()); }
  bool reads_relations() const { return seeds.timed() || relations; }
};

// Tells, for nodes 0, 1, 2, ... in turn, whether each gets a label.
class LabelledNodes {
 public:
  explicit LabelledNodes(const Inputs& inputs);
  bool next();
  // Whether the last was of the seeds' table.
  bool of_table() const { return of_table_; }

 private:
  TableNodes table_;
  bool needs_no_seed_;
  bool of_table_ = true;
  SpillReader shares_;
  std::optional<FeatureReader> features_;
  Node node_ = 0;
};

template <class Real>
class Problem : public Inputs {
 public:
  // Counts the iterations, and the method's other findings, in `findings`.
  Problem(Engine& on, const Inputs& inputs, LearnSummary& findings);

  // The range of the seeds' entries. Some optimum lies within it.
  double lowest() const { return columns > 1 ? 0 : (seeds.classes().empty() ? seeds.lowest() : 1); }
  double highest() const { return seeds.classes().empty() ? seeds.highest() : 1; }

  Scalars<Real> degrees() const;
  Scalars<Real> neighbour_counts() const;
  Scalars<Real> seed_shares() const;
  // 1 for a node that a seed reaches or that has features, and else 0.
  Scalars<Real> labelled_nodes() const;
  // A gathered field with the seeds at their labels, and the other nodes at `fallback`.
  Rows<Real> start(const SeedField<Real>& from, const std::vector<double>& fallback) const;

  double total_variation(const Rows<Real>& x) const;
  double seed_error(const SeedField<Real>& of, const Rows<Real>& x) const;

  // Reports one more iteration, of `limit` when the number is known.
  void count_iteration(std::uint64_t limit = 0) const;

  Engine& engine;
  LearnSummary& summary;
  std::size_t columns;
  SeedField<Real> given;
  mutable Trace trace;  // its iterations are summary.iterations
};

// Stops a method whose objective has changed by less than a share of itself for several iterations running; one alone
// may be the turn of an oscillation.
class Plateau {
 public:
  explicit Plateau(std::optional<double> tolerance) : tolerance_(tolerance) {}

  bool reached(double objective) {
    constexpr int kPatience = 5;
    flat_ = tolerance_ && std::abs(last_ - objective) <= *tolerance_ * std::abs(objective) ? flat_ + 1 : 0;
    last_ = objective;
    return flat_ >= kPatience;
  }

 private:
  std::optional<double> tolerance_;
  double last_ = std::numeric_limits<double>::infinity();
  int flat_ = 0;
};

template <class T>
constexpr T square(T value) {
  return value * value;
}

}  // namespace tvgraph

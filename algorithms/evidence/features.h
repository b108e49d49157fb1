#pragma once

#include <unordered_map>
#include <vector>

#include "algorithms/evidence/sample.h"
#include "storage/store/feature_table.h"

namespace tvgraph::evidence {

// The stored features as inputs of a model, scaled as the sample shows. Measurements are standardised. Counts (words,
// categories, a sparse matrix) are weighed by their rarity, and scaled to unit length. A node with no row has no input.
class Features {
 public:
  Features(const Inputs& inputs, const Sample& sample, const Context& context);

  // False when no column tells the sampled nodes apart.
  bool usable() const { return rows.columns > 0; }
  // Those of `places` whose nodes have a row.
  Indices having_rows(const Indices& places) const;
  // A model's outputs, which are 0 for a node with no row.
  Matrix on_sample(const LinearModel& model) const;
  template <class Real>
  Rows<Real> everywhere(Engine& engine, const LinearModel& model) const {
    Rows<Real> field(engine, model.weights.columns);
    FeatureReader reader(database_, info_);
    Matrix batch;
    Node first = 0;
    field.fill([&](Node node, std::span<Real> to) {
      if (node >= first + batch.rows) batch = on_batch(model, reader, first = node, engine.context());
      std::ranges::copy(batch[node - first], to.begin());
    });
    return field;
  }

  SparseMatrix rows;  // of the sample

 private:
  struct Input {
    bool measured = false;
    float unit = 0;  // of a logarithmic scale; 0 for a linear one
    float centre = 0;
    float factor = 1;
    float of_zero = 0;  // scaled(0)

    float scaled(float value) const;
  };

  void choose_inputs(const Inputs& inputs, const Sample& sample, const Context& context);
  void fit_scales(const Sample& sample);
  const std::uint32_t* input_of(std::uint32_t index) const;
  void encode(std::span<const FeatureEntry> stored, std::vector<SparseEntry>& row) const;
  // The outputs for some nodes from `first`, computed on all threads.
  Matrix on_batch(const LinearModel& model, FeatureReader& reader, Node first, const Context& context) const;

  const Database& database_;
  FeatureInfo info_;
  std::vector<bool> has_row_;
  std::vector<Input> inputs_;
  float measured_factor_ = 1;  // so that the measurements together have unit length
  // From a stored index to its input. The first are by far the most read.
  std::vector<std::uint32_t> first_inputs_;
  std::unordered_map<std::uint32_t, std::uint32_t> later_inputs_;
};

}  // namespace tvgraph::evidence

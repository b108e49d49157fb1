#pragma once

#include "algorithms/learning/sample.h"
#include "algorithms/model/encoder.h"

namespace tvgraph::learning {

// Chooses the inputs and their scales from the sample's features, whatever their labels. `left_out` has a flag for each
// of the schema's columns. The basis is left empty.
Encoder fit_encoder(const Inputs& inputs, const FeatureSchema& schema, const std::vector<bool>& left_out,
                    const Sample& sample);

// Gives it its basis: a table's numbers as they are, then the other inputs, or their principal components where they
// are too many.
void fit_basis(const Inputs& inputs, const FeatureSchema& schema, const Sample& sample, Encoder& encoder);

// Then draws its landmarks. A graph that was made from the features joins near rows, and these let a model do the same.
void fit_landmarks(const Inputs& inputs, const FeatureSchema& schema, const Sample& sample, Encoder& encoder);

}  // namespace tvgraph::learning

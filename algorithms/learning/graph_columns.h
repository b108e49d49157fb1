#pragma once

#include "algorithms/learning/study.h"

// The transforms that take more than one step over the graph. model/transform.h says what each is.
namespace tvgraph::learning {

Field shape_of(Study& study);
Field position_of(Study& study);
// Scales each node's rows of all the fields, taken together, to unit length.
void normalise_rows(Engine& engine, std::span<Field> fields);

// One hop away, and two hops away other than the node itself. Each is shrunk towards 0 where such seeds are few.
std::vector<Field> nearby_labels(Study& study, std::uint8_t fold);
// For each column of `features` and each of the last `labels` targets: the mean over the neighbours of their feature
// times the mean target around them, without the node's own.
Field labels_by_neighbour(Study& study, const Field& features, std::size_t labels, std::uint8_t fold);

}  // namespace tvgraph::learning

#pragma once

#include "storage/formats/bytes/open.h"
#include "storage/formats/features/matrix_rows.h"
#include "storage/formats/table/tables.h"

// Edges, labels and features from NumPy's files. Each throws InputError.
namespace tvgraph::formats {

// A matrix, dense or sparse; or the ends of each edge, in two rows or two columns and perhaps a third of weights.
void read_numpy_edges(Opened& file, EdgeRequest& request, Reading& reading);
void read_numpy_labels(Opened& file, std::uint64_t first_id, Reading& reading, const LabelSink& sink);
void read_numpy_features(Opened& file, MatrixRows& matrix, const Context& context);

}  // namespace tvgraph::formats

#pragma once

#include "storage/formats/bytes/open.h"
#include "storage/formats/features/matrix_rows.h"

// The readers of features. Each throws InputError, naming the place of a fault.
namespace tvgraph::formats {

// Tells the file's format, and reads it. In a `bipartite` graph a table's column of ids may name a side; returns what
// it then put before them.
std::string read_feature_file(const Location& file, const FeatureFileOptions& options, bool bipartite, Reading& reading,
                              FeatureLog& log);

// The name of an option that is set and only a table can use; empty for none.
std::string_view first_table_option(const FeatureFileOptions& options);

bool looks_like_svmlight(std::string_view head);
// With `numbered`, a line's first field is a label, and is passed over.
void read_svmlight(Stream& stream, bool numbered, MatrixRows& matrix, Reading& reading);
void read_matrix_market_features(Stream& stream, MatrixRows& matrix);

}  // namespace tvgraph::formats

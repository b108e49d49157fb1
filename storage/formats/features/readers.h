#pragma once

#include "storage/formats/bytes/open.h"
#include "storage/formats/features/matrix_rows.h"

// The readers of features. Each throws InputError, naming the place of a fault.
namespace tvgraph::formats {

// False for a matrix, and for a format that holds no features.
bool is_table_of_features(const Opened& file, const FeatureFileOptions& options);
void read_feature_matrix(Opened& file, const FeatureFileOptions& options, bool bipartite, Reading& reading,
                         FeatureLog& log);

// The name of an option that is set and only a table can use; empty for none.
std::string_view first_table_option(const FeatureFileOptions& options);

bool looks_like_svmlight(std::string_view head);
// With `numbered`, a line's first field is a label, and is passed over.
void read_svmlight(Stream& stream, bool numbered, MatrixRows& matrix, Reading& reading);
void read_matrix_market_features(Stream& stream, MatrixRows& matrix);

}  // namespace tvgraph::formats

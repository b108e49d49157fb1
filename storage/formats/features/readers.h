#pragma once

#include "storage/formats/bytes/open.h"
#include "storage/formats/features/matrix_rows.h"

// The readers of features. Each throws InputError, naming the place of a fault.
namespace tvgraph::formats {

// Tells the file's format, and reads it.
void read_feature_file(const Location& file, const FeatureFileOptions& options, Reading& reading, FeatureLog& log);

// The name of an option that is set and only a table can use; empty for none.
std::string_view first_table_option(const FeatureFileOptions& options);

bool is_npy(Stream& stream);
bool is_npz(Stream& stream);
void read_npy(Stream& stream, MatrixRows& matrix);
void read_npz(Stream& stream, MatrixRows& matrix, const Context& context);

bool looks_like_svmlight(std::string_view head);
// With `numbered`, a line's first field is a label, and is passed over.
void read_svmlight(Stream& stream, bool numbered, MatrixRows& matrix, Reading& reading);
void read_matrix_market_features(Stream& stream, MatrixRows& matrix);

}  // namespace tvgraph::formats

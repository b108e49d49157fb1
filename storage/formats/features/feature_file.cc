#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/numpy/readers.h"
#include "storage/formats/registry.h"

namespace tvgraph::formats {

std::string_view first_table_option(const FeatureFileOptions& options) {
  if (!options.columns.empty()) return "feature_columns";
  if (!options.ignored_columns.empty()) return "ignore_columns";
  if (!options.id_column.empty()) return "feature_id";
  if (!options.text.delimiter.empty()) return "feature_delimiter";
  return options.text.header ? "feature_header" : "";
}

bool is_table_of_features(const Opened& file, const FeatureFileOptions& options) {
  if (!file.text) return file.typed != nullptr;
  return &detect_format(*file.text, Content::kOther) == &kTable &&
         (!options.text.delimiter.empty() || !looks_like_svmlight(file.text->peek(Stream::kBlock)));
}

void read_feature_matrix(Opened& file, const FeatureFileOptions& options, bool bipartite, Reading& reading,
                         FeatureLog& log) {
  const Format& format = file.text ? detect_format(*file.text, Content::kOther) : kTable;
  if (&format != &kTable && &format != &kMatrixMarket) {
    throw InputError(Place(log.name),
                     fmt::format("is {}; features are a table, svmlight, .npy, .npz or Matrix Market", format.title));
  }
  const bool svmlight = file.text && &format == &kTable;
  if (const std::string_view given = first_table_option(options); !given.empty())
    throw UsageError(phrase("{} does not apply to {}, which is a matrix; leave it out", option(given), log.name));
  if (bipartite && (!svmlight || options.first_id))
    throw UsageError(phrase("under {}, nothing says which side the rows of {} are about; give a table with ids",
                            option("bipartite"), log.name));
  MatrixRows matrix(log, reading.context, options.first_id.value_or(&format == &kMatrixMarket ? 1 : 0));
  if (!file.text) {
    read_numpy_features(file, matrix, reading.context);
  } else {
    svmlight ? read_svmlight(*file.text, options.first_id.has_value(), matrix, reading)
             : read_matrix_market_features(*file.text, matrix);
  }
  matrix.finish(!file.text ? "NumPy" : (svmlight ? "svmlight" : format.title));
}

}  // namespace tvgraph::formats

#include <fmt/core.h>

#include <set>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/features/table_encoder.h"
#include "storage/formats/registry.h"
#include "storage/formats/table/rows.h"
#include "storage/formats/table/sample.h"

namespace tvgraph::formats {
namespace {

std::vector<std::size_t> choose_columns(const Layout& layout, const FeatureFileOptions& options,
                                        std::optional<std::size_t> id) {
  std::set<std::size_t> chosen;
  for (const std::string& name : options.columns) chosen.insert(layout.chosen_column(name, "feature_columns"));
  if (id && chosen.contains(*id)) {
    throw InputError(Place(layout.file), layout.describe_column(*id) + " has the ids, so it is no feature",
                     {phrase("name the ids' column with {}", option("feature_id"))});
  }
  for (std::size_t column = 0; options.columns.empty() && column < layout.width; ++column) {
    // pandas and R write their row numbers under no name.
    const bool row_number =
        column == 0 && !layout.header.empty() && (layout.header[0].empty() || layout.header[0] == "Unnamed: 0");
    if (column != id && !row_number) chosen.insert(column);
  }
  for (const std::string& name : options.ignored_columns) chosen.erase(layout.chosen_column(name, "ignore_columns"));
  return {chosen.begin(), chosen.end()};
}

void read_feature_table(Stream& stream, const FeatureFileOptions& options, Reading& reading, FeatureLog& log) {
  Purpose purpose = {{Role::kNode}, options.columns};
  purpose.chosen_columns.push_back(options.id_column);
  const Layout layout = read_layout(stream, purpose, reading);
  std::optional<std::size_t> id;
  if (!options.id_column.empty()) {
    id = layout.chosen_column(options.id_column, "feature_id");
  } else if (!options.first_id) {
    id = find_role(layout.header, Role::kNode).value_or(0);
    // Under no name, the first column is the ids only if the next is not: pandas writes its index there.
    if (id == 0 && layout.header.size() > 2 && layout.header[0].empty() && simplified(layout.header[1]).ends_with("id"))
      id = 1;
    const auto is_fraction = [&](const Row& row) {
      return *id < row.size() && row[*id].find('.') != kNowhere && parse_number(row[*id]) && !row[*id].ends_with(".0");
    };
    if (!layout.sample.empty() &&
        2 * std::count_if(layout.sample.begin(), layout.sample.end(), is_fraction) > std::ssize(layout.sample)) {
      throw InputError(Place(layout.file), layout.describe_column(*id) + " has fractions, and not the nodes' ids",
                       {phrase("name the ids' column with {}", option("feature_id")),
                        phrase("number the rows with {}", option("first_id"))});
    }
  }
  reading.context.note(Place(layout.file),
                       phrase("{}; features of the nodes {}{}", describe_delimiter(layout.delimiter),
                              id ? "in " + layout.describe_column(*id)
                                 : fmt::format("from {}, a row each", options.first_id.value_or(0)),
                              layout.remark));

  TableEncoder encoder(log, reading);
  const std::vector<std::size_t> columns = choose_columns(layout, options, id);
  std::vector<TableEncoder::Cell> cells;
  for (const std::size_t column : columns) {
    const bool named = column < layout.header.size() && !layout.header[column].empty();
    std::size_t number = encoder.column(named ? layout.header[column] : fmt::format("column {}", column + 1));
    if (number < cells.size())
      number = encoder.column(fmt::format("{} (column {})", layout.header[column], column + 1));
    cells.push_back({number});
  }
  std::uint64_t next_id = options.first_id.value_or(0);
  for_each_row(stream, layout, {id.value_or(0) + 1, layout.width}, reading, [&](Fields fields, std::uint64_t line) {
    for (std::size_t i = 0; i < columns.size(); ++i)
      cells[i].text = columns[i] < fields.size() ? fields[columns[i]] : "";
    encoder.add(id ? checked_id(fields[*id], "the node") : std::string_view(std::to_string(next_id++)), line, cells);
  });
  encoder.finish();
}

}  // namespace

std::string_view first_table_option(const FeatureFileOptions& options) {
  if (!options.columns.empty()) return "feature_columns";
  if (!options.ignored_columns.empty()) return "ignore_columns";
  if (!options.id_column.empty()) return "feature_id";
  if (!options.text.delimiter.empty()) return "feature_delimiter";
  return options.text.header ? "feature_header" : "";
}

void read_feature_file(const Location& file, const FeatureFileOptions& options, Reading& reading, FeatureLog& log) {
  const StreamPtr opened =
      file.open(Content::kOther, reading, [](Stream& bytes) { return is_npy(bytes) || is_npz(bytes); });
  Stream& stream = *opened;
  log.name = stream.name();
  const bool binary = is_npy(stream) || is_npz(stream);
  const Format& format = binary ? kTable : detect_format(stream, Content::kOther);
  if (&format != &kTable && &format != &kMatrixMarket) {
    throw InputError(Place(stream.name()),
                     fmt::format("is {}; features are a table, svmlight, .npy, .npz or Matrix Market", format.title));
  }
  const bool svmlight = !binary && &format == &kTable && options.text.delimiter.empty() &&
                        looks_like_svmlight(stream.peek(Stream::kBlock));
  if (!binary && !svmlight && &format == &kTable) return read_feature_table(stream, options, reading, log);

  if (const std::string_view given = first_table_option(options); !given.empty())
    throw UsageError(phrase("{} does not apply to {}, which is a matrix; leave it out", option(given), stream.name()));
  MatrixRows matrix(log, reading.context, options.first_id.value_or(&format == &kMatrixMarket ? 1 : 0));
  if (binary) {
    is_npy(stream) ? read_npy(stream, matrix) : read_npz(stream, matrix, reading.context);
  } else {
    svmlight ? read_svmlight(stream, options.first_id.has_value(), matrix, reading)
             : read_matrix_market_features(stream, matrix);
  }
  matrix.finish(binary ? "NumPy" : (svmlight ? "svmlight" : format.title));
}

}  // namespace tvgraph::formats

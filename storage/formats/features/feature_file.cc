#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <set>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/features/table_encoder.h"
#include "storage/formats/numpy/readers.h"
#include "storage/formats/registry.h"
#include "storage/formats/table/column_values.h"
#include "storage/formats/table/name_words.h"
#include "storage/formats/table/rows.h"
#include "storage/formats/table/sample.h"

namespace tvgraph::formats {
namespace {

std::vector<std::size_t> choose_columns(const Layout& layout, const FeatureFileOptions& options,
                                        std::optional<std::size_t> id, const Context& context) {
  std::set<std::size_t> chosen;
  for (const std::string& name : options.columns) chosen.insert(layout.chosen_column(name, "feature_columns"));
  if (id && chosen.contains(*id)) {
    throw InputError(Place(layout.file), layout.describe_column(*id) + " has the ids, so it is no feature",
                     {phrase("name the ids' column with {}", option("feature_id"))});
  }
  for (std::size_t column = 0; options.columns.empty() && column < layout.width; ++column) {
    // pandas and R write their row numbers under no name, or as "index".
    const std::string_view name = column < layout.header.size() ? std::string_view(layout.header[column]) : "?";
    const bool row_number =
        name == "Unnamed: 0" || name.starts_with("Unnamed: 0.") ||
        (column == 0 && (name.empty() || (name == "index" && ColumnValues(layout, 0).all_different())));
    if (column == id) continue;
    if (!row_number) {
      chosen.insert(column);
    } else {
      context.note(Place(layout.file), layout.describe_column(column) + " is taken for row numbers, and left out",
                   {phrase("to use it, name the features with {}", option("feature_columns"))});
    }
  }
  for (const std::string& name : options.ignored_columns) chosen.erase(layout.chosen_column(name, "ignore_columns"));
  return {chosen.begin(), chosen.end()};
}

// None if the rows are numbered.
std::optional<std::size_t> choose_id(const Layout& layout, const FeatureFileOptions& options, const Context& context) {
  if (!options.id_column.empty()) return layout.chosen_column(options.id_column, "feature_id");
  const std::optional<std::size_t> named = find_role(layout.header, Role::kNode);
  if (options.first_id) {
    if (!named || !is_one_of(simplified(layout.header[*named]), "node nodeid id vertex")) return std::nullopt;
    context.warn(Place(layout.file), phrase("has its ids in {}, so {} is not used for it",
                                            layout.describe_column(*named), option("first_id")));
    return named;
  }
  std::size_t id = named.value_or(0);
  if (layout.type_of(id) == ValueType::kElement) {
    while (id < layout.width && layout.type_of(id) == ValueType::kElement) ++id;
    if (id == layout.width) return std::nullopt;
  }
  const ColumnValues values(layout, id);
  const bool is_index = id == 0 && !layout.header.empty() && (values.name().empty() || names_row_key(values.name()));
  // A column named as ids are is likelier than pandas' index, or than a first column that is named otherwise.
  for (std::size_t column = 1; (is_index || (!named && !names_nodes(values.name()))) && column < layout.header.size();
       ++column) {
    const std::string& name = layout.header[column];
    const bool is_likelier =
        is_index ? column == 1 && layout.width > 2 && (simplified(name).ends_with("id") || values.counts_rows())
                 : !values.all_different();
    if (is_likelier && names_nodes(name) && !names_relatives(name) && ColumnValues(layout, column).all_different()) {
      id = column;
      break;
    }
  }
  const auto is_fraction = [&](const Row& row) {
    const double value = id < row.size() ? parse_number(row[id]).value_or(0) : 0;
    return value != std::floor(value);
  };
  if (2 * std::count_if(layout.sample.begin(), layout.sample.end(), is_fraction) > std::ssize(layout.sample)) {
    throw InputError(Place(layout.file), layout.describe_column(id) + " has fractions, and not the nodes' ids",
                     {phrase("name the ids' column with {}", option("feature_id")),
                      phrase("number the rows with {}", option("first_id"))});
  }
  return id;
}

// Whether the ids are written as a bipartite graph has them: "movieId:4" or "L4".
bool has_sides(const ColumnValues& ids) {
  return std::all_of(ids.values().begin(), ids.values().end(), [](std::string_view id) {
    return contains(id, ":") || ((id[0] == 'L' || id[0] == 'R') && all_digits(id.substr(1)));
  });
}

using RowVisitor = std::function<void(const std::string& node, Fields fields, std::uint64_t line)>;
using RowSource = std::function<void(const RowVisitor&)>;

// Lists of numbers and nothing else are a matrix, whose columns share one scale.
void read_vectors(const RowSource& for_each_node, const Layout& /*layout*/, const std::vector<std::size_t>& columns,
                  Reading& reading, FeatureLog& log) {
  MatrixRows matrix(log, reading.context, 0);
  std::vector<FeatureEntry> row;
  for_each_node([&](const std::string& node, Fields fields, std::uint64_t line) {
    row.clear();
    for (const std::size_t column : columns) {
      const std::optional<double> value = column < fields.size() ? parse_number(fields[column]) : std::nullopt;
      row.push_back(matrix.entry(row.size(), value.value_or(std::numeric_limits<double>::quiet_NaN())));
    }
    matrix.add_row(node, line, row);
  });
  matrix.finish("lists of numbers");
}

void read_columns(const RowSource& for_each_node, const Layout& layout, const std::vector<std::size_t>& columns,
                  Reading& reading, FeatureLog& log) {
  TableEncoder encoder(log, reading);
  std::vector<TableEncoder::Cell> cells;
  for (const std::size_t column : columns) {
    const bool named = column < layout.header.size() && !layout.header[column].empty();
    std::size_t number = encoder.column(named ? layout.header[column] : fmt::format("column {}", column + 1));
    if (number < cells.size())
      number = encoder.column(fmt::format("{} (column {})", layout.header[column], column + 1));
    cells.push_back({number});
  }
  for_each_node([&](const std::string& node, Fields fields, std::uint64_t line) {
    for (std::size_t i = 0; i < columns.size(); ++i)
      cells[i].text = columns[i] < fields.size() ? fields[columns[i]] : "";
    encoder.add(node, line, cells);
  });
  encoder.finish();
}

std::string read_feature_table(Stream& stream, const FeatureFileOptions& options, bool bipartite, Reading& reading,
                               FeatureLog& log) {
  Purpose purpose = {.roles = {Role::kNode}, .chosen_columns = options.columns, .is_wide = true};
  purpose.chosen_columns.push_back(options.id_column);
  const Layout layout = read_layout(stream, purpose, reading);
  const std::optional<std::size_t> id = choose_id(layout, options, reading.context);
  const IdSpelling ids(reading,
                       bipartite && id && !has_sides(ColumnValues(layout, *id)) ? layout.side_named_by(*id) : "");
  reading.context.note(Place(layout.file), phrase("{}; features of the nodes {}{}", layout.describe_kind(),
                                                  id ? "in " + layout.describe_column(*id)
                                                     : fmt::format("from {}, a row each", options.first_id.value_or(0)),
                                                  layout.remark));

  reading.text_ids |= id && layout.type_of(*id) == ValueType::kText;

  const std::vector<std::size_t> columns = choose_columns(layout, options, id, reading.context);
  // Between blanks an empty cell cannot be seen, and would shift the cells after it.
  const std::size_t least = layout.delimiter == kBlanks && layout.width > 1 ? layout.width : (id ? *id + 1 : 0);
  const auto for_each_node = [&](const RowVisitor& visit) {
    if (id) {
      for_each_row(stream, layout, {least, layout.width}, reading,
                   [&](Fields fields, std::uint64_t line) { visit(ids.of(fields[*id]), fields, line); });
    } else {
      for_each_numbered_row(stream, layout, least, reading,
                            [&](Fields fields, std::uint64_t line, std::uint64_t index) {
                              visit(std::to_string(options.first_id.value_or(0) + index), fields, line);
                            });
    }
  };
  const auto is_element = [&](std::size_t column) { return layout.type_of(column) == ValueType::kElement; };
  const bool vectors = !columns.empty() && std::all_of(columns.begin(), columns.end(), is_element);
  (vectors ? read_vectors : read_columns)(for_each_node, layout, columns, reading, log);
  return ids.prefix;
}

}  // namespace

std::string_view first_table_option(const FeatureFileOptions& options) {
  if (!options.columns.empty()) return "feature_columns";
  if (!options.ignored_columns.empty()) return "ignore_columns";
  if (!options.id_column.empty()) return "feature_id";
  if (!options.text.delimiter.empty()) return "feature_delimiter";
  return options.text.header ? "feature_header" : "";
}

std::string read_feature_file(const Location& file, const FeatureFileOptions& options, bool bipartite, Reading& reading,
                              FeatureLog& log) {
  Opened opened = file.open(Content::kFeatures, reading);
  log.name = opened.name();
  const Format& format = opened.text ? detect_format(*opened.text, Content::kOther) : kTable;
  if (&format != &kTable && &format != &kMatrixMarket) {
    throw InputError(Place(log.name),
                     fmt::format("is {}; features are a table, svmlight, .npy, .npz or Matrix Market", format.title));
  }
  const bool is_text = opened.text && &format == &kTable;
  const bool svmlight = is_text && options.text.delimiter.empty() && opened.text->typed_columns().empty() &&
                        looks_like_svmlight(opened.text->peek(Stream::kBlock));
  if (is_text && !svmlight) return read_feature_table(*opened.text, options, bipartite, reading, log);

  if (const std::string_view given = first_table_option(options); !given.empty())
    throw UsageError(phrase("{} does not apply to {}, which is a matrix; leave it out", option(given), log.name));
  if (bipartite && (!svmlight || options.first_id))
    throw UsageError(phrase("under {}, nothing says which side the rows of {} are about; give a table with ids",
                            option("bipartite"), log.name));
  MatrixRows matrix(log, reading.context, options.first_id.value_or(&format == &kMatrixMarket ? 1 : 0));
  if (!opened.text) {
    read_numpy_features(opened, matrix, reading.context);
  } else {
    svmlight ? read_svmlight(*opened.text, options.first_id.has_value(), matrix, reading)
             : read_matrix_market_features(*opened.text, matrix);
  }
  matrix.finish(!opened.text ? "NumPy" : (svmlight ? "svmlight" : format.title));
  return {};
}

}  // namespace tvgraph::formats

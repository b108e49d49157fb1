#include "storage/formats/schema.h"

#include <deque>
#include <filesystem>

#include "storage/base/phrase.h"
#include "storage/formats/features/feature_table.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/options.h"
#include "storage/formats/relations/roles.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/edge_ends.h"
#include "storage/formats/sniff/name_words.h"

namespace tvgraph {
namespace {

using namespace formats;

std::string name_of_table(const std::string& file) {
  std::filesystem::path path(file);
  const std::string name = (path.has_filename() ? path : path.parent_path()).filename();
  return name.substr(0, name.find('.', 1));
}

// Each row is an edge if its ends are named so, or if no column could be a key and two draw on the same values.
std::optional<Ends> ends_of(const Layout& layout, const EdgeFileOptions& options) {
  if (layout.width < 2 || !options.features.id_column.empty() || options.features.first_id) return std::nullopt;
  Ends ends = choose_ends(layout, options);
  if (!options.source_column.empty() || !options.target_column.empty()) return ends;
  const ColumnValues source(layout, ends.source);
  const ColumnValues target(layout, ends.target);
  const bool has_ids = std::ranges::any_of(layout.header, is_surely_id);
  const bool keyed = source.all_different() || (has_ids && target.all_different());
  const bool by_names = (names_role(source.name(), Role::kSource) && names_role(target.name(), Role::kTarget)) ||
                        (names_nodes(source.name()) && names_nodes(target.name()) && !keyed);
  const bool by_values = source.is_like(target) && !source.has_fractions() && !has_ids && !names_row_key(source.name());
  return (by_names || by_values) && !source.has_dates() ? std::optional(ends) : std::nullopt;
}

// One table, from its first reading until the others have shown which of its columns are no features.
class Proposal {
 public:
  Proposal(const std::string& path, const SchemaRequest& request, const Context& context, SurveyedTable& survey)
      : path_(path), reading_{context, request.reading.features.text, "feature_"}, log_({}, context) {
    FeatureFileOptions features = request.reading.features;
    check_options(features.text);
    const Location location(path);
    reading_.bytes_total = location.stored_bytes();
    Opened file = location.open(Content::kOther, reading_);
    log_.name = file.name();
    if (!is_table_of_features(file, features)) throw InputError(Place(log_.name), "is no table, so it has no schema");
    formats::Table table(std::move(file), FeatureTable::purpose(features, reading_), reading_);
    start_survey(table.layout, request, survey);
    const auto lacks = [&](const std::string& name) { return std::ranges::count(survey.columns, name) == 0; };
    log_.options = request.columns;
    log_.kept_columns = request.kept_columns;
    log_.only_described = true;
    std::erase_if(log_.options.types, [&](const auto& entry) { return lacks(entry.first); });
    std::erase_if(log_.kept_columns, lacks);
    if (request.paths.size() > 1) std::erase_if(features.ignored_columns, lacks);
    rows_.emplace(table, std::vector<std::size_t>(), features, Sides(), reading_, log_, [&](Cells row) {
      if (std::ranges::all_of(row, is_missing)) return;
      ++survey.rows;
      for (std::size_t column = 0; column < survey.columns.size(); ++column)
        survey.sketches[column].observe(row[column], reading_.options.plain_numbers);
    });
  }

  TableDescription finish(const SurveyedTable& survey) {
    TableDescription table{.name = survey.name, .file = is_read_once(path_) ? "" : path_};
    std::set<std::size_t> roles;
    const auto name_of = [&](std::size_t column) { return survey.columns[*roles.insert(column).first]; };
    if (survey.key) table.key = {name_of(*survey.key)};
    if (survey.time) table.time = name_of(*survey.time);
    for (const auto& [column, to] : survey.links) table.links.push_back({.name = name_of(column), .table = to});
    rows_.value().finish(roles);
    describe_columns(log_.schema.readings, table);
    if (table.key.empty() && table.links.empty() && !survey.numbered)
      reading_.context.warn(Place(log_.name), "no column tells its rows apart or links them to a table",
                            {"give it a key or a link in the schema, which may be a list of columns"});
    return table;
  }

 private:
  void start_survey(const formats::Layout& layout, const SchemaRequest& request, SurveyedTable& survey) const {
    constexpr std::size_t kAllHashes = 1 << 20;
    const FeatureFileOptions& features = request.reading.features;
    survey.name = name_of_table(log_.name);
    survey.numbered = features.first_id.has_value();
    for (std::size_t column = 0; column < layout.width; ++column) {
      const std::string& name = survey.columns.emplace_back(layout.name_of(column));
      survey.sketches.emplace_back(
          std::clamp<std::size_t>(kAllHashes / request.paths.size() / layout.width, 16, 16384));
      const auto type = request.columns.types.find(name);
      survey.is_feature.push_back(type != request.columns.types.end() ||
                                  std::ranges::count(request.kept_columns, name) +
                                          std::ranges::count(features.columns, name) +
                                          std::ranges::count(features.ignored_columns, name) >
                                      0);
    }
    if (!features.id_column.empty() && (request.paths.size() == 1 || layout.find_column(features.id_column)))
      survey.key = layout.chosen_column(features.id_column, "feature_id");
    const std::string& source = request.reading.source_column;
    if (!source.empty() && request.paths.size() > 1 && !layout.find_column(source)) return;
    if (const std::optional<Ends> ends = ends_of(layout, request.reading)) survey.ends = {ends->source, ends->target};
  }

  std::string path_;
  Reading reading_;
  FeatureLog log_;
  std::optional<FeatureTable> rows_;
};

}  // namespace

std::vector<TableDescription> propose_schema(const SchemaRequest& request, const Context& context) {
  std::deque<Proposal> proposals;
  std::vector<SurveyedTable> surveys(request.paths.size());
  std::set<std::string> names;
  for (SurveyedTable& survey : surveys) {
    proposals.emplace_back(request.paths[proposals.size()], request, context, survey);
    std::ranges::replace(survey.name, ':', '_');
    const std::string name = survey.name;
    for (int copy = 2; !names.insert(survey.name).second; ++copy) survey.name = name + "_" + std::to_string(copy);
  }
  propose_roles(surveys);
  std::vector<TableDescription> tables;
  tables.reserve(surveys.size());
  for (std::size_t i = 0; i < surveys.size(); ++i) tables.push_back(proposals[i].finish(surveys[i]));
  return tables;
}

void describe_columns(const std::vector<ColumnReading>& columns, TableDescription& table) {
  for (const ColumnReading& column : columns) {
    table.types.emplace_back(column.name, column.type);
    if (!column.missing.empty() && column.type != ColumnType::kIgnore) table.missing[column.name] = column.missing;
  }
}

}  // namespace tvgraph

#include "storage/formats/relations/schema_tables.h"

#include <fmt/ranges.h>

#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/formats/features/feature_table.h"
#include "storage/formats/features/readers.h"
#include "storage/formats/options.h"
#include "storage/formats/registry.h"
#include "storage/formats/relations/event_rows.h"
#include "storage/formats/relations/schema_file.h"

namespace tvgraph::formats {
namespace {

// The columns that name one end of each row.
class EndColumns {
 public:
  EndColumns(std::vector<std::size_t> some, const std::string& table, const std::vector<std::string>& missing,
             const Reading& reading)
      : columns(std::move(some)),
        prefix_(table + ":"),
        missing_(missing),
        plain_numbers_(reading.options.plain_numbers) {}

  // Empty where any of them is. The values of several are joined by commas, with a backslash before their own.
  void spell(Cells row, std::string& id) const {
    id = prefix_;
    for (const std::size_t& column : columns) {
      const std::string_view text = row[column].text;
      if (text.empty() || missing_.has(text)) return id.clear();
      if (columns.size() == 1) {
        plain_numbers_ ? id.append(plainly_spelled(text)) : id.append(text);
        continue;
      }
      if (&column != columns.data()) id += ',';
      for (const char c : plain_numbers_ ? plainly_spelled(text) : std::string(text))
        id.append(c == ',' || c == '\\' ? "\\" : "") += c;
    }
    if (id.size() > kLongestId) checked_id(id, "the node");
  }

  std::vector<std::size_t> columns;

 private:
  std::string prefix_;
  MissingValues missing_;
  bool plain_numbers_;
};

Purpose purpose_of(const TableDescription& table) {
  Purpose purpose = {.roles = {Role::kNode}, .chosen_columns = table.key, .is_wide = true};
  purpose.chosen_columns.push_back(table.time);
  for (const TableDescription::Link& link : table.links) {
    const std::vector<std::string> columns = link.columns.size() > 1 ? link.columns : parse_list(link.name);
    purpose.chosen_columns.insert(purpose.chosen_columns.end(), columns.begin(), columns.end());
  }
  return purpose;
}

// Reads one table of a schema.
class TableReader {
 public:
  TableReader(const TableDescription& about, std::uint32_t relation, const Location& file, Reading& reading)
      : about_(about), relation_(relation), reading_(reading), log_(*reading.relations), table_(open(file)) {}

  // Adds the names of its other columns to `names`.
  void read(const std::vector<std::string>& ignored, std::set<std::string>& names, const EdgeSink& sink) {
    const Layout& layout = table_.layout;
    if (table_.empty()) return reading_.context.note(Place(layout.file), "has no rows");
    find_ends();
    UsedColumns used{.width = {layout.delimiter == kBlanks ? layout.width : 1, layout.width}};
    for (const EndColumns& end : ends_) used.ids.insert(used.ids.end(), end.columns.begin(), end.columns.end());
    EventRows::Columns columns{.keyed = !about_.key.empty()};
    if (!about_.time.empty()) columns.time = find(about_.time, "time");
    for (std::size_t column = 0; column < layout.width; ++column) {
      if (column == columns.time || std::ranges::count(used.ids, column) > 0 || layout.is_unreadable(column)) continue;
      names.insert(layout.name_of(column));
      if (std::ranges::count(ignored, layout.name_of(column)) == 0 && !numbers_rows(layout, column))
        columns.others.push_back(column);
    }
    EventRows rows(layout, columns, &prepare_log(columns.others), reading_, sink);
    read_rows(rows, rows.with_own(used));
    rows.finish();
  }

 private:
  Table open(const Location& location) {
    reading_.bytes_total = location.stored_bytes();
    reading_.bytes_done = 0;
    return {open_table(location, reading_), purpose_of(about_), reading_};
  }

  std::size_t find(const std::string& name, std::string_view role) const {
    const Layout& layout = table_.layout;
    if (const std::optional<std::size_t> column = find_name(layout.header, name)) return *column;
    for (std::size_t column = 0; column < layout.width; ++column) {
      if (layout.name_of(column) == name || std::to_string(column + 1) == name) return column;
    }
    throw InputError(Place(layout.file),
                     fmt::format("the table {} has no column {}, which the schema names as its {}; it has {}",
                                 quote(about_.name), quote(name), role, layout.describe_columns()));
  }

  // In the order that the relation has them.
  void find_ends() {
    for (const End& end : log_.relations.all[relation_].ends) {
      const auto link = std::ranges::find(about_.links, end.name, &TableDescription::Link::name);
      const bool is_key = link == about_.links.end();
      std::vector<std::string> names = is_key ? about_.key : link->columns;
      if (!is_key && names.size() == 1 && !find_name(table_.layout.header, names[0])) names = parse_list(names[0]);
      std::vector<std::size_t> columns;
      std::vector<std::string> missing = is_key ? std::vector<std::string>() : log_.options.missing;
      for (const std::string& name : names) {
        columns.push_back(find(name, is_key ? "key" : "link"));
        if (const auto own = about_.missing.find(name); own != about_.missing.end())
          missing.insert(missing.end(), own->second.begin(), own->second.end());
      }
      ends_.emplace_back(std::move(columns), end.table, missing, reading_);
    }
  }

  FeatureLog& prepare_log(const std::vector<std::size_t>& columns) {
    const Layout& layout = table_.layout;
    const auto is_read = [&](const std::string& name) {
      return std::ranges::any_of(columns, [&](std::size_t column) { return layout.name_of(column) == name; });
    };
    FeatureLog& log = log_.columns_of(about_.name);
    log.options = log_.options;
    log.kept_columns = log_.kept_columns;
    for (const auto& [name, type] : about_.types)
      log.options.types.emplace(layout.name_of(find(name, "typed column")), type);
    for (const auto& [name, values] : about_.missing)
      log.missing_by_column[layout.name_of(find(name, "column with missing values"))] = values;
    std::erase_if(log.options.types, [&](const auto& entry) { return !is_read(entry.first); });
    std::erase_if(log.kept_columns, std::not_fn(is_read));
    return log;
  }

  void read_rows(EventRows& rows, const UsedColumns& used) {
    const Layout& layout = table_.layout;
    RelationLog::Origin& origin = log_.origins[relation_] = {.file = layout.file};
    if (!about_.key.empty()) origin.key = "column " + quote(fmt::format("{}", fmt::join(about_.key, ",")));
    origin.first_links.resize(ends_.size());
    std::vector<std::string> ids(ends_.size());
    Tally unlinked;
    table_.for_each_row(used, [&](Cells row, std::uint64_t line) {
      for (std::size_t end = 0; end < ends_.size(); ++end) {
        ends_[end].spell(row, ids[end]);
        if (origin.first_links[end].id.empty()) origin.first_links[end] = {ids[end], line};
      }
      if (!about_.key.empty() && ids[0].empty())
        throw BadLine(fmt::format("the table {} has no key here, in {}", quote(about_.name), origin.key));
      if (std::ranges::all_of(ids, &std::string::empty)) return unlinked.add(line);
      rows.add({.line = line, .relation = relation_}, ids, row);
    });
    if (unlinked.count == 0) return;
    reading_.context.warn(Place(layout.file, unlinked.first_line),
                          fmt::format("passed over {} of the table {} with every link empty",
                                      counted(unlinked.count, "row"), quote(about_.name)));
  }

  const TableDescription& about_;
  std::uint32_t relation_;
  Reading& reading_;
  RelationLog& log_;
  Table table_;
  std::vector<EndColumns> ends_;
};

class SchemaTables final : public EdgeFileReader {
 public:
  explicit SchemaTables(const EdgeFileOptions& options) : options_(options), schema_(SchemaFile::read(options.schema)) {
    check_options(options.text);
    std::vector<std::string> paths = {options.schema};
    for (const TableDescription& table : schema_.tables) files_.emplace_back(paths.emplace_back(table.file));
    require_stdin_once(paths);
  }

  void join_store(ReadingOptions& remembered, const std::function<bool(std::string_view)>& /*has_node*/) override {
    remembered_ = &remembered;
  }

  void declare_relations(RelationLog& log) override {
    log_ = &log;
    for (const TableDescription& table : schema_.tables) {
      RelationInfo relation{.name = table.name, .keyed = !table.key.empty(), .timed = !table.time.empty()};
      if (relation.keyed) relation.ends.push_back({"", table.name});
      for (const TableDescription::Link& link : table.links) relation.ends.push_back({link.name, link.table});
      relations_.push_back(log.declare_table(relation));
    }
    for (const RelationInfo& relation : log.relations.all) {
      if (relation.keyed || !log.relations.table_of(relation.name)) continue;
      throw InputError(Place(name()), fmt::format("a link is to the table {}, which has no key", quote(relation.name)));
    }
  }

  void read(const Context& context, const EdgeSink& sink) override {
    Reading reading = {.context = context, .options = options_.text, .relations = log_};
    reading.recall_text_options(name(), remembered_);
    std::set<std::string> names;
    for (std::size_t i = 0; i < files_.size(); ++i)
      TableReader(schema_.tables[i], relations_.at(i), files_[i], reading)
          .read(options_.features.ignored_columns, names, sink);
    skipped_ = reading.skipped_lines;
    const auto require = [&](const std::string& column, std::string_view by) {
      if (!names.contains(column))
        throw InputError(Place(name()),
                         phrase("no table has the column of features {}, which {} names", quote(column), option(by)));
    };
    for (const std::string& column : options_.features.ignored_columns) require(column, "ignore_columns");
    for (const std::string& column : log_->kept_columns) require(column, "keep_columns");
    for (const auto& [column, type] : log_->options.types) require(column, "column_type");
  }

  std::string name() const override { return schema_.name; }
  std::uint64_t skipped_lines() const override { return skipped_; }

 private:
  EdgeFileOptions options_;
  SchemaFile schema_;
  std::vector<Location> files_;
  std::vector<std::uint32_t> relations_;
  ReadingOptions* remembered_ = nullptr;
  RelationLog* log_ = nullptr;
  std::uint64_t skipped_ = 0;
};

}  // namespace

std::unique_ptr<EdgeFileReader> open_schema(const std::vector<std::string>& paths, const EdgeFileOptions& options,
                                            bool distances) {
  if (!paths.empty())
    throw UsageError(phrase("{} names its own files; list {} in it as a table", option("schema"), quote(paths[0])));
  FeatureFileOptions features = options.features;
  features.ignored_columns.clear();
  if (const std::string_view given = first_table_option(features); !given.empty()) refuse_together("schema", given);
  for (const auto& [given, name] :
       std::initializer_list<std::pair<bool, std::string_view>>{{!options.format.empty(), "format"},
                                                                {!options.source_column.empty(), "source"},
                                                                {!options.target_column.empty(), "target"},
                                                                {!options.weight_column.empty(), "weight"},
                                                                {options.unweighted, "unweighted"},
                                                                {distances, "distances"},
                                                                {!options.nodes_file.empty(), "nodes"},
                                                                {!options.id_attribute.empty(), "id_attribute"},
                                                                {!features.path.empty(), "features"},
                                                                {options.bipartite, "bipartite"},
                                                                {options.first_id.has_value(), "first_id"},
                                                                {!options.type_column.empty(), "edge_type"},
                                                                {!options.edge_columns.empty(), "edge_columns"},
                                                                {!options.time_column.empty(), "edge_time"}}) {
    if (given) refuse_together("schema", name);
  }
  return std::make_unique<SchemaTables>(options);
}

}  // namespace tvgraph::formats

#include "storage/formats/features/table_schema.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <numeric>
#include <set>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/features/matrix_rows.h"

namespace tvgraph::formats {
namespace {

using enum ColumnType;
using Kind = FeatureColumn::Kind;
using Places = std::map<std::string, std::size_t, std::less<>>;

Places places_in(const FeatureSchema& schema) {
  Places places;
  for (const FeatureColumn& column : schema.columns) places.emplace(column.name, places.size());
  return places;
}

// `"a", "b" and 3 more`, of texts that are quoted already.
std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kMostNamed); ++i) text.append(i > 0 ? ", " : "").append(names[i]);
  return names.size() > kMostNamed ? fmt::format("{} and {} more", text, with_commas(names.size() - kMostNamed)) : text;
}

// A store from before format 3 knows only its columns' kinds.
std::optional<ColumnReading> earlier_reading(const FeatureSchema& schema, const Places& places,
                                             const std::string& name) {
  if (const ColumnReading* known = find_reading(schema, name)) return *known;
  if (const auto found = places.find(name);
      found != places.end() && schema.columns[found->second].kind < Kind::kMatrix) {
    constexpr std::array kTypes = {kNumber, kNumber, kTime, kCategory, kText};
    const Kind kind = schema.columns[found->second].kind;
    return ColumnReading{.name = name, .type = kTypes.at(static_cast<std::size_t>(kind)), .kind = kind};
  }
  ColumnReading vector{.name = name, .type = kVector, .first_element = places.contains(name + "[0]") ? 0U : 1U};
  while (places.contains(fmt::format("{}[{}]", name, vector.first_element + vector.length))) ++vector.length;
  return vector.length > 0 ? std::optional(vector) : std::nullopt;
}

void require_columns(const std::vector<ColumnProfile>& profiles, const FeatureLog& log) {
  const auto require = [&](const std::string& name, std::string_view by) {
    if (std::ranges::count(profiles, name, &ColumnProfile::name) > 0) return;
    throw InputError(Place(log.name), phrase("has no column of features {}, which {} names", quote(name), option(by)));
  };
  for (const std::string& name : log.kept_columns) require(name, "keep_columns");
  for (const auto& [name, type] : log.options.types) require(name, "column_type");
}

PlannedColumn plan_column(const ColumnProfile& profile, std::uint64_t rows, const FeatureLog& log,
                          const Places& places) {
  const auto told = log.options.types.find(profile.name);
  const bool is_told = told != log.options.types.end();
  const bool wanted = is_told || std::ranges::count(log.kept_columns, profile.name) > 0;
  std::optional<ColumnReading> earlier = earlier_reading(log.schema, places, profile.name);
  if (earlier && earlier->type == kIgnore && wanted) earlier.reset();
  if (earlier && is_told && told->second != earlier->type && told->second != kIgnore) {
    throw InputError(Place(log.name),
                     phrase("the column {} was stored as {}, so {} cannot hold for these rows", quote(profile.name),
                            describe_values(*earlier), type_option(profile.name, told->second)),
                     {"leave that out", phrase("ingest all again with {}", option("replace"))});
  }
  PlannedColumn column{.marks = profile.marks, .is_new = !earlier, .is_empty = !earlier && profile.values == 0};
  if (earlier) {
    column.reading = is_told && told->second == kIgnore ? ColumnReading{.name = profile.name} : *earlier;
  } else {
    const ColumnType type = is_told ? told->second : (column.is_empty ? kIgnore : sniff_type(profile, column.remarks));
    column.reading = first_reading(profile, column.is_empty && type == kVector ? kIgnore : type, rows);
  }
  ColumnReading& reading = column.reading;
  for (const std::string& value : log.missing_in(profile.name)) {
    if (std::ranges::count(reading.missing, value) == 0) reading.missing.push_back(value);
  }
  if (log.options.date_order) reading.date_order = log.options.date_order;
  adapt(reading, profile, is_told ? TypeOrigin::kTold : (earlier ? TypeOrigin::kStored : TypeOrigin::kSniffed),
        column.remarks);
  return column;
}

// A column whose own values do not show its decimal mark has the one that it had before, or that of the others.
void settle_decimal_marks(std::vector<PlannedColumn>& columns) {
  std::set<bool> shown;
  for (const PlannedColumn& column : columns) {
    const std::optional<bool> commas = column.marks.has_commas();
    if (column.reading.type == kNumber && commas) shown.insert(*commas);
  }
  for (PlannedColumn& column : columns) {
    column.marks.lean(column.reading.decimal_comma);
    if (shown.size() == 1) column.marks.lean(*shown.begin());
    if (column.reading.unit == "$" || column.reading.unit == "£") column.marks.lean(false);
    if (column.reading.type == kNumber) column.reading.decimal_comma = column.marks.has_commas();
  }
}

// The columns with the fewest categories keep their names, as far as there is room.
void hash_many_categories(std::vector<PlannedColumn>& columns, const std::vector<ColumnProfile>& profiles) {
  std::vector<std::size_t> order(columns.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return profiles[i].distinct(); });
  std::size_t bytes = 0;
  for (const std::size_t i : order) {
    const ColumnProfile& profile = profiles[i];
    if (!columns[i].is_new || columns[i].reading.type != kCategory) continue;
    const bool counted_all = profile.distinct() <= kMostCategories && profile.remembered >= profile.values;
    bytes += counted_all ? category_bytes(profile.distinct(), profile.distinct_bytes) : 0;
    if (!counted_all || bytes > kMostCategoryBytes) columns[i].reading.kind = Kind::kTags;
  }
}

std::string describe_column(const PlannedColumn& column) {
  const ColumnReading& reading = column.reading;
  std::vector<std::string> details;
  if (!reading.unit.empty()) details.push_back("in " + reading.unit_name());
  if (reading.decimal_comma == true) details.emplace_back("with decimal commas");
  if (reading.blank) details.push_back(fmt::format("a blank is {}", *reading.blank));
  if (reading.date_order && reading.type == kTime)
    details.emplace_back(reading.date_order == DateOrder::kDayFirst ? "day first" : "month first");
  if (reading.type == kCategory && reading.kind == Kind::kTags) details.emplace_back("so many that they are hashed");
  if (reading.type == kVector) details.push_back("up to " + quote(reading.stored_names().back()));
  return quote(reading.name) + (details.empty() ? "" : fmt::format(" ({})", fmt::join(details, ", ")));
}

void describe(const std::vector<PlannedColumn>& columns, const FeatureLog& log, const Context& context) {
  std::map<std::pair<bool, ColumnType>, std::map<std::string_view, std::vector<std::string>>> groups;
  std::vector<std::string> identifiers;
  for (const PlannedColumn& column : columns) {
    const ColumnReading& reading = column.reading;
    if (column.is_identifier) {
      identifiers.push_back(quote(reading.name));
    } else {
      groups[{column.is_empty, reading.type}][column.is_empty ? "empty" : describe_values(reading)].push_back(
          describe_column(column));
    }
  }
  std::vector<std::string> said;
  for (const auto& [type, group] : groups) {
    for (const auto& [values, names] : group) said.push_back(fmt::format("{}: {}", values, some_of(names)));
  }
  if (!said.empty()) context.note(Place(log.name), fmt::format("{}", fmt::join(said, "; ")));

  // A wide table may have the same fault in every column.
  constexpr std::size_t kMostRemarks = 10;
  std::map<Severity, std::size_t> remarks;
  for (const PlannedColumn& column : columns) {
    if (column.reading.type == kNumber)
      warn_of_doubtful_point(column.marks, log.name, "the column " + quote(column.reading.name), context);
    for (const Remark& remark : column.remarks) {
      if (++remarks[remark.severity] <= kMostRemarks)
        context.say(remark.severity, {Place(log.name), remark.fault, remark.remedies});
    }
  }
  for (const auto& [severity, count] : remarks) {
    if (count > kMostRemarks)
      context.say(severity, {Place(log.name),
                             fmt::format("and {} more like those", count - kMostRemarks),
                             {phrase("{} shows how each column is read", operation("schema"))}});
  }
  if (identifiers.empty()) return;
  context.warn(
      Place(log.name),
      some_of(identifiers) + " only tells the rows apart, as an id does, so it is left out of the features",
      {phrase("{} keeps it",
              option("keep_columns", std::ranges::find_if(columns, &PlannedColumn::is_identifier)->reading.name))});
}

void check_for_absent_columns(const std::vector<PlannedColumn>& columns, const FeatureLog& log,
                              const Context& context) {
  std::map<std::string, std::string> absent;  // the user's column, by each stored one
  for (const FeatureColumn& column : log.schema.columns) absent.emplace(column.name, column.name);
  for (const ColumnReading& reading : log.schema.readings) {
    for (const std::string& name : reading.stored_names()) {
      if (const auto found = absent.find(name); found != absent.end()) found->second = reading.name;
    }
  }
  for (const PlannedColumn& column : columns) {
    for (const std::string& name : column.reading.stored_names()) absent.erase(name);
  }
  if (absent.empty()) return;
  std::set<std::string> names;
  for (const auto& [stored, name] : absent) names.insert(quote(name));
  const std::string listed = some_of({names.begin(), names.end()});
  if (absent.size() == log.schema.columns.size() && !columns.empty())
    throw InputError(Place(log.name), "has none of the columns that were learned from: " + listed,
                     {"name the columns the same way"});
  context.warn(Place(log.name), "has no column " + listed + ", so those cells count as missing");
}

// Vectors and nothing else are a matrix, whose columns share one scale.
bool makes_matrix(const std::vector<PlannedColumn>& columns, const FeatureLog& log) {
  const auto count = [&](ColumnType type) {
    return std::ranges::count(columns, type, [](const PlannedColumn& column) { return column.reading.type; });
  };
  const bool vectors = count(kVector) > 0 && count(kVector) + count(kIgnore) == std::ssize(columns);
  if (log.schema.columns.empty()) return vectors;
  if (log.schema.columns[0].kind != Kind::kMatrix || vectors) return log.schema.columns[0].kind == Kind::kMatrix;
  if (log.only_shown)
    throw InputError(Place(log.name), "is a table, and the model reads a matrix",
                     {"give a matrix with the same columns"});
  throw InputError(Place(log.name), "is a table, and the stored features are a matrix",
                   {phrase("ingest all again with {}", option("replace"))});
}

void remember(const std::vector<PlannedColumn>& columns, FeatureSchema& schema, bool lists_all) {
  Places places;
  for (const ColumnReading& reading : schema.readings) places.emplace(reading.name, places.size());
  for (const PlannedColumn& column : columns) {
    // A stored column that is only left out of these rows keeps its reading.
    if (column.reading.type == kIgnore && ((column.is_empty && !lists_all) || !column.is_new)) continue;
    const auto [place, fresh] = places.emplace(column.reading.name, places.size());
    (fresh ? schema.readings.emplace_back() : schema.readings[place->second]) = column.reading;
  }
}

std::vector<std::optional<ColumnEncoder>> place_in_matrix(const std::vector<PlannedColumn>& columns, FeatureLog& log,
                                                          const Context& context) {
  // The vectors stand in the order that the store first had them, whatever this table's is.
  std::map<std::string_view, std::uint32_t> starts;
  std::uint32_t width = 0;
  const bool known = std::ranges::any_of(
      columns, [](const PlannedColumn& each) { return !each.is_new && each.reading.type == kVector; });
  for (const ColumnReading& reading : log.schema.readings) {
    if (known && starts.emplace(reading.name, width).second) width += reading.length;
  }
  for (const PlannedColumn& column : columns) {
    if (starts.emplace(column.reading.name, width).second) width += column.reading.length;
  }
  FeatureColumn& matrix = matrix_of(log);
  widen(matrix, width, log.name, context);
  std::vector<std::optional<ColumnEncoder>> encoders(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    std::vector<std::uint32_t> indices(columns[i].reading.length);
    std::iota(indices.begin(), indices.end(), starts.at(columns[i].reading.name));
    if (!indices.empty()) encoders[i].emplace(columns[i].reading, columns[i].marks, std::move(indices), matrix);
  }
  // Under other names, the vectors take the places of the earlier ones.
  if (!known) std::erase_if(log.schema.readings, [](const ColumnReading& reading) { return reading.type == kVector; });
  return encoders;
}

std::vector<std::optional<ColumnEncoder>> place_in_table(const std::vector<PlannedColumn>& columns, FeatureLog& log,
                                                         const Context& context) {
  if (log.only_shown) check_for_absent_columns(columns, log, context);
  Places places = places_in(log.schema);
  const bool appending = !places.empty() && !log.only_shown;
  std::vector<std::string> added;
  std::set<std::string> taken;
  // Numbers come first, so that a row of them is one run of indices.
  for (const bool scalars : {true, false}) {
    for (const PlannedColumn& column : columns) {
      const ColumnReading& reading = column.reading;
      if ((reading.kind <= Kind::kDates) != scalars || reading.type == kIgnore) continue;
      if (column.is_new) added.push_back(quote(reading.name));
      for (const std::string& name : reading.stored_names()) {
        const Kind kind = name == reading.name ? reading.kind : Kind::kNumbers;
        const auto [place, fresh] = places.emplace(name, places.size());
        if (fresh) log.schema.add(name, kind);
        if (!taken.insert(name).second ||
            std::max(log.schema.columns[place->second].kind, Kind::kFlags) != std::max(kind, Kind::kFlags))
          throw InputError(Place(log.name), "two columns would both be stored as " + quote(name), {"rename one"});
      }
    }
  }
  // A file with further columns need not repeat the others.
  if (appending && added.empty() && !columns.empty()) check_for_absent_columns(columns, log, context);
  if (appending && !added.empty())
    context.warn(Place(log.name),
                 "the stored features have no column " + some_of(added) + ", so it is 0 or empty in their other rows");
  if (log.schema.columns.empty() && log.needs_columns && !log.only_described)
    throw InputError(Place(log.name), "no column of features is left beside the ids");
  std::vector<std::optional<ColumnEncoder>> encoders(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::vector<std::string> names = columns[i].reading.stored_names();
    std::vector<std::uint32_t> indices;
    indices.reserve(names.size());
    for (const std::string& name : names) indices.push_back(log.schema.columns[places.at(name)].first);
    if (!names.empty())
      encoders[i].emplace(columns[i].reading, columns[i].marks, std::move(indices),
                          log.schema.columns[places.at(names[0])]);
  }
  return encoders;
}

}  // namespace

std::vector<PlannedColumn> plan_columns(std::vector<ColumnProfile>& profiles, std::uint64_t rows, const FeatureLog& log,
                                        const std::function<void(const std::vector<std::size_t>&)>& recount) {
  require_columns(profiles, log);
  const Places places = places_in(log.schema);
  std::vector<PlannedColumn> columns;
  std::vector<std::size_t> uncounted;
  for (const ColumnProfile& profile : profiles) {
    const PlannedColumn& column = columns.emplace_back(plan_column(profile, rows, log, places));
    if (column.is_new && column.reading.type == kCategory && profile.remembered < profile.values &&
        profile.distinct() <= kMostCategories)
      uncounted.push_back(columns.size() - 1);
  }
  if (!uncounted.empty()) recount(uncounted);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const std::string& name = profiles[i].name;
    if (columns[i].is_new && is_identifier(profiles[i], columns[i].reading.type) && !log.options.types.contains(name) &&
        std::ranges::count(log.kept_columns, name) == 0)
      columns[i] = {.reading = {.name = name}, .is_identifier = true};
  }
  hash_many_categories(columns, profiles);
  settle_decimal_marks(columns);
  return columns;
}

std::vector<std::optional<ColumnEncoder>> place_columns(const std::vector<PlannedColumn>& columns, FeatureLog& log,
                                                        const Context& context) {
  const bool matrix = makes_matrix(columns, log);
  describe(columns, log, context);
  auto encoders = matrix ? place_in_matrix(columns, log, context) : place_in_table(columns, log, context);
  remember(columns, log.schema, log.only_described);
  return encoders;
}

}  // namespace tvgraph::formats

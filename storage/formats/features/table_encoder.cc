#include "storage/formats/features/table_encoder.h"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <limits>
#include <unordered_map>
#include <utility>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"

namespace tvgraph::formats {
namespace {

using Kind = FeatureColumn::Kind;

constexpr float kMissing = std::numeric_limits<float>::quiet_NaN();
constexpr std::size_t kMostDistinct = 400'000;  // remembered values, over all columns
constexpr std::size_t kMostCategoryBytes = 12 * kMiB;
constexpr std::size_t kLongestName = 1024;
constexpr std::array<std::string_view, 5> kKindNames = {"numbers", "true or false", "dates", "categories", "text"};

std::vector<Phrase> leave_it_out() { return {phrase("leave the column out with {}", option("ignore_columns"))}; }

[[noreturn]] void refuse_categories(const std::string& file, std::uint64_t line, const std::string& column,
                                    std::string_view value) {
  fail_at(file, line,
          fmt::format("{} is one category too many for the column {}; the limit is {}", quote(value), quote(column),
                      with_commas(kMostCategories)),
          leave_it_out());
}

// One column on its way into the schema.
class ColumnEncoder {
 public:
  ColumnEncoder(const ColumnProfile& profile, FeatureColumn& stored) : profile_(profile), stored_(stored) {
    for (const std::string& category : stored.categories) categories_.emplace(category, categories_.size());
  }

  // Throws BadLine for a value of another kind.
  void encode(std::string_view text, std::vector<FeatureEntry>& row, std::size_t& category_bytes) {
    if (stored_.is_scalar()) return row.push_back({stored_.first, is_no_value(text) ? kMissing : scalar(text)});
    if (stored_.kind == Kind::kCategories) return row.push_back({stored_.first + category(text, category_bytes), 1});
    for_each_word(text, stored_.signs_are_words, [&](std::uint64_t hash) {
      row.push_back({stored_.first + static_cast<std::uint32_t>(hash % kWordBuckets), 1});
    });
  }

 private:
  float scalar(std::string_view text) const {
    std::optional<double> value;
    if (stored_.kind == Kind::kDates) {
      value = parse_date(text);
    } else if (stored_.kind == Kind::kFlags) {
      value = text == "0" || text == "1" ? parse_number(text) : std::optional<double>(parse_flag(text));
    } else {
      if (profile_.numbers.plain()) value = parse_number(text);
      if (!value) value = parse_number(profile_.numbers.respell(text).value_or(""));
    }
    if (value && std::abs(*value) <= std::numeric_limits<float>::max()) return static_cast<float>(*value);
    throw BadLine(fmt::format("the column {} has {}, and {} is {}", quote(stored_.name),
                              kKindNames.at(static_cast<std::size_t>(stored_.kind)), quote(text),
                              value ? "over the limit of 3.4e38" : "none"),
                  {"mend the value", "leave it empty", leave_it_out()[0]});
  }

  std::uint32_t category(std::string_view text, std::size_t& bytes) {
    const auto [found, fresh] = categories_.emplace(text.substr(0, kLongestName), categories_.size());
    if (!fresh) return found->second;
    bytes += 2 * (found->first.size() + sizeof(std::string) + 16);
    if (found->second == kMostCategories || bytes > kMostCategoryBytes) {
      categories_.erase(found);
      throw BadLine(fmt::format("{} is one category too many for the column {}", quote(text), quote(stored_.name)),
                    leave_it_out());
    }
    stored_.categories.push_back(found->first);
    return found->second;
  }

  const ColumnProfile& profile_;
  FeatureColumn& stored_;
  std::unordered_map<std::string, std::uint32_t> categories_;
};

// `"a", "b" and 3 more`
std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kMostNamed = 8;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kMostNamed); ++i)
    text.append(i > 0 ? ", " : "").append(quote(names[i]));
  return names.size() > kMostNamed ? fmt::format("{} and {} more", text, with_commas(names.size() - kMostNamed)) : text;
}

void check_shown_columns(const std::vector<ColumnProfile>& profiles, const FeatureLog& log, const Context& context) {
  std::vector<std::string> absent;
  for (const FeatureColumn& column : log.schema.columns) {
    if (std::ranges::count(profiles, column.name, &ColumnProfile::name) == 0) absent.push_back(column.name);
  }
  if (absent.empty()) return;
  if (absent.size() == log.schema.columns.size() && !profiles.empty())
    throw InputError(Place(log.name), "has none of the columns that were learned from: " + some_of(absent),
                     {"name the columns the same way"});
  context.warn(Place(log.name), "has no column " + some_of(absent) + ", so those cells count as missing");
}

// The place of each profile's column in the schema, if it is kept. One that the store has keeps its kind.
std::vector<std::optional<std::size_t>> settle_columns(const std::vector<ColumnProfile>& profiles, FeatureLog& log,
                                                       const Context& context) {
  const std::vector<std::string>& kept = log.kept_columns;
  for (const std::string& name : kept) {
    if (std::ranges::count(profiles, name, &ColumnProfile::name) == 0)
      throw InputError(Place(log.name),
                       phrase("has no column of features {}, which {} names", quote(name), option("keep_columns")));
  }
  std::map<std::string, std::size_t> stored;
  for (const FeatureColumn& column : log.schema.columns) stored.emplace(column.name, stored.size());
  if (log.only_shown) check_shown_columns(profiles, log, context);
  const bool appending = !stored.empty() && !log.only_shown;
  std::vector<std::optional<std::size_t>> places(profiles.size());
  std::vector<std::string> identifiers;
  std::vector<std::string> added;
  std::array<std::vector<std::string>, kKindNames.size() + 1> by_kind;  // and last the empty ones
  // Numbers come first, so that a row of them is one run of indices.
  for (const bool scalars : {true, false}) {
    for (std::size_t i = 0; i < profiles.size(); ++i) {
      const ColumnProfile& profile = profiles[i];
      if ((profile.kind() <= Kind::kDates) != scalars) continue;
      if (const std::string_view meant = profile.seems_to_hold(); !meant.empty() && !stored.contains(profile.name)) {
        context.warn(Place(log.name),
                     fmt::format("the column {} is read as words, but seems to hold {}", quote(profile.name), meant),
                     leave_it_out());
      }
      std::optional<std::size_t>& place = places[i];
      if (const auto found = stored.find(profile.name); found != stored.end()) {
        place = found->second;
      } else if (profile.empty() || (profile.is_identifier() && std::ranges::count(kept, profile.name) == 0)) {
        (profile.empty() ? by_kind.back() : identifiers).push_back(profile.name);
        continue;
      } else {
        place = log.schema.add(profile.name, profile.kind());
        added.push_back(profile.name);
      }
      by_kind.at(static_cast<std::size_t>(log.schema.columns[*place].kind)).push_back(profile.name);
    }
  }
  std::string said;
  for (std::size_t kind = 0; kind < by_kind.size(); ++kind) {
    if (!by_kind.at(kind).empty())
      said += fmt::format("{}{}: {}", said.empty() ? "" : "; ",
                          kind < kKindNames.size() ? kKindNames.at(kind) : "empty", some_of(by_kind.at(kind)));
  }
  if (!said.empty()) context.note(Place(log.name), said);
  if (!identifiers.empty())
    context.warn(Place(log.name),
                 some_of(identifiers) + " only tells the rows apart, as an id does, so it is left out of the features",
                 {phrase("{} keeps it", option("keep_columns", identifiers[0]))});
  if (appending && !added.empty())
    context.warn(Place(log.name),
                 "the stored features have no column " + some_of(added) + ", so it is 0 or empty in their other rows");
  if (log.schema.columns.empty()) throw InputError(Place(log.name), "no column of features is left beside the ids");
  return places;
}

void warn_of_alike_categories(const FeatureLog& log, const Context& context) {
  for (const FeatureColumn& column : log.schema.columns) {
    const auto alike = find_alike(column.categories);
    if (!alike) continue;
    return context.warn(
        Place(log.name),
        fmt::format("the categories {} and {} of the column {} are nearly the same; if they are one, spell it one way",
                    quote(alike->first), quote(alike->second), quote(column.name)));
  }
}

}  // namespace

std::size_t TableEncoder::column(std::string_view name) {
  if (const auto found = by_name_.find(name); found != by_name_.end()) return found->second;
  if (name.empty() || name.size() > kLongestName)
    throw InputError(Place(log_.name), "a feature's name must have 1 to 1,024 bytes, not " + quote(name));
  if (profiles_.size() == kMostFeatureColumns) {
    throw InputError(Place(log_.name), "has more than the limit of " + counted(kMostFeatureColumns, "column"),
                     {phrase("choose some with {}", option("feature_columns")), "give a sparse matrix"});
  }
  profiles_.emplace_back(std::string(name), reading_.options.decimal);
  return by_name_.emplace(name, profiles_.size() - 1).first->second;
}

void TableEncoder::add(std::string_view id, std::uint64_t line, std::span<const Cell> cells) {
  rows_.put(line);
  rows_.put_text(id);
  rows_.put(static_cast<std::uint32_t>(
      std::count_if(cells.begin(), cells.end(), [](const Cell& cell) { return !cell.text.empty(); })));
  for (const Cell& cell : cells) {
    if (cell.text.empty()) continue;
    ColumnProfile& profile = profiles_[cell.column];
    const std::size_t before = profile.distinct();
    profile.observe(cell.text);
    distinct_ += profile.distinct() - before;
    if (profile.distinct() > before && profile.overflows()) refuse_categories(log_.name, line, profile.name, cell.text);
    if (distinct_ > kMostDistinct) {
      fail_at(log_.name, line,
              "the columns of words have more than the limit of " + counted(kMostDistinct, "different value"),
              {phrase("choose some with {}", option("feature_columns"))});
    }
    rows_.put(static_cast<std::uint16_t>(cell.column));
    rows_.put_text(cell.text);
  }
}

void TableEncoder::finish() {
  if (rows_.size() == 0) throw InputError(Place(log_.name), "has no rows; each needs a node and its features");
  if (!log_.schema.columns.empty() && log_.schema.columns[0].kind == Kind::kMatrix) {
    if (log_.only_shown)
      throw InputError(Place(log_.name), "is a table, and the model reads a matrix",
                       {"give a matrix with the same columns"});
    throw InputError(Place(log_.name), "is a table, and the stored features are a matrix",
                     {phrase("ingest all again with {}", option("replace"))});
  }
  const std::vector<std::optional<std::size_t>> places = settle_columns(profiles_, log_, reading_.context);
  std::vector<std::optional<ColumnEncoder>> encoders(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (const std::optional<std::size_t>& place = places[i])
      encoders[i].emplace(profiles_[i], log_.schema.columns[*place]);
  }

  BadLines bad(log_.name, reading_);
  std::size_t category_bytes = 0;
  std::string id;
  std::vector<FeatureEntry> row;
  std::vector<std::uint64_t> given_in(log_.schema.columns.size());  // the last row that had each
  std::uint64_t count = 0;
  for (SpillReader reader(rows_); !reader.done();) {
    constexpr std::uint64_t kPollEvery = 1024;
    if (++count % kPollEvery == 0) reading_.context.throw_if_cancelled();
    const auto line = reader.get<std::uint64_t>();
    id = reader.get_text();
    row.clear();
    std::optional<Message> fault;
    for (auto cells = reader.get<std::uint32_t>(); cells > 0; --cells) {
      const auto column = reader.get<std::uint16_t>();
      const std::string_view text = reader.get_text();
      std::optional<ColumnEncoder>& encoder = encoders[column];
      if (!encoder || fault) continue;
      try {
        if (std::exchange(given_in[places[column].value()], count) == count)
          throw BadLine(fmt::format("node {} has the feature {} twice", quote(id), quote(profiles_[column].name)));
        encoder->encode(text, row, category_bytes);
      } catch (const BadLine& error) {
        fault = error.message();
      }
    }
    for (std::size_t i = 0; i < given_in.size(); ++i) {
      if (given_in[i] != count && log_.schema.columns[i].is_scalar())
        row.push_back({log_.schema.columns[i].first, kMissing});
    }
    fault ? bad.add(line, *fault) : log_.add(id, line, row);
  }
  bad.report();
  warn_of_alike_categories(log_, reading_.context);
}

}  // namespace tvgraph::formats

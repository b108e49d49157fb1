#include "storage/formats/features/column_encoder.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <limits>
#include <numbers>

#include "storage/base/lists.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/vectors.h"
#include "storage/formats/cells/words.h"
#include "storage/formats/reading.h"
#include "storage/formats/sniff/column_types.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using Kind = FeatureColumn::Kind;
using Type = Cell::Type;

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
constexpr std::size_t kLongestCategory = 1024;
// Databases write the years 1 and 9999 for "never".
constexpr double kEarliest = -719'000 * kSecondsADay;
constexpr double kLatest = 2'932'532 * kSecondsADay;
constexpr double kFirstMonday = 4 * kSecondsADay;

}  // namespace

std::string_view describe_values(const ColumnReading& reading) {
  constexpr std::array<std::string_view, 7> kPlurals = {"numbers", "categories", "text",    "dates",
                                                        "tags",    "vectors",    "left out"};
  return reading.kind == Kind::kFlags ? "true or false" : kPlurals.at(static_cast<std::size_t>(reading.type));
}

ColumnEncoder::ColumnEncoder(ColumnReading reading, NumberColumn marks, std::vector<std::uint32_t> indices,
                             FeatureColumn& stored)
    : reading_(std::move(reading)),
      marks_(std::move(marks)),
      missing_(reading_.missing),
      indices_(std::move(indices)),
      stored_(stored) {
  for (const std::string& category : stored.categories) categories_.emplace(category, categories_.size());
}

void ColumnEncoder::encode(const Cell& given, std::vector<FeatureEntry>& row, std::size_t& bytes) {
  const Cell cell = missing_.has(given) ? Cell() : given;
  if (reading_.type == ColumnType::kVector) return encode_vector(cell, row);
  if (stored_.is_scalar()) return encode_scalar(cell, row);
  if (cell.type == Type::kMissing) return;
  if (stored_.kind == Kind::kTags) return encode_tags(cell, row);
  const std::string spelling = is_written(cell) ? "" : spelled(cell);
  const std::string_view text = is_written(cell) ? cell.text : spelling;
  if (stored_.kind == Kind::kCategories) return row.push_back({stored_.first + category(text, bytes), 1});
  for_each_word(text, stored_.signs_are_words, [&](std::uint64_t hash) {
    row.push_back({stored_.first + static_cast<std::uint32_t>(hash % kWordBuckets), 1});
  });
}

double ColumnEncoder::number_in(const Cell& cell) const {
  if (cell.type == Type::kList || cell.type == Type::kTime) refuse(cell, "is none");
  if (!is_written(cell)) return cell.number;
  const std::optional<Quantity> quantity = parse_quantity(cell.text, [&](auto digits) { return marks_.read(digits); });
  if (!quantity) {
    const std::optional<double> flag = parse_flag(cell.text);
    if (!flag && !is_no_value(cell.text)) refuse(cell, "is none");
    return flag.value_or(kNone);
  }
  if (missing_.has(quantity->value)) return kNone;
  if (quantity->unit.empty()) {
    if (reading_.unit == kSeconds && reading_.seconds_a_unit == 0 && quantity->value != 0) refuse(cell, "has no unit");
    return quantity->value;
  }
  // A declared duration is a number of seconds with no unit, and pandas writes it as "0 days 00:16:39".
  const bool was_declared = reading_.unit.empty() && contains(cell.text, " days ");
  if (quantity->unit != reading_.unit && !was_declared)
    refuse(cell, reading_.unit.empty() ? "has a unit" : "is not in " + reading_.unit_name());
  return reading_.seconds_a_unit > 0 ? quantity->value / reading_.seconds_a_unit : quantity->value;
}

double ColumnEncoder::time_in(const Cell& cell) const {
  std::optional<double> seconds;
  if (cell.type == Type::kTime) seconds = cell.number;
  if (cell.type == Type::kWhole || cell.type == Type::kNumber) seconds = time_of_number(cell.number);
  if (const std::optional<WrittenTime> time = is_written(cell) ? parse_time(cell.text) : std::nullopt) {
    seconds = reading_.date_order == DateOrder::kDayFirst ? time->day_first : time->month_first;
    if (!seconds) {
      const bool day_first = reading_.date_order == DateOrder::kDayFirst;
      throw BadLine(fmt::format("the column {} has dates with the {} first, and {} is none", quote(reading_.name),
                                day_first ? "day" : "month", quote(cell.text)),
                    {"mend the value", phrase("if all these rows are written so, use {}",
                                              option("date_order", day_first ? "mdy" : "dmy"))});
    }
  } else if (is_written(cell)) {
    if (is_no_value(cell.text) || cell.text == "NaT" || cell.text.starts_with("0000-00-00")) return kNone;
    if (const std::optional<double> number = parse_number(cell.text)) seconds = time_of_number(*number);
  }
  if (!seconds) refuse(cell, "is none");
  return *seconds > kEarliest && *seconds < kLatest ? *seconds : kNone;
}

void ColumnEncoder::encode_scalar(const Cell& cell, std::vector<FeatureEntry>& row) const {
  const bool is_time = reading_.type == ColumnType::kTime;
  double value = cell.type == Type::kMissing ? kNone : (is_time ? time_in(cell) : number_in(cell));
  if (std::isnan(value) && reading_.blank) value = *reading_.blank;
  auto index = indices_.begin();
  row.push_back({*index++, narrowed(is_time ? value / kSecondsADay : value, cell)});
  const auto add_cycle = [&](double turns) {
    const double angle = 2 * std::numbers::pi * (turns - std::floor(turns));
    row.push_back({*index++, static_cast<float>(std::sin(angle))});
    row.push_back({*index++, static_cast<float>(std::cos(angle))});
  };
  // In whole seconds, so that the last digits of a source change nothing.
  if (reading_.day_cycle) add_cycle(std::floor(value) / kSecondsADay);
  if (reading_.week_cycle) add_cycle((std::floor(value) - kFirstMonday) / (7 * kSecondsADay));
}

void ColumnEncoder::encode_vector(const Cell& cell, std::vector<FeatureEntry>& row) {
  elements_.clear();
  if (cell.type == Type::kList) {
    for (const Cell& item : items_of(cell)) elements_.push_back(is_missing(item) ? kNone : number_in(item));
  } else if (cell.type != Type::kMissing && !(is_written(cell) && parse_vector(cell.text, elements_))) {
    if (is_bracketed(cell.text) && contains(cell.text, "..."))
      refuse(cell, "has lost its middle; save the array as a list");
    elements_.assign(1, number_in(cell));
    if (std::isnan(elements_[0])) elements_.clear();
  }
  if (elements_.empty()) elements_.assign(indices_.size(), kNone);
  if (elements_.size() != indices_.size()) {
    throw BadLine(
        fmt::format("the column {} has a list of {} here, and of {} in earlier rows; all must be equally long",
                    quote(reading_.name), counted(elements_.size(), "number"), indices_.size()),
        {"mend the row", phrase("if the numbers are codes, use {}", type_option(reading_.name, ColumnType::kTags))});
  }
  for (std::size_t i = 0; i < indices_.size(); ++i)
    row.push_back({indices_[i], narrowed(missing_.has(elements_[i]) ? kNone : elements_[i], cell)});
}

void ColumnEncoder::encode_tags(const Cell& cell, std::vector<FeatureEntry>& row) const {
  const auto add = [&](std::string_view tag) {
    if (tag.empty() || missing_.has(tag)) return;
    row.push_back({stored_.first + static_cast<std::uint32_t>(XXH3_64bits(tag.data(), tag.size()) % kWordBuckets), 1});
  };
  if (reading_.type == ColumnType::kTags && cell.type == Type::kList) {
    for (const Cell& item : items_of(cell)) add(spelled(item));
  } else {
    reading_.type == ColumnType::kTags ? for_each_item(spelled(cell), reading_.separator, add) : add(spelled(cell));
  }
}

std::uint32_t ColumnEncoder::category(std::string_view text, std::size_t& bytes) {
  const auto [found, fresh] = categories_.emplace(text.substr(0, kLongestCategory), categories_.size());
  if (!fresh) return found->second;
  bytes += category_bytes(1, found->first.size());
  if (found->second == kMostCategories || bytes > 2 * kMostCategoryBytes) {
    const std::string limit = found->second == kMostCategories ? with_commas(kMostCategories) + " in a column"
                                                               : "24 MiB for those of all columns";
    categories_.erase(found);
    throw BadLine(fmt::format("{} is one category too many for the stored column {}; the limit is {}", quote(text),
                              quote(stored_.name), limit),
                  {"ingest all the rows at once, and the column will be hashed",
                   phrase("leave it out with {}", type_option(reading_.name, ColumnType::kIgnore))});
  }
  stored_.categories.push_back(found->first);
  return found->second;
}

float ColumnEncoder::narrowed(double value, const Cell& cell) const {
  if (std::abs(value) > std::numeric_limits<float>::max()) refuse(cell, "is over the limit of 3.4e38");
  return static_cast<float>(std::isnan(value) ? kNone : value);
}

void ColumnEncoder::refuse(const Cell& cell, std::string_view fault) const {
  constexpr std::size_t kLongestAdvice = 32;
  const std::string text = spelled(cell);
  std::vector<Phrase> remedies = {"mend the value"};
  if (text.size() <= kLongestAdvice && quote(text).size() == text.size() + 2)
    remedies.push_back(phrase("if it stands for none, use {}", option("missing", text)));
  remedies.push_back(phrase("say what the column is with {}", option("column_type")));
  throw BadLine(fmt::format("the column {} has {}, and {} {}", quote(reading_.name), describe_values(reading_),
                            quote(text), fault),
                std::move(remedies));
}

}  // namespace tvgraph::formats

// The types are tried from the most particular: lists, flags, numbers, times, and last words.
#include "storage/formats/sniff/column_types.h"

#include <fmt/format.h>

#include "storage/base/lists.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/words.h"
#include "storage/formats/sniff/column_names.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using enum ColumnType;
using Kind = FeatureColumn::Kind;

constexpr std::uint64_t kWordsOfText = 3;

bool nearly_all(std::uint64_t count, std::uint64_t of) { return count > 0 && 10 * count >= 9 * of; }

class TypeSniffer {
 public:
  TypeSniffer(const ColumnProfile& profile, std::vector<Remark>& remarks)
      : column_(profile),
        remarks_(remarks),
        varied_(profile.distinct() > kManyValues + profile.words.texts.size() / 2) {}

  ColumnType type() {
    if (column_.categories > 0) return kCategory;
    for (const auto phase :
         {&TypeSniffer::as_list, &TypeSniffer::as_flag, &TypeSniffer::as_number, &TypeSniffer::as_time}) {
      if (const std::optional<ColumnType> found = (this->*phase)()) return *found;
    }
    return as_words();
  }

 private:
  // Whether `count` cells of some type make the column one of that type. Beside many different values, a few words
  // stand for none, and a few other cells are mistakes, which are reported when the column is read.
  bool fill(std::uint64_t count) const {
    const bool placeholders = std::ranges::all_of(column_.words.texts, is_placeholder);
    const bool words_are_none = column_.words.are_few() && (varied_ || (placeholders && !column_.numbers.whole));
    const std::uint64_t others = column_.values - (words_are_none ? column_.words.cells : 0);
    return count > 0 && (count == others || (varied_ && nearly_all(count, others)));
  }

  void remark(Severity severity, const std::string& fault, ColumnType other) {
    remarks_.push_back({severity,
                        fmt::format("the column {} {}", quote(column_.name), fault),
                        {phrase("if that is wrong, use {}", type_option(column_.name, other))}});
  }

  std::optional<ColumnType> as_list() {
    const ColumnProfile::Lists& lists = column_.lists;
    const bool bracketed = nearly_all(lists.bracketed, column_.values);
    const std::uint64_t filled = column_.values - lists.empty;
    // A number alone is a list of one.
    const bool of_numbers =
        10 * lists.of_numbers >= filled && nearly_all(lists.of_numbers + column_.numbers.plain, filled);
    if (!of_numbers || lists.of_numbers == 0) return bracketed ? std::optional(kTags) : std::nullopt;
    const bool equal = nearly_all(lists.as_long_as_first, filled);
    if (!lists.whole) return equal || bracketed ? std::optional(kVector) : std::nullopt;
    if (equal && (bracketed || lists.binary)) return kVector;
    const bool parted = bracketed || lists.separated > 0;
    // Between blanks, a few numbers may be a telephone's, and more are words or pixels.
    if (!parted && (!equal || lists.first_length <= 4)) return std::nullopt;
    if (equal)
      remark(Severity::kNote,
             fmt::format("has equally long lists of whole numbers, read as {}", parted ? "tags" : "vectors"),
             parted ? kVector : kTags);
    return parted ? kTags : kVector;
  }

  std::optional<ColumnType> as_flag() {
    const std::uint64_t flags = column_.yeses + column_.noes;
    return flags > 0 && flags + column_.numbers.zeros_and_ones == column_.values ? std::optional(kNumber)
                                                                                 : std::nullopt;
  }

  std::optional<ColumnType> as_number() {
    const ColumnProfile::Numbers& numbers = column_.numbers;
    if (!fill(numbers.cells)) return std::nullopt;
    const bool has_letters =
        numbers.plain < column_.values - column_.words.cells && nearly_all(numbers.plain, numbers.cells);
    const bool clocks = numbers.like_clocks && numbers.equally_long && varied_;
    if ((numbers.leading_zeros && !clocks) || (numbers.equally_long && has_letters) || !numbers.merged.empty()) {
      remark(Severity::kNote,
             numbers.merged.empty() ? "has codes of digits, read as categories"
                                    : fmt::format("is read as categories, since {} are one number", numbers.merged),
             kNumber);
      return kCategory;
    }
    // Sizes such as 1, 2, 3 and "4+" are rightly categories.
    if (numbers.bounds > 0 && numbers.units.cells == 0 && numbers.whole && !varied_) return kCategory;
    const bool bare_among_durations =
        numbers.seconds_a_unit == 0 && numbers.cells > numbers.units.cells + numbers.zeros_and_ones;
    if (numbers.units.texts.size() > 1 || bare_among_durations || !column_.strays.are_few()) return std::nullopt;
    if (numbers.of_declared_text > 0) remark(Severity::kNote, "is text, read as the numbers that it spells", kCategory);
    return kNumber;
  }

  std::optional<ColumnType> as_time() { return fill(column_.times.cells) ? std::optional(kTime) : std::nullopt; }

  ColumnType as_words() {
    const ColumnProfile::Numbers& numbers = column_.numbers;
    const std::uint64_t cells = column_.remembered;
    const std::size_t distinct = column_.distinct();
    const bool amounts = (!numbers.whole || 2 * distinct > cells) && !(numbers.equally_long && numbers.plain > 0) &&
                         numbers.units.are_few();
    if (2 * column_.times.cells > column_.values) {
      remark(Severity::kWarning, "is read as words, but seems to hold dates", kTime);
    } else if (3 * numbers.cells > 2 * column_.values && amounts && numbers.units.texts.size() > 1) {
      remarks_.push_back(
          {Severity::kWarning,
           fmt::format("the column {} is read as words, since its numbers have several units, such as {} and {}",
                       quote(column_.name), quote(numbers.units.texts[0]), quote(numbers.units.texts[1])),
           {"write them in one", phrase("use {}", type_option(column_.name, kCategory))}});
    } else if (3 * numbers.cells > 2 * column_.values && amounts) {
      remark(Severity::kWarning, "is read as words, but seems to hold numbers", kNumber);
    }
    // Tags are short, and come again in other company.
    const bool recur = column_.distinct_items() < distinct && 2 * column_.distinct_items() <= column_.remembered_items;
    if (10 * column_.lists.separated >= column_.values && recur && column_.distinct_items() <= kMostCategories &&
        column_.distinct_bytes < 32 * column_.remembered_items)
      return kTags;
    const bool repeats = 10 * distinct <= cells && distinct <= kMostCategories;
    const bool varies = 2 * distinct > cells || distinct > kMostCategories;
    const bool text = (column_.remembered_words >= kWordsOfText * cells && !repeats) ||
                      (2 * column_.remembered_words > 3 * cells && varies && column_.values >= kManyValues);
    return text ? kText : kCategory;
  }

  const ColumnProfile& column_;
  std::vector<Remark>& remarks_;
  bool varied_;
};

// A value of nines alone that comes again and again, far from all the others or as the only one below 0.
std::optional<double> find_sentinel(const Extremes& extremes) {
  constexpr double kFar = 5;  // times the range of the others
  const auto is_nines = [](double value) {
    const std::string digits = spelled_number(std::abs(value));
    return digits.size() > 1 && digits.find_first_not_of("9.") == kNowhere;
  };
  const auto& [low, high] = extremes;
  if (low.first < 0 && low.count > 1 && is_nines(low.first) && -high.first > low.second &&
      (low.second >= 0 || low.second - low.first > kFar * (-high.first - low.second)))
    return low.first;
  if (high.first < 0 && high.count > 1 && is_nines(high.first) && -high.second > low.first &&
      high.second - high.first > kFar * (-high.second - low.first))
    return -high.first;
  return std::nullopt;
}

void adapt_to_times(ColumnReading& reading, const ColumnProfile::Times& times, std::vector<Remark>& remarks) {
  if (!reading.date_order && times.only_day_first != times.only_month_first)
    reading.date_order = times.only_day_first > times.only_month_first ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  if (reading.date_order || times.either_way.empty()) return;
  // Months are written as their first days.
  reading.date_order = times.have_days || !is_first_of_month(parse_time(times.either_way).value().day_first.value())
                           ? DateOrder::kMonthFirst
                           : DateOrder::kDayFirst;
  remarks.push_back(
      {Severity::kWarning,
       fmt::format("in the column {}, {} is read with its {} first, but nothing shows that it is", quote(reading.name),
                   quote(times.either_way), reading.date_order == DateOrder::kDayFirst ? "day" : "month"),
       {phrase("say which with {} or {}", option("date_order", "dmy"), option("date_order", "mdy"))}});
}

}  // namespace

Phrase type_option(const std::string& column, ColumnType type) {
  return option("column_type", fmt::format("{}={}", column, kColumnTypeNames.at(static_cast<std::size_t>(type))));
}

ColumnType sniff_type(const ColumnProfile& profile, std::vector<Remark>& remarks) {
  return TypeSniffer(profile, remarks).type();
}

bool is_identifier(const ColumnProfile& profile, ColumnType type) {
  if (profile.values < kManyValues) return false;
  if (type == kCategory) return nearly_all(profile.distinct(), profile.remembered);
  if (type != kNumber || profile.numbers.plain < profile.values || !profile.numbers.whole) return false;
  const std::string lowered = lower(profile.name);
  const bool named_so = names_role(profile.name, Role::kNode) || lowered.ends_with("_id") || lowered.ends_with(" id") ||
                        profile.name.ends_with("Id") || profile.name.ends_with("ID");
  return profile.numbers.count_rows || (named_so && profile.distinct() == profile.remembered);
}

ColumnReading first_reading(const ColumnProfile& profile, ColumnType type, std::uint64_t rows) {
  constexpr std::array kKinds = {Kind::kNumbers, Kind::kCategories, Kind::kText,   Kind::kDates,
                                 Kind::kTags,    Kind::kNumbers,    Kind::kNumbers};
  constexpr std::uint64_t kFewestOnes = 5;
  ColumnReading reading{.name = profile.name, .type = type, .kind = kKinds.at(static_cast<std::size_t>(type))};
  const ColumnProfile::Numbers& numbers = profile.numbers;
  if (type == kVector)
    reading.length = static_cast<std::uint32_t>(std::clamp<std::size_t>(profile.lists.first_length, 1, kLongestVector));
  if (type == kTime) {
    // Unix times have clocks, and dates such as 20210304 have none.
    const double least = numbers.cells > 0 ? time_of_number(numbers.extremes.low.first) : 0;
    const double most = numbers.cells > 0 ? time_of_number(-numbers.extremes.high.first) : 0;
    reading.day_cycle =
        profile.times.have_clocks || std::fmod(least, kSecondsADay) != 0 || std::fmod(most, kSecondsADay) != 0;
    reading.week_cycle = profile.times.have_days || !is_first_of_month(least) || !is_first_of_month(most);
  }
  if (type != kNumber) return reading;
  if (profile.yeses + profile.noes > 0 && numbers.cells == numbers.zeros_and_ones) reading.kind = Kind::kFlags;
  if (numbers.units.texts.size() == 1) reading.unit = numbers.units.texts[0];
  reading.seconds_a_unit = numbers.seconds_a_unit.value_or(0);
  reading.day_cycle = numbers.clocks > 0 && numbers.clocks == numbers.cells;
  // Where one answer is always left blank, a blank is that answer.
  const bool ones =
      numbers.cells >= kFewestOnes && numbers.zeros_and_ones == profile.values && numbers.extremes.low.first == 1;
  if (profile.values > 0 && profile.values < rows &&
      (ones || profile.yeses == profile.values || profile.noes == profile.values))
    reading.blank = profile.noes > 0 ? 1 : 0;
  return reading;
}

void adapt(ColumnReading& reading, const ColumnProfile& profile, TypeOrigin origin, std::vector<Remark>& remarks) {
  const auto take_as_missing = [&](const std::string& value, Severity severity, Phrase otherwise) {
    if (std::ranges::count(reading.missing, value) > 0) return;
    reading.missing.push_back(value);
    remarks.push_back({severity,
                       fmt::format("in the column {}, {} is read as no value", quote(reading.name), quote(value)),
                       {phrase("say so with {}", option("missing", value)), std::move(otherwise)}});
  };
  if (reading.type == kTags) {
    const std::size_t place = std::min(profile.lists.separator, kListSeparators.find(reading.separator));
    reading.separator = place != kNowhere ? kListSeparators[place] : ' ';
  }
  if (reading.type != kNumber && reading.type != kTime && reading.type != kVector) return;
  const bool has_values = profile.values > profile.words.cells;
  for (const std::string& word : profile.words.texts) {
    if (is_placeholder(word) || (has_values && profile.words.are_few()))
      take_as_missing(word, is_placeholder(word) ? Severity::kNote : Severity::kWarning,
                      phrase("if the column has categories, use {}", type_option(reading.name, kCategory)));
  }
  if (reading.type == kTime) adapt_to_times(reading, profile.times, remarks);
  constexpr double kFirstMonthOfUnixTime = 31 * kSecondsADay;
  if (reading.type == kTime && origin == TypeOrigin::kStored && profile.numbers.cells > 0 &&
      std::abs(time_of_number(-profile.numbers.extremes.high.first)) < kFirstMonthOfUnixTime) {
    remarks.push_back({Severity::kWarning,
                       fmt::format("the column {} was stored as dates, so its numbers are read as seconds since 1970",
                                   quote(reading.name)),
                       {"if they are not, write them as dates"}});
  }
  const std::optional<double> sentinel =
      reading.type == kNumber ? find_sentinel(profile.numbers.extremes) : std::nullopt;
  if (!sentinel || origin == TypeOrigin::kTold || MissingValues(reading.missing).has(*sentinel)) return;
  const std::string spelling = spelled_number(*sentinel);
  const Phrase keep = phrase("if it is a value, use {}", type_option(reading.name, kNumber));
  if (origin == TypeOrigin::kSniffed) return take_as_missing(spelling, Severity::kWarning, keep);
  remarks.push_back(
      {Severity::kWarning,
       fmt::format("in the column {}, {} is read as a number, as in the earlier rows", quote(reading.name), spelling),
       {phrase("if it stands for none, use {}", option("missing", spelling)), keep}});
}

}  // namespace tvgraph::formats

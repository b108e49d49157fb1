#include "storage/formats/cells/times.h"

#include <fmt/format.h>

#include <array>
#include <chrono>
#include <cmath>
#include <utility>
#include <vector>

#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr std::size_t kLongest = 64;
constexpr double kMostDays = 10'000'000;  // within the years that std::chrono has

std::string_view take_while(std::string_view& text, bool (*test)(char)) {
  const std::string_view run = text.substr(0, std::find_if_not(text.begin(), text.end(), test) - text.begin());
  text.remove_prefix(run.size());
  return run;
}

bool take_mark(std::string_view& text, std::string_view mark) {
  const bool found = text.starts_with(mark);
  if (found) text.remove_prefix(mark.size());
  return found;
}

// Of at most nine digits; else 0. A time has six such numbers, and parse_whole() would take most of its reading.
int value_of(std::string_view digits) {
  if (digits.size() > 9) return 0;
  int value = 0;
  for (const char digit : digits) {
    if (!is_digit(digit)) return 0;
    value = 10 * value + (digit - '0');
  }
  return value;
}

// From 1, for a name in `names` or at least its first three letters; else 0.
int place_among(std::string_view word, std::string_view names) {
  if (word.size() < 3 || !contains(names, word)) return 0;
  for (int place = 1; !names.empty(); ++place) {
    if (take_word(names).starts_with(word)) return place;
  }
  return 0;
}

// Removes "14:05:09.5" from the start of `text`. The hours may be past 23.
std::optional<double> take_clock(std::string_view& text) {
  const std::string_view hours = take_while(text, is_digit);
  if (hours.empty() || hours.size() > 6 || !text.starts_with(':')) return std::nullopt;
  double seconds = 3600.0 * value_of(hours);
  for (const double unit : {60, 1}) {
    if (!take_mark(text, ":")) return seconds;
    const std::string_view digits = take_while(text, is_digit);
    if (digits.size() != 2 || value_of(digits) > (unit == 1 ? 60 : 59)) return std::nullopt;
    seconds += unit * value_of(digits);
  }
  if (take_mark(text, ".") || (text.size() > 1 && is_digit(text[1]) && take_mark(text, ",")))
    seconds += parse_number("0." + std::string(take_while(text, is_digit))).value_or(0);
  return seconds;
}

// The same with any "pm" and zone after it, in UTC. `text` is in lower case.
std::optional<double> take_time_of_day(std::string_view& text) {
  constexpr double kHalfADay = kSecondsADay / 2;
  std::optional<double> seconds = take_clock(text);
  if (!seconds || *seconds > kSecondsADay) return std::nullopt;
  text = trim(text);
  const bool afternoon = take_mark(text, "pm") || take_mark(text, "p.m.");
  if (afternoon || take_mark(text, "am") || take_mark(text, "a.m."))
    seconds = std::fmod(*seconds, kHalfADay) + (afternoon ? kHalfADay : 0);
  text = trim(text);
  // The name of another zone does not tell its offset, so that clock stands as it is written.
  std::string_view rest = text;
  const std::string_view zone = take_while(rest, is_letter);
  if (is_one_of(zone, "z utc") || (zone.size() >= 3 && zone.size() <= 4 && zone.back() == 't')) text = trim(rest);
  const bool east = take_mark(text, "+");
  if (!east && !take_mark(text, "-")) return seconds;
  std::string offset(take_while(text, is_digit));
  if (take_mark(text, ":")) offset += take_while(text, is_digit);
  if (offset.size() != 2 && offset.size() != 4) return std::nullopt;
  return *seconds + (east ? -1 : 1) * (3600 * value_of(offset.substr(0, 2)) + 60 * value_of(offset.substr(2)));
}

std::optional<double> seconds_at(std::string_view year, int month, int day) {
  constexpr int kFirstShortYear = 69;  // as POSIX has it
  if (year.size() != 2 && year.size() != 4) return std::nullopt;
  const int number = value_of(year);
  const int century = year.size() == 4 ? 0 : (number < kFirstShortYear ? 2000 : 1900);
  const auto date = std::chrono::year(century + number) / month / day;
  if (month > 12 || day > 31 || !date.ok()) return std::nullopt;
  return kSecondsADay * static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count());
}

// The numbers of a date, its month if that is named, and the marks between them.
struct DateParts {
  bool read(std::string_view text) {
    while (!text.empty()) {
      if (is_digit(text[0])) {
        numbers.push_back(take_while(text, is_digit));
        if (numbers.back().size() > 4) return false;
      } else if (is_letter(text[0])) {
        if (!read_word(take_while(text, is_letter))) return false;
      } else {
        if (!contains(" -/.,'", text.substr(0, 1))) return false;
        if (text[0] != ' ' && text[0] != ',') marks += text[0];
        text.remove_prefix(1);
      }
    }
    return true;
  }

  bool read_word(std::string_view word) {
    const int named =
        place_among(word, "january february march april may june july august september october november december");
    if (named != 0) {
      month_leads = numbers.empty();
      return std::exchange(month, named) == 0;
    }
    if (word == "q") quarter = numbers.size();
    return is_one_of(word, "q st nd rd th of at") ||
           place_among(word, "monday tuesday wednesday thursday friday saturday sunday") != 0;
  }

  WrittenTime with_named_month() const {
    // "Dec 11" and "11-Dec" may be days, and "Dec-11" is how a spreadsheet writes a month.
    if (numbers.size() == 1 && (numbers[0].size() == 4 || (month_leads && !marks.empty())))
      return sure(numbers[0], month, 1);
    if (numbers.size() != 2) return {};
    const std::size_t year = numbers[0].size() == 4 ? 0 : 1;
    return sure(numbers[year], month, value_of(numbers[1 - year]));
  }

  WrittenTime with_no_day() const {
    const std::size_t year = numbers[0].size() == 4 ? 0 : 1;
    const int part = value_of(numbers[1 - year]);
    if (value_of(numbers[year]) < 1800 || value_of(numbers[year]) > 2200) return {};
    if (quarter == 1 - year) return sure(numbers[year], 3 * part - 2, 1);
    return (marks == "-" && numbers[1 - year].size() == 2) || marks == "/" ? sure(numbers[year], part, 1)
                                                                           : WrittenTime();
  }

  WrittenTime time() const {
    if (month != 0) return with_named_month();
    if (numbers.size() == 2) return with_no_day();
    if (numbers.size() != 3 || marks.size() != 2 || marks[0] != marks[1]) return {};
    if (numbers[0].size() == 4) return sure(numbers[0], value_of(numbers[1]), value_of(numbers[2]));
    // "1.2.10" is a version, and "20-04-11" a code.
    const bool padded = numbers[0].size() == 2 && numbers[1].size() == 2;
    if (numbers[2].size() != 4 && marks[0] != '/' && !(marks[0] == '.' && padded)) return {};
    const std::optional<double> day_first = seconds_at(numbers[2], value_of(numbers[1]), value_of(numbers[0]));
    return {day_first,
            marks[0] == '.' ? day_first : seconds_at(numbers[2], value_of(numbers[0]), value_of(numbers[1]))};
  }

  static WrittenTime sure(std::string_view year, int of_year, int day) {
    const std::optional<double> seconds = seconds_at(year, of_year, day);
    return {seconds, seconds};
  }

  std::vector<std::string_view> numbers;
  int month = 0;
  bool month_leads = false;
  std::optional<std::size_t> quarter;  // which of the numbers it is
  std::string marks;
};

// By far the commonest form, so it is read with no copy: "2021-03-04", alone or with "14:05:09".
std::optional<double> parse_plain_time(std::string_view text) {
  constexpr std::size_t kDate = 10;
  if (text.size() < kDate || text[4] != '-' || text[7] != '-' || !all_digits(text.substr(0, 4))) return std::nullopt;
  const std::optional<double> day =
      seconds_at(text.substr(0, 4), value_of(text.substr(5, 2)), value_of(text.substr(8, 2)));
  if (!day || text.size() == kDate) return day;
  std::string_view rest = text.substr(kDate + 1);
  const std::optional<double> clock = text[kDate] == ' ' || text[kDate] == 'T' ? take_clock(rest) : std::nullopt;
  return clock && *clock <= kSecondsADay && rest.empty() ? std::optional(*day + *clock) : std::nullopt;
}

std::chrono::year_month_day date_at(double seconds) {
  const double days = std::clamp(std::floor(seconds / kSecondsADay), -kMostDays, kMostDays);
  return {std::chrono::sys_days(std::chrono::days(static_cast<int>(days)))};
}

}  // namespace

std::optional<WrittenTime> parse_time(std::string_view text) {
  if (const std::optional<double> plain = parse_plain_time(text)) return WrittenTime{plain, plain};
  if (text.size() > kLongest || std::ranges::count_if(text, is_digit) < 2 || text.find_first_of(" -/.Qq") == kNowhere)
    return std::nullopt;
  std::string date = lower(text);
  double clock = 0;
  if (const std::size_t colon = date.find(':'); colon != kNowhere) {
    const std::size_t before = colon > 0 ? date.find_last_not_of("0123456789", colon - 1) : kNowhere;
    if (before == kNowhere) return std::nullopt;
    std::string_view rest = std::string_view(date).substr(before + 1);
    const std::optional<double> found = take_time_of_day(rest);
    if (!found) return std::nullopt;
    clock = *found;
    date = date.substr(0, before) + ' ' + std::string(rest);
  }
  DateParts parts;
  WrittenTime time = parts.read(date) ? parts.time() : WrittenTime();
  if (time.day_first) *time.day_first += clock;
  if (time.month_first) *time.month_first += clock;
  return time.day_first || time.month_first ? std::optional(time) : std::nullopt;
}

double time_of_number(double number) {
  const std::string digits =
      number == std::floor(number) && number > 0 && number < 1e8 ? fmt::format("{}", number) : "";
  const std::string padded = digits + (digits.size() == 4 ? "0101" : (digits.size() == 6 ? "01" : ""));
  if (padded.size() == 8 && padded >= "1800" && padded < "2200") {
    if (const auto day = seconds_at(padded.substr(0, 4), value_of(padded.substr(4, 2)), value_of(padded.substr(6))))
      return *day;
  }
  constexpr double kLatest = 1e11;  // the year 5138 in seconds, and 1973 in the next smaller unit
  while (std::abs(number) > kLatest && std::isfinite(number)) number /= 1000;
  return number;
}

std::string spelled_time(double seconds) {
  const std::chrono::year_month_day date = date_at(seconds);
  std::string text = fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
  const double rest = seconds - kSecondsADay * std::floor(seconds / kSecondsADay);
  if (!(rest > 0 && rest < kSecondsADay)) return text;
  const auto whole = static_cast<int>(rest);
  return text + fmt::format(" {:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::optional<double> parse_clock(std::string_view text) {
  if (text.size() > kLongest || text.find(':') > 2) return std::nullopt;
  const std::string lowered = lower(text);
  std::string_view rest = lowered;
  const std::optional<double> seconds = take_time_of_day(rest);
  if (!seconds || !rest.empty()) return std::nullopt;
  return *seconds < 0 || *seconds > kSecondsADay ? std::fmod(*seconds + 5 * kSecondsADay, kSecondsADay) : seconds;
}

std::optional<double> parse_duration(std::string_view text) {
  if (text.empty() || text.size() > kLongest || !(is_digit(text[0]) || contains("P-", text.substr(0, 1))))
    return std::nullopt;
  const bool iso = take_mark(text, "P");
  const std::string lowered = iso ? lower(text) : std::string(text);
  // An "m" alone is metres. It is minutes beside hours or seconds, and months in the first half of ISO's form.
  std::optional<double> unit_m = iso ? std::optional(kSecondsAMonth) : std::nullopt;
  if (!iso && lowered.find_first_of("hs") != kNowhere) unit_m = 60;
  std::optional<double> total;
  for (std::string_view rest = lowered; !rest.empty(); rest = trim(rest)) {
    if (iso && take_mark(rest, "t")) unit_m = 60;
    const double sign = take_mark(rest, "-") ? -1 : 1;
    take_mark(rest, "+");
    std::string_view after = rest;
    if (const std::optional<double> clock = take_clock(after); clock && after.empty())
      return total.value_or(0) + sign * *clock;
    const auto count = parse_number(take_while(rest, [](char c) { return is_digit(c) || c == '.'; }));
    rest = trim(rest);
    const std::string_view name = iso ? rest.substr(0, 1) : take_while(rest, is_letter);
    if (iso) rest.remove_prefix(name.size());
    const std::optional<double> unit = name == "m" ? unit_m : seconds_of_unit(name);
    if (!count || !unit) return std::nullopt;
    total = total.value_or(0) + sign * *count * *unit;
    take_mark(rest, ",");
  }
  return total;
}

std::optional<double> seconds_of_unit(std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, double>, 8> kUnits = {{
      {"ms", 1e-3},
      {"s sec secs second seconds", 1},
      {"min mins minute minutes", 60},
      {"h hr hrs hour hours", 3600},
      {"d day days", kSecondsADay},
      {"w wk wks week weeks", 7 * kSecondsADay},
      {"mo mon mons month months", kSecondsAMonth},
      {"y yr yrs year years", 12 * kSecondsAMonth},
  }};
  for (const auto& [names, seconds] : kUnits) {
    if (is_one_of(unit, names)) return seconds;
  }
  return std::nullopt;
}

double start_of_month(double seconds) {
  return kSecondsADay * (std::floor(seconds / kSecondsADay) + 1 - unsigned{date_at(seconds).day()});
}

bool is_first_of_month(double seconds) {
  return std::fmod(seconds, kSecondsADay) == 0 && unsigned{date_at(seconds).day()} == 1;
}

}  // namespace tvgraph::formats

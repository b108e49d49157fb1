#pragma once

#include <optional>
#include <string>
#include <string_view>

// Dates, clocks and durations as people and programs write them. All are in seconds.
namespace tvgraph::formats {

inline constexpr double kSecondsADay = 86400;
inline constexpr double kSecondsAMonth = 365.25 / 12 * kSecondsADay;

// Since 1970 began, in UTC where it names its offset. "3/4/2021" has both readings, "13/4/2021" only the first, and
// "2021-04-03" the same one twice.
struct WrittenTime {
  std::optional<double> day_first;
  std::optional<double> month_first;
};

// "2021-03-04T14:05:09+01:00", "4/3/21 2:05 PM", "4.3.2021", "Thu, 4 Mar 2021", "Dec-2011", "2011-12" or "2021Q1".
std::optional<WrittenTime> parse_time(std::string_view text);
// What a number means in a column that is known to hold times: 20210304, a year, or a Unix time in any unit.
double time_of_number(double number);
// "2021-03-04 14:05:09", or the date alone at midnight.
std::string spelled_time(double seconds);

// "14:05", "14:05:09.5" or "2:05 PM", since midnight.
std::optional<double> parse_clock(std::string_view text);
// "3 days 04:05:06", "1h 30min", "36:15:00" or "P3DT4H".
std::optional<double> parse_duration(std::string_view text);
// 3,600 for "hours".
std::optional<double> seconds_of_unit(std::string_view unit);

double start_of_month(double seconds);
bool is_first_of_month(double seconds);

}  // namespace tvgraph::formats

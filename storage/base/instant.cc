#include "storage/base/instant.h"

#include <fmt/format.h>

#include <chrono>
#include <cmath>

namespace tvgraph {

std::string spelled(Instant time) {
  constexpr double kDay = 86400;
  constexpr double kFarthest = 9e11;  // that a year of the calendar holds
  if (time.kind != TimeKind::kDates || std::abs(time.value) > kFarthest) return fmt::format("{}", time.value);
  const double days = std::floor(time.value / kDay);
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(static_cast<int>(days)))};
  std::string text = fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
  const auto micro = std::min(std::llround((time.value - days * kDay) * 1e6), 86'399'999'999LL);
  if (micro == 0) return text;
  const auto seconds = micro / 1'000'000;
  text += fmt::format("T{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  return micro % 1'000'000 == 0 ? text : text + fmt::format(".{:06}", micro % 1'000'000);
}

}  // namespace tvgraph

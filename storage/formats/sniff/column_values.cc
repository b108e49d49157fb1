#include "storage/formats/sniff/column_values.h"

#include <cmath>

#include "storage/base/text.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/cells/times.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// From 1985 to 2065, in seconds or milliseconds.
bool is_unix_time(std::string_view text) {
  const std::uint64_t count = parse_whole(text).value_or(0);
  const std::uint64_t seconds = text.size() > 10 ? count / 1000 : count;
  return seconds >= 473'385'600 && seconds < 3'000'000'000;
}

}  // namespace

bool is_time(std::string_view text) {
  const std::string_view date = text.substr(0, text.find_first_of(" T"));
  const std::size_t mark = date.find_first_not_of("0123456789");
  return (mark != kNowhere && mark > 0 && date.find_first_not_of("0123456789-/.:") == kNowhere &&
          !is_written_number(date) && std::count(date.begin(), date.end(), date[mark]) == 2) ||
         parse_time(text);
}

ColumnValues::ColumnValues(const Layout& layout, std::size_t column) {
  if (column < layout.header.size()) name_ = layout.header[column];
  std::optional<double> last;
  for (const Row& row : layout.sample) {
    if (column >= row.size() || row[column].empty()) continue;
    const std::string& text = row[column];
    const std::optional<double> number = parse_number(text);
    ++filled_;
    values_.insert(text);
    if (is_written_number(text)) {
      ++numbers_;
      fractions_ += number && *number == std::floor(*number) ? 0 : 1;
    }
    dates_ += !number && is_time(text) ? 1 : 0;
    lists_ +=
        text.starts_with('[') && text.ends_with(']') && contains(text, text.starts_with("[\"") ? "" : " ") ? 1 : 0;
    unix_times_ += is_unix_time(text) ? 1 : 0;
    counts_ = counts_ && number && (!last || *number == *last + 1);
    last = number;
  }
}

bool ColumnValues::has_sides() const {
  return std::ranges::all_of(values_, [](std::string_view id) {
    return contains(id, ":") || ((id[0] == 'L' || id[0] == 'R') && all_digits(id.substr(1)));
  });
}

bool ColumnValues::is_binary() const {
  return filled_ > 0 && std::all_of(values_.begin(), values_.end(), [](std::string_view text) {
           return parse_number(text) == 0 || parse_number(text) == 1;
         });
}

std::size_t ColumnValues::shared_with(const ColumnValues& other) const {
  return std::count_if(values_.begin(), values_.end(),
                       [&](std::string_view text) { return other.values_.contains(text); });
}

bool ColumnValues::is_same_kind(const ColumnValues& other) const {
  return has_numbers() == other.has_numbers() && has_fractions() == other.has_fractions() &&
         has_dates() == other.has_dates();
}

bool ColumnValues::is_like(const ColumnValues& other) const {
  const std::size_t fewer = std::min(distinct(), other.distinct());
  const std::size_t shared = shared_with(other);
  // Numbers meet by chance, and words do not.
  if (!has_numbers()) return shared > 0 && 10 * shared >= fewer;
  return shared > 1 && 2 * shared >= fewer && 2 * fewer >= std::max(distinct(), other.distinct());
}

std::vector<ColumnValues> survey_columns(const Layout& layout, std::size_t most) {
  std::vector<ColumnValues> columns;
  columns.reserve(std::min(layout.width, most));
  for (std::size_t column = 0; column < std::min(layout.width, most); ++column) columns.emplace_back(layout, column);
  return columns;
}

}  // namespace tvgraph::formats

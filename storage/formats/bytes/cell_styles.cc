#include "storage/formats/bytes/cell_styles.h"

#include <fmt/format.h>

#include <cmath>

#include "storage/formats/cells/times.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr std::size_t kMostStyles = 1 << 16;  // Excel allows fewer

}  // namespace

// By its letters outside quotes, escapes, colours and locales. "[h]" is for hours that go past a day.
CellStyles::Shown CellStyles::shown_by(std::string_view code) {
  std::string letters;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '"' || (code[i] == '[' && !contains("hH", code.substr(i + 1, 1)))) {
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    } else if (contains("\\_*", code.substr(i, 1))) {
      ++i;
    } else {
      letters += code[i];
    }
  }
  letters = lower(letters);
  if (letters.find_first_of("yd") != kNowhere || contains(letters, "mmm")) return Shown::kDate;
  return letters.find_first_of("hs") != kNowhere && contains(letters, ":") ? Shown::kClock : Shown::kNumber;
}

bool CellStyles::start(const XmlTag& tag) {
  const std::uint64_t format = parse_whole(tag["numFmtId"]).value_or(0);
  in_cell_styles_ = in_cell_styles_ || tag.name == "cellXfs";
  if (tag.name == "numFmt" && custom_.size() < kMostStyles) custom_.emplace(format, shown_by(tag["formatCode"]));
  if (tag.name != "xf" || !in_cell_styles_ || styles_.size() == kMostStyles) return false;
  // The formats that are built in, as ECMA-376 numbers them.
  const auto within = [format](std::uint64_t least, std::uint64_t most) { return format >= least && format <= most; };
  Shown shown = within(18, 21) || within(32, 33) || within(45, 47) ? Shown::kClock : Shown::kNumber;
  if (within(14, 17) || format == 22 || within(27, 31) || format == 36 || within(50, 58)) shown = Shown::kDate;
  styles_.push_back(custom_.contains(format) ? custom_.at(format) : shown);
  return false;
}

void CellStyles::end(std::string_view name, std::string_view /*text*/) {
  if (name == "cellXfs") in_cell_styles_ = false;
}

std::optional<std::string> CellStyles::spelled_time(double number, std::uint64_t style) const {
  constexpr double kLastDay = 2'958'466;  // of the year 9999
  constexpr double kFalseLeapDay = 60;    // Excel has a 29 February 1900
  if (style >= styles_.size() || styles_[style] == Shown::kNumber || !(std::abs(number) < kLastDay))
    return std::nullopt;
  if (styles_[style] == Shown::kDate) {
    const double first_of_1970 = from_1904_ ? 24107 : (number > 0 && number < kFalseLeapDay ? 25568 : 25569);
    return formats::spelled_time(std::round((number - first_of_1970) * kSecondsADay));
  }
  const std::int64_t seconds = std::llround(std::abs(number) * kSecondsADay);
  return fmt::format("{}{:02}:{:02}:{:02}", number < 0 ? "-" : "", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

}  // namespace tvgraph::formats

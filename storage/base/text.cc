#include "storage/base/text.h"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <array>
#include <cctype>
#include <cmath>
#include <system_error>

namespace tvgraph {

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const char* end = text.data() + text.size();
  const auto result = fast_float::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 60;
  std::size_t shown = std::min(text.size(), kLongest);
  while (shown > 0 && shown < text.size() && (text[shown] & 0xC0) == 0x80) --shown;  // keep UTF-8 sequences whole
  std::string quoted = "\"";
  for (const char c : text.substr(0, shown)) {
    const auto byte = static_cast<unsigned char>(c);
    if (c == '\t') {
      quoted += "\\t";
    } else if (c == '\n') {
      quoted += "\\n";
    } else if (byte < 0x20 || byte == 0x7F || byte == 0xFF) {
      quoted += fmt::format("\\x{:02x}", byte);
    } else {
      quoted += c;
    }
  }
  return quoted + (shown < text.size() ? "...\"" : "\"");
}

std::string with_commas(std::uint64_t count) {
  return count < 1000 ? std::to_string(count) : fmt::format("{},{:03}", with_commas(count / 1000), count % 1000);
}

std::string counted(std::uint64_t count, std::string_view noun, std::string_view plural) {
  if (count == 1) return fmt::format("1 {}", noun);
  return plural.empty() ? fmt::format("{} {}s", with_commas(count), noun)
                        : fmt::format("{} {}", with_commas(count), plural);
}

std::string format_bytes(std::uint64_t bytes) {
  constexpr std::array kUnits = {"B", "KiB", "MiB", "GiB", "TiB"};
  auto size = static_cast<double>(bytes);
  std::size_t unit = 0;
  for (; size >= 1024 && unit + 1 < kUnits.size(); ++unit) size /= 1024;
  return fmt::format("{:.{}f} {}", size, unit > 0 && size < 100 ? 1 : 0, kUnits[unit]);
}

std::optional<std::uint64_t> parse_bytes(std::string_view text) {
  std::string upper;
  for (const char c : text) upper += static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  if (upper.ends_with("IB")) upper.resize(upper.size() - 2);
  if (upper.ends_with('B')) upper.pop_back();
  const std::size_t unit = upper.empty() ? std::string_view::npos : std::string_view("KMGT").find(upper.back());
  if (unit != std::string_view::npos) upper.pop_back();
  const std::optional<double> number = parse_number(upper);
  if (!number) return std::nullopt;
  const double bytes = std::ldexp(*number, unit == std::string_view::npos ? 0 : 10 * static_cast<int>(unit + 1));
  if (!(bytes >= 0 && bytes < 0x1p62)) return std::nullopt;
  return static_cast<std::uint64_t>(bytes);
}

std::string describe_errno(int error) { return std::generic_category().message(error); }

}  // namespace tvgraph

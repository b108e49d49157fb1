#pragma once

#include <functional>
#include <optional>
#include <string_view>

namespace tvgraph::formats {

// The unit of clocks and durations.
inline constexpr std::string_view kSeconds = "seconds";

// A number, with whatever is written about it.
struct Quantity {
  double value = 0;
  std::string_view unit;      // or currency; empty for none
  double seconds_a_unit = 0;  // 60 for "5 min", whose value is 300; 0 unless it has one unit of time
  bool is_plain = false;      // nothing is
  bool is_bound = false;      // the true value is beyond it, or near
  bool is_clock = false;
};

// Gives the value of digits with their marks, as a NumberColumn does.
using DigitReader = std::function<std::optional<double>(std::string_view)>;

// Reads "12.4%", "$1,200", "(3,50 €)", "1.2k", "72 kg", "<5", "14:05" and "3 days".
std::optional<Quantity> parse_adorned(std::string_view text, const DigitReader& read_digits);

// The same, and a plain number.
template <class Reader>
std::optional<Quantity> parse_quantity(std::string_view text, const Reader& read_digits) {
  if (const std::optional<double> number = read_digits(text)) return Quantity{.value = *number, .is_plain = true};
  return parse_adorned(text, read_digits);
}

bool is_currency(std::string_view unit);

}  // namespace tvgraph::formats

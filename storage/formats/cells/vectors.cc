#include "storage/formats/cells/vectors.h"

#include <cmath>
#include <limits>

#include "storage/base/text.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {

namespace {

// Spark writes a sparse vector as "(length,[indices],[values])". `numbers` has all those, and gets the vector.
bool spread_out(std::vector<double>& numbers) {
  constexpr double kLongest = 16384;
  const auto is_below = [](double number, double bound) {
    return number >= 0 && number < bound && number == std::floor(number);
  };
  if (numbers.size() % 2 == 0 || !is_below(numbers[0], kLongest + 1)) return false;
  const std::size_t entries = numbers.size() / 2;
  std::vector<double> dense(static_cast<std::size_t>(numbers[0]));
  for (std::size_t i = 1; i <= entries; ++i) {
    if (!is_below(numbers[i], numbers[0])) return false;
    dense[static_cast<std::size_t>(numbers[i])] = numbers[entries + i];
  }
  numbers = std::move(dense);
  return true;
}

}  // namespace

bool parse_vector(std::string_view text, std::vector<double>& numbers) {
  numbers.clear();
  // Where something else parts the numbers, a comma is a decimal mark.
  const bool commas_part = text.find(';') == kNowhere && text.find('|') == kNowhere;
  const auto parts = [&](char c) {
    return is_space(c) || c == '[' || c == ']' || c == '(' || c == ')' || c == '{' || c == '}' || c == ';' ||
           c == '|' || (c == ',' && commas_part);
  };
  const NumberColumn with_commas("comma");
  for (auto begin = text.begin(); (begin = std::find_if_not(begin, text.end(), parts)) != text.end();) {
    const std::string_view word(begin, std::find_if(begin, text.end(), parts));
    begin += std::ssize(word);
    std::optional<double> number = parse_number(word);
    if (!number && !commas_part) number = parse_number(with_commas.respell(word).value_or(""));
    if (!number && is_no_value(word) && word != "-") number = std::numeric_limits<double>::quiet_NaN();
    if (number) {
      numbers.push_back(*number);
    } else if (word.starts_with("dtype=") || word.starts_with("device=") || word.starts_with("grad_fn=")) {
      break;
    } else if (begin == text.end() || *begin != '(' ||
               !(word.starts_with("np.") || is_one_of(word, "array tensor c DenseVector"))) {
      return false;
    }
  }
  if (text.size() > 1 && text[0] == '(' && is_digit(text[1]) && text.ends_with("])")) return spread_out(numbers);
  return numbers.size() > 1 || text.starts_with('[') || text.starts_with('{') || text.ends_with("])");
}

}  // namespace tvgraph::formats

#include "storage/formats/cells/vectors.h"

#include <limits>

#include "storage/base/text.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {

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
  return numbers.size() > 1 || text.starts_with('[') || text.starts_with('{') || text.ends_with("])");
}

}  // namespace tvgraph::formats

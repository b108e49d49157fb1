#include "storage/formats/table/dictionary.h"

#include "storage/base/text.h"
#include "storage/formats/reading.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// The place of the first of `stops` that is in no string and no brackets.
std::size_t find_outer(std::string_view text, std::string_view stops) {
  std::size_t depth = 0;
  char open_quote = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (open_quote != 0) {
      i += c == '\\' ? 1 : 0;
      if (c == open_quote) open_quote = 0;
    } else if (depth == 0 && stops.find(c) != kNowhere) {
      return i;
    } else if (c == '\'' || c == '"') {
      open_quote = c;
    } else if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if (depth > 0 && (c == ')' || c == ']' || c == '}')) {
      --depth;
    }
  }
  return kNowhere;
}

std::string_view unquoted(std::string_view text) {
  text = trim(text);
  const bool quoted = text.size() > 1 && (text[0] == '\'' || text[0] == '"') && text.back() == text[0];
  return quoted ? text.substr(1, text.size() - 2) : text;
}

// np.float64(2.5), Decimal('2.5'), tensor(2.5)
std::string_view untyped(std::string_view text) {
  text = trim(text);
  const std::size_t open = text.find('(');
  if (open == kNowhere || !is_letter(text[0]) || text.back() != ')' || contains(text, ",")) return text;
  return text.substr(open + 1, text.size() - open - 2);
}

}  // namespace

void for_each_entry(std::string_view text, const std::function<void(std::string_view, std::string_view)>& visit) {
  std::string_view rest = text;
  for (bool more = rest.starts_with('{'); more;) {
    rest = trim(rest.substr(1));
    if (rest.starts_with('}')) return;
    const std::size_t end = find_outer(rest, ",}");
    const std::size_t colon = find_outer(rest.substr(0, end), ":=");
    if (end == kNowhere || colon == kNowhere) break;
    visit(unquoted(rest.substr(0, colon)), unquoted(untyped(rest.substr(colon + 1, end - colon - 1))));
    rest.remove_prefix(end);
    if (rest[0] == '}') return;
  }
  throw BadLine(quote(text) + " is not a whole dictionary of attributes");
}

}  // namespace tvgraph::formats

#include "storage/formats/format.h"

#include <algorithm>

#include "storage/formats/bytes/members.h"
#include "storage/formats/table/chunks.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// `text` from its first character that is neither white space nor in any format's comment.
std::string_view after_comments(std::string_view text) {
  for (text = trim(text);; text = trim(text)) {
    if (text.starts_with("/*") && contains(text, "*/")) {
      text.remove_prefix(text.find("*/") + 2);
    } else if (text.starts_with('#') || text.starts_with('%') || text.starts_with("//")) {
      take_line(text);
    } else {
      return text;
    }
  }
}

}  // namespace

Head::Head(Stream& stream)
    : raw(stream.peek(Stream::kBlock).substr(0, Stream::kBlock)),
      whole(raw.size() < Stream::kBlock),
      lowered(lower(trim(raw))),
      body(after_comments(lowered)),
      extension(extension_of(stream.name())) {}

std::string_view Head::xml_tag() const {
  if (!lowered.starts_with('<')) return {};
  for (std::string_view rest = lowered; contains(rest, "<");) {
    rest.remove_prefix(rest.find('<') + 1);
    if (rest.starts_with("!--")) rest.remove_prefix(std::min(rest.find("-->"), rest.size()));
    if (!rest.empty() && is_letter(rest[0])) return rest.substr(0, rest.find_first_of(" \t\r\n>"));
  }
  return {};
}

std::size_t Head::leading_numbers() const {
  std::string_view text = body;
  std::string_view line = trim(take_line(text));
  std::size_t count = 0;
  for (; !line.empty(); ++count) {
    if (!all_digits(take_word(line))) return 0;
  }
  return count;
}

std::string_view take_token(std::string_view& text) {
  text = after_comments(text);
  const auto in_word = [](char c) {
    return is_letter(c) || is_digit(c) || !is_ascii(c) || c == '_' || c == '.' || c == '-';
  };
  std::size_t size = std::find_if_not(text.begin(), text.end(), in_word) - text.begin();
  if (text.starts_with('"')) size = text.find('"', 1) + 1;
  const std::string_view token = text.substr(0, std::max<std::size_t>(size, 1));
  text.remove_prefix(token.size());
  return token;
}

}  // namespace tvgraph::formats

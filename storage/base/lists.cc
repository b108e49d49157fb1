#include "storage/base/lists.h"

#include <algorithm>

namespace tvgraph {
namespace {

using Visit = std::function<void(std::string_view)>;

constexpr std::string_view kSpaces = " \t\r\n";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
}

void split_at(std::string_view text, std::string_view separators, const Visit& visit) {
  for (std::size_t begin = 0, end = 0; end != std::string_view::npos; begin = end + 1) {
    end = text.find_first_of(separators, begin);
    if (const std::string_view item = trimmed(text.substr(begin, end - begin)); !item.empty()) visit(item);
  }
}

// NumPy leaves out the commas between numbers, and between quoted items.
void split_inside_brackets(std::string_view text, const Visit& visit) {
  if (text.find_first_not_of("0123456789.+-e \r\n") == std::string_view::npos) return split_at(text, kSpaces, visit);
  std::string item;
  for (text = trimmed(text); !text.empty(); text = trimmed(text), item.clear()) {
    std::size_t end = 1;
    if (text[0] == '"' || text[0] == '\'') {
      for (; end < text.size() && text[end] != text[0]; ++end)
        item += text[text[end] == '\\' && end + 1 < text.size() ? ++end : end];
      ++end;
    } else if (text[0] != ',') {
      end = text.find(',');
      item = trimmed(text.substr(0, end));
    }
    if (!item.empty()) visit(item);
    text.remove_prefix(std::min(end, text.size()));
  }
}

}  // namespace

bool is_bracketed(std::string_view text) {
  // Python's tuples of words, and its empty set.
  if (text == "()" || text == "set()" || (text.starts_with("('") && text.ends_with(')'))) return true;
  return text.size() >= 2 &&
         ((text.front() == '[' && text.back() == ']') || (text.front() == '{' && text.back() == '}'));
}

void for_each_item(std::string_view text, char separator, const Visit& visit) {
  if (text == "set()") return;
  if (is_bracketed(text)) return split_inside_brackets(text.substr(1, text.size() - 2), visit);
  split_at(text, {&separator, 1}, visit);
}

void append_item(std::string& list, std::string_view item) {
  list.pop_back();
  list += list.size() > 1 ? ", \"" : "\"";
  for (const char c : item) list.append(c == '"' || c == '\\' ? 1 : 0, '\\').append(1, c);
  list += "\"]";
}

}  // namespace tvgraph

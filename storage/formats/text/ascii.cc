#include "storage/formats/text/ascii.h"

#include <charconv>

namespace tvgraph::formats {

bool is_one_of(std::string_view word, std::string_view words) {
  if (word.empty()) return false;
  for (std::size_t place = words.find(word); place != kNowhere; place = words.find(word, place + 1)) {
    const std::size_t end = place + word.size();
    if ((place == 0 || words[place - 1] == ' ') && (end == words.size() || words[end] == ' '))
      return !contains(word, " ");
  }
  return false;
}

bool contains(std::string_view text, std::string_view part) { return text.find(part) != kNowhere; }

bool all_digits(std::string_view text) { return !text.empty() && std::all_of(text.begin(), text.end(), is_digit); }

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::optional<std::uint64_t> parse_whole(std::string_view text) {
  std::uint64_t value = 0;
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return value;
}

std::string_view take_word(std::string_view& text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  std::size_t size = 0;
  while (size < text.size() && !is_space(text[size])) ++size;
  const std::string_view word = text.substr(0, size);
  text.remove_prefix(size);
  return word;
}

std::string_view take_line(std::string_view& text) {
  std::size_t size = 0;
  while (size < text.size() && !is_line_end(text[size])) ++size;
  const std::string_view line = text.substr(0, size);
  text.remove_prefix(size);
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

std::uint64_t count_line_ends(std::string_view text) {
  if (text.empty()) return 0;
  // Sums that fit in a byte, with no branch, let the compiler count a whole vector at a time.
  constexpr std::size_t kBlock = 240;
  const char* data = text.data();
  const std::size_t pairs = text.size() - 1;
  std::uint64_t count = is_line_end(text.back()) ? 1 : 0;
  for (std::size_t begin = 0; begin < pairs; begin += kBlock) {
    const std::size_t end = std::min(pairs, begin + kBlock);
    std::uint8_t sum = 0;
    for (std::size_t i = begin; i < end; ++i) {
      const int lone_return = static_cast<int>(data[i] == '\r') & static_cast<int>(data[i + 1] != '\n');
      sum = static_cast<std::uint8_t>(sum + (static_cast<int>(data[i] == '\n') | lone_return));
    }
    count += sum;
  }
  return count;
}

}  // namespace tvgraph::formats

#include "storage/formats/graph/scanner.h"

#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {

char Scanner::take() {
  const char c = stream_.peek(1)[0];
  stream_.skip(1);
  if (c == '\n' || (c == '\r' && peek() != '\n')) ++line_;
  return c;
}

void Scanner::take_onto(std::string& token) {
  if (token.size() >= kLongestLine) fail("a word or string is longer than the limit of 1 MiB; is a quote left open?");
  token += take();
}

bool Scanner::take_if(std::string_view text) {
  if (!at(text)) return false;
  for (std::size_t i = 0; i < text.size(); ++i) take();
  return true;
}

bool Scanner::more_on_line() {
  for (int c = peek(); c != kEnd && c != '\n' && c != '\r'; c = peek()) {
    if (!is_space(static_cast<char>(c)) && c != '\x1A') return true;  // DOS ends a file with Ctrl-Z
    stream_.skip(1);
  }
  return false;
}

void Scanner::skip_space() {
  while (!more_on_line() && peek() != kEnd) take();
}

void Scanner::next_line() {
  for (const std::uint64_t line = line_; line_ == line && peek() != kEnd;) take();
}

std::string_view Scanner::word() {
  word_.clear();
  if (!more_on_line()) return {};
  while (peek() != kEnd && !is_space(static_cast<char>(peek()))) take_onto(word_);
  return word_;
}

}  // namespace tvgraph::formats

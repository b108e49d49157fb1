#include "storage/formats/graph/dot_lexer.h"

#include <fmt/format.h>

#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

bool is_bare(int c) {
  return c >= 0x80 || c == '_' || c == '.' || is_letter(static_cast<char>(c)) || is_digit(static_cast<char>(c));
}

}  // namespace

bool DotLexer::take_if(std::string_view text) {
  if (!at(text)) return false;
  advance();
  return true;
}

void DotLexer::expect(std::string_view text) {
  if (!take_if(text)) fail_expecting(quote(text));
}

std::string DotLexer::take_id() {
  if (kind_ != Kind::kId) fail_expecting("a name");
  std::string id = text_;
  advance();
  return id;
}

void DotLexer::fail_expecting(std::string_view what) const {
  if (kind_ == Kind::kEnd) fail(fmt::format("the file ends where DOT needs {}; is it whole?", what));
  fail(fmt::format("{} stands where DOT needs {}; if it is part of a name, put that in quotes", quote(text_), what));
}

void DotLexer::skip_space() {
  for (scanner_.skip_space();; scanner_.skip_space()) {
    if (scanner_.peek() == '#' || scanner_.at("//")) {
      scanner_.next_line();
      continue;
    }
    const std::uint64_t line = scanner_.line();
    if (!scanner_.take_if("/*")) return;
    for (; !scanner_.take_if("*/"); scanner_.take()) {
      if (scanner_.peek() == Scanner::kEnd) fail_at(file_, line, "a comment is not closed; is the file whole?");
    }
  }
}

void DotLexer::advance() {
  skip_space();
  text_.clear();
  line_ = scanner_.line();
  kind_ = Kind::kId;
  const int c = scanner_.peek();
  html_ = c == '<';
  if (c == Scanner::kEnd) {
    kind_ = Kind::kEnd;
  } else if (c == '"') {
    read_quoted();
  } else if (c == '<') {
    read_html();
  } else if (scanner_.take_if("--") || scanner_.take_if("->")) {
    kind_ = Kind::kSymbol;
    text_ = "--";
  } else if (is_bare(c) || c == '-') {
    read_bare();
  } else {
    kind_ = Kind::kSymbol;
    text_ = scanner_.take();
  }
}

// The only escapes are of a quote and of a line end: any other backslash is part of the name. "a" + "b" is "ab".
void DotLexer::read_quoted() {
  do {
    skip_space();
    if (!scanner_.take_if("\"")) fail("\"+\" must join two strings in quotes");
    while (!scanner_.take_if("\"")) {
      if (scanner_.peek() == Scanner::kEnd) fail("a string is not closed; is the file whole?");
      if (scanner_.peek() == '\\') {
        if (scanner_.take_if("\\\n") || scanner_.take_if("\\\r\n")) continue;
        if (scanner_.at("\\\"")) {
          scanner_.take();
        } else if (scanner_.at("\\\\")) {
          scanner_.take_onto(text_);
        }
      }
      scanner_.take_onto(text_);
    }
    skip_space();
  } while (scanner_.take_if("+"));
}

void DotLexer::read_html() {
  scanner_.take();
  for (std::size_t depth = 1;; scanner_.take_onto(text_)) {
    const int c = scanner_.peek();
    if (c == Scanner::kEnd) fail("a \"<\" is not closed; is the file whole?");
    if (c == '<') ++depth;
    if (c == '>' && --depth == 0) break;
  }
  scanner_.take();
}

// Graphviz cuts "2nd" and "1e-3" in two, with a warning. Whoever wrote them meant one token.
void DotLexer::read_bare() {
  scanner_.take_onto(text_);
  for (;;) {
    while (is_bare(scanner_.peek())) scanner_.take_onto(text_);
    const bool exponent =
        (scanner_.peek() == '+' || (scanner_.peek() == '-' && !scanner_.at("--") && !scanner_.at("->"))) &&
        parse_number(text_ + "-1");
    if (!exponent) break;
    scanner_.take_onto(text_);
  }
  if (text_[0] == '-' && !parse_number(text_)) kind_ = Kind::kSymbol;
  if (!is_letter(text_[0]) || text_.size() < 4 || text_.size() > 8) return;
  if (std::string word = lower(text_); is_one_of(word, "node edge graph digraph subgraph strict")) {
    kind_ = Kind::kKeyword;
    text_ = std::move(word);
  }
}

}  // namespace tvgraph::formats

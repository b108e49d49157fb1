#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "storage/formats/graph/scanner.h"

namespace tvgraph::formats {

// The tokens of the DOT language, one ahead.
class DotLexer {
 public:
  enum class Kind { kId, kKeyword, kSymbol, kEnd };

  explicit DotLexer(Stream& stream) : file_(stream.name()), scanner_(stream) { advance(); }

  Kind kind() const { return kind_; }
  std::uint64_t line() const { return line_; }

  // Whether the token is that symbol, or that keyword in any case. Both edge operators are "--".
  bool at(std::string_view text) const { return kind_ != Kind::kId && text_ == text; }
  bool at_html() const { return html_; }
  bool take_if(std::string_view text);
  // These throw InputError if the token is anything else.
  void expect(std::string_view text);
  std::string take_id();

  [[noreturn]] void fail(std::string_view what) const { fail_at(file_, line_, what); }

 private:
  void advance();
  void skip_space();
  void read_quoted();
  void read_html();
  void read_bare();
  [[noreturn]] void fail_expecting(std::string_view what) const;

  const std::string& file_;
  Scanner scanner_;
  Kind kind_ = Kind::kEnd;
  std::string text_;
  bool html_ = false;
  std::uint64_t line_ = 1;
};

}  // namespace tvgraph::formats

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tvgraph::formats {

// A delimiter is any short text. These two have meanings of their own.
inline constexpr std::string_view kBlanks = " ";        // any run of spaces and tabs
inline constexpr std::string_view kNoDelimiter = "\n";  // a line is one field
inline constexpr std::size_t kLongestDelimiter = 16;

// Whether a line that starts with `c` may be a comment. It may also be a row: "#metoo" is an id.
constexpr bool is_comment_mark(char c) { return c == '#' || c == '%'; }
// Whether the line at the start of `text` can only be a comment: its mark stands alone or is doubled.
bool is_plain_comment(std::string_view text);

// Whether a spreadsheet would run `text` as a formula, once any apostrophes before it are gone. In comma-separated
// files such a field is written in quotes with one more apostrophe, and read without it.
bool is_formula(std::string_view text);
// The same of what follows the character at `place`, for a spreadsheet that ends a cell there whatever the quotes say:
// in much of the world they split at semicolons. The apostrophe then goes after that character.
bool starts_inner_formula(std::string_view text, std::size_t place);

// One line of a table, split as RFC 4180 has it, so several lines if a quoted field holds line ends. Blanks around a
// field are dropped, and a quote that does not enclose a whole field is an ordinary character.
class Record {
 public:
  // Splits the first record of `text`, which is not empty, and removes it.
  void take(std::string_view& text, std::string_view delimiter);

  // How many fields are left when the empty ones at the end are dropped.
  std::size_t filled() const;

  // The views last until the next take(), and no longer than the text.
  std::vector<std::string_view> fields;  // none for a plain comment
  std::string_view raw;                  // without its line end
  std::uint64_t lines = 0;
  bool marked = false;          // it starts with a comment mark
  const char* fault = nullptr;  // why it is not a row; it then spans one line
  bool unfinished = false;      // the fault is a quote that more text might close

 private:
  // Each reads the field at `position`, and leaves `position` at the delimiter or line end after it.
  bool take_quoted(std::string_view text, std::size_t& position, std::string_view delimiter);
  void take_bare(std::string_view text, std::size_t& position, std::string_view delimiter);
  void unescape(bool guarded);

  std::vector<std::size_t> escaped_;  // the fields that hold doubled quotes, or perhaps a guarded formula
  std::string unescaped_;
};

}  // namespace tvgraph::formats

#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

// The parts that the page is built from. Arguments are markup, unless they are called `text`.
namespace tvgraph::report {

// A whole page, which loads nothing and runs nothing.
std::string page(std::string_view title_text, std::string_view body);
std::string section(std::string_view id, std::string_view heading, std::string_view body);
std::string paragraph(std::string_view body);
std::string caption(std::string_view body);
std::string notice(std::string_view body);
// A large figure above what it measures.
std::string tile(std::string_view figure, std::string_view meaning);
std::string tiles(std::string_view body);
// Side by side where there is room.
std::string columns(std::string_view body);

// A user's id or label, shown as typed.
std::string typed(std::string_view text);
// As long as that share of its cell.
std::string bar(double share, std::string_view colour);
std::string swatch(std::string_view colour);

// A heading that starts with '#' is above numbers, and is shown without it.
class Table {
 public:
  Table(std::initializer_list<std::string_view> headings);
  void row(std::initializer_list<std::string_view> cells);
  std::string markup() const;

 private:
  std::string kinds_;  // '#' for each column of numbers
  std::string rows_;
};

}  // namespace tvgraph::report

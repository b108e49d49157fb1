#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace tvgraph::formats {

// Whether `text` is how R, pandas, SQL or a spreadsheet writes a number that is missing.
bool is_no_value(std::string_view text);

// Whether `text` is a number as anyone writes it: 1234.5, 1,234.5, 1234,5, 1.234,5 or 1 234,5.
bool is_written_number(std::string_view text);

// Works out from a column's values whether its decimal mark is a point or a comma, and reads them accordingly.
class NumberColumn {
 public:
  // `decimal` is TextOptions::decimal.
  explicit NumberColumn(std::string_view decimal = {});

  // Takes `text` as evidence, and returns whether it is a number.
  bool observe(std::string_view text);
  // Whether whatever parse_number() reads means just that here. Where commas are decimal, "1.234" need not.
  bool plain() const { return point_ || !comma_; }
  // `text` as parse_number() reads it, or nothing if it is no number. Throws BadLine if it could be two.
  std::optional<std::string> respell(std::string_view text) const;

 private:
  bool told_;
  // Whether some value makes sense only with that decimal mark.
  bool point_;
  bool comma_;
};

// The weight that `text` spells. Throws BadLine unless it is one that an edge may have.
double read_weight(std::string_view text, const NumberColumn& column = NumberColumn("point"));

}  // namespace tvgraph::formats

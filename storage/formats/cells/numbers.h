#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "storage/base/context.h"

namespace tvgraph::formats {

// Whether `text` is how R, pandas, SQL or a spreadsheet writes a number that is missing.
bool is_no_value(std::string_view text);

// Whether `text` is a number as anyone writes it: 1234.5, 1,234.5, 1234,5, 1.234,5 or 1 234,5.
bool is_written_number(std::string_view text);

// Works out from a column's values whether its decimal mark is a point or a comma, and reads them accordingly.
class NumberColumn {
 public:
  // `decimal` is TextOptions::decimal.
  explicit NumberColumn(std::string_view decimal);
  NumberColumn() = default;

  // Takes `text` as evidence. If it is a number, returns its likelier value.
  std::optional<double> observe(std::string_view text);
  // Whether commas are decimal, if the values or the user have shown one mark and not the other.
  std::optional<bool> has_commas() const { return point_ != comma_ ? std::optional(comma_) : std::nullopt; }
  // Settles the mark, unless they have shown any.
  void lean(std::optional<bool> to_commas);
  // A value such as "1.622" that stands beside such as "909", where nothing shows what its point is; or else empty.
  std::string_view doubtful_point() const { return !point_ && !comma_ && hundreds_ ? doubtful_ : std::string_view(); }
  // Whether whatever parse_number() reads means just that here. Where commas are decimal, "1.234" need not.
  bool plain() const { return point_ || !comma_; }
  // `text` as parse_number() reads it, or nothing if it is no number. Throws BadLine if it could be two.
  std::optional<std::string> respell(std::string_view text) const;
  // Its value; the same holds.
  std::optional<double> read(std::string_view text) const;

 private:
  bool told_ = false;
  // Whether some value makes sense only with that decimal mark.
  bool point_ = false;
  bool comma_ = false;
  bool points_group_ = false;  // as "1.234,5" shows; beside "0,5" alone, "1.234" may be another writer's
  bool hundreds_ = false;      // some value has three digits and no mark
  std::string doubtful_;
};

// `what` is where the numbers are.
void warn_of_doubtful_point(const NumberColumn& numbers, std::string_view file, std::string_view what,
                            const Context& context);

// The weight that `text` spells. These two throw BadLine unless it is one that an edge may have.
double read_weight(std::string_view text, const NumberColumn& column = NumberColumn("point"));
double checked_weight(double weight);

}  // namespace tvgraph::formats

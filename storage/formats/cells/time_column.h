#pragma once

#include <optional>
#include <string>

#include "storage/base/instant.h"
#include "tvgraph/cell.h"
#include "tvgraph/options.h"

namespace tvgraph::formats {

// Reads a column that says when each row happened. All its times must be of one kind.
class TimeColumn {
 public:
  // `what` names it in messages. With `order_option`, they offer the option date_order.
  explicit TimeColumn(std::string what, std::optional<DateOrder> order = {}, bool order_option = false)
      : what_(std::move(what)), order_(order), order_option_(order_option) {}

  // Throws BadLine.
  Instant read(const Cell& cell);

 private:
  Instant parse(const Cell& cell) const;

  std::string what_;
  std::optional<DateOrder> order_;
  bool order_option_;
  TimeKind kind_ = TimeKind::kNone;
};

// The value of an option; no time for an empty text. These two throw UsageError.
Instant parse_instant(std::string_view option_name, const std::string& text);
// "30d" or "P1D" where times are dates, and a number where they are numbers.
double parse_time_span(std::string_view option_name, const std::string& text, TimeKind kind);

}  // namespace tvgraph::formats

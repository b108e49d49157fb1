#include "storage/formats/cells/time_column.h"

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/cells/cell.h"
#include "storage/formats/cells/times.h"
#include "storage/formats/reading.h"

namespace tvgraph::formats {

Instant TimeColumn::parse(const Cell& cell) const {
  if (is_missing(cell)) throw BadLine(what_ + " is empty; every row needs its time");
  if (std::isfinite(cell.number)) {
    if (cell.type == Cell::Type::kTime) return {cell.number, TimeKind::kDates};
    if (cell.type == Cell::Type::kWhole || cell.type == Cell::Type::kNumber) return {cell.number, TimeKind::kNumbers};
  }
  const std::optional<double> number = is_written(cell) ? parse_number(cell.text) : std::nullopt;
  if (number && std::isfinite(*number)) return {*number, TimeKind::kNumbers};
  const std::optional<WrittenTime> time = is_written(cell) ? parse_time(cell.text) : std::nullopt;
  if (!time) {
    throw BadLine(fmt::format("{} has {}, which is no time", what_, quote(spelled(cell))),
                  {"write it as 2025-03-04, 2025-03-04T14:05:09 or a plain number"});
  }
  std::optional<double> value = time->day_first ? time->day_first : time->month_first;
  if (order_) value = *order_ == DateOrder::kDayFirst ? time->day_first : time->month_first;
  if (value && (order_ || !time->day_first || !time->month_first || time->day_first == time->month_first))
    return {*value, TimeKind::kDates};
  std::vector<Phrase> remedies = {"write the year first, as in 2025-03-04"};
  if (order_option_ && !order_)
    remedies.push_back(phrase("use {} or {}", option("date_order", "dmy"), option("date_order", "mdy")));
  throw BadLine(fmt::format("{} has {}, {}", what_, quote(cell.text),
                            order_ ? "which is no date in that order" : "which may start with its day or its month"),
                remedies);
}

Instant TimeColumn::read(const Cell& cell) {
  const Instant time = parse(cell);
  if (kind_ != TimeKind::kNone && kind_ != time.kind) {
    throw BadLine(fmt::format("{} has {} among {}", what_, quote(spelled(cell)), name_of(kind_)),
                  {"write all the times one way"});
  }
  kind_ = time.kind;
  return time;
}

Instant parse_instant(std::string_view option_name, const std::string& text) {
  try {
    return text.empty() ? Instant() : TimeColumn("").read(untyped(text));
  } catch (const BadLine&) {
    throw UsageError(phrase("{} takes a time such as 2025-03-04, 2025-03-04T14:05:09 or a plain number, not {}",
                            option(option_name), quote(text)));
  }
}

double parse_time_span(std::string_view option_name, const std::string& text, TimeKind kind) {
  const std::optional<double> number = parse_number(text);
  const std::optional<double> span =
      kind != TimeKind::kDates || number == 0 ? number : (number ? std::nullopt : parse_duration(text));
  if (span && *span >= 0 && std::isfinite(*span)) return *span;
  throw UsageError(phrase("the times are {}, so {} takes {}, not {}", name_of(kind), option(option_name),
                          kind == TimeKind::kDates ? "a span such as 30d or 12h" : "a number that is not negative",
                          quote(text)));
}

}  // namespace tvgraph::formats

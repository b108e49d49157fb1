#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "storage/formats/graph/xml.h"

namespace tvgraph::formats {

// A workbook keeps a time as a number of days, and only the cell's style says that it is one. This reads the styles.
class CellStyles final : public XmlHandler {
 public:
  explicit CellStyles(bool from_1904) : from_1904_(from_1904) {}

  bool start(const XmlTag& tag) override;
  void end(std::string_view name, std::string_view text) override;

  // "2021-03-04 14:05:09" or "14:05:09", if that style shows the number as a date or on a clock.
  std::optional<std::string> spelled_time(double number, std::uint64_t style) const;

 private:
  enum class Shown : std::uint8_t { kNumber, kDate, kClock };
  static Shown shown_by(std::string_view code);

  bool from_1904_;
  bool in_cell_styles_ = false;
  std::map<std::uint64_t, Shown> custom_;  // by the number of a format
  std::vector<Shown> styles_;
};

}  // namespace tvgraph::formats

#pragma once

#include "storage/formats/cells/time_column.h"
#include "storage/formats/features/table_encoder.h"
#include "storage/formats/table/table.h"
#include "storage/ingest/relation_log.h"

namespace tvgraph::formats {

// Sends a table's rows to a sink as events. Where they have further columns, they wait until all have shown what those
// are.
class EventRows {
 public:
  struct Columns {
    std::optional<std::size_t> time;
    std::vector<std::size_t> others;  // that are kept
    bool keyed = false;
  };

  // `log` reads the other columns, and may be null if there are none.
  EventRows(const Layout& layout, Columns columns, FeatureLog* log, Reading& reading, const EdgeSink& sink);

  // Adds the time and the other columns to those that a reader uses.
  UsedColumns with_own(UsedColumns used) const;
  // An empty id is no link. Throws BadLine.
  void add(EdgeBatch::Event event, std::span<const std::string> ends, Cells row);
  void finish();

 private:
  void send(const EdgeBatch::Event& event, std::span<const std::string_view> ends, std::string_view columns);

  const Layout& layout_;
  Columns columns_;
  FeatureLog* log_;
  Reading& reading_;
  const EdgeSink& sink_;
  TimeColumn times_;
  std::optional<TableEncoder> encoder_;
  std::vector<std::string> ids_;
  std::vector<std::string_view> ends_;
  EdgeBatch batch_;
  std::uint64_t rows_ = 0;
};

}  // namespace tvgraph::formats

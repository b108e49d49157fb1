#include "storage/formats/relations/event_rows.h"

#include "storage/base/text.h"

namespace tvgraph::formats {

EventRows::EventRows(const Layout& layout, Columns columns, FeatureLog* log, Reading& reading, const EdgeSink& sink)
    : layout_(layout),
      columns_(std::move(columns)),
      log_(log),
      reading_(reading),
      sink_(sink),
      times_(columns_.time ? "the time in " + layout.describe_column(*columns_.time) : "",
             reading.relations->options.date_order, /*order_option=*/true) {
  if (columns_.others.empty() && (log == nullptr || log->schema.columns.empty())) return;
  log->name = layout.file;
  TableEncoder& encoder = encoder_.emplace(*log, reading);
  for (std::size_t i = 0; i < columns_.others.size(); ++i) {
    const std::string name = layout.name_of(columns_.others[i]);
    if (encoder.column(name) < i) encoder.column(fmt::format("{} (column {})", name, columns_.others[i] + 1));
  }
}

UsedColumns EventRows::with_own(UsedColumns used) const {
  used.values.insert(used.values.end(), columns_.others.begin(), columns_.others.end());
  if (columns_.time) used.values.push_back(*columns_.time);
  return used;
}

void EventRows::add(EdgeBatch::Event event, std::span<const std::string> ends, Cells row) {
  if (columns_.time) {
    const Instant time = times_.read(row[*columns_.time]);
    if (rows_ == 0) reading_.relations->declare_times(time.kind, Place(layout_.file, event.line));
    event.time = time.value;
  }
  ++rows_;
  if (!encoder_) {
    ends_.assign(ends.begin(), ends.end());
    return send(event, ends_, {});
  }
  // The encoder keeps texts beside a row, so the event goes last among them.
  ids_.resize(ends.size() + 1);
  std::ranges::copy(ends, ids_.begin());
  ids_.back() = bytes_of(event);
  encoder_->start_row(event.line, ids_);
  for (std::size_t i = 0; i < columns_.others.size(); ++i) encoder_->add(i, row[columns_.others[i]]);
}

void EventRows::send(const EdgeBatch::Event& event, std::span<const std::string_view> ends, std::string_view columns) {
  batch_.add_event(event, ends, columns_.keyed, columns);
  if (!batch_.full()) return;
  sink_(batch_);
  batch_.clear();
}

void EventRows::finish() {
  if (encoder_ && rows_ > 0) {
    encoder_->settle();
    encoder_->encode([&](std::uint64_t line, std::span<const std::string_view> ids, std::vector<FeatureEntry>& row) {
      const std::string_view columns = log_->schema.columns.empty() ? "" : log_->encode(ids[0], line, row);
      if (columns.size() > kLongestEvent)
        throw BadLine("the row has more than the limit of 7,000 values and different words", {"leave a column out"});
      send(load<EdgeBatch::Event>(ids.back().data()), ids.first(ids.size() - 1), columns);
    });
  }
  if (batch_.size() > 0) sink_(batch_);
}

}  // namespace tvgraph::formats

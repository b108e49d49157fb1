#include "storage/formats/table/rows.h"

#include <fmt/core.h>

#include "storage/base/text.h"
#include "storage/formats/table/sample.h"

namespace tvgraph::formats {

void Oddities::add(const Oddities& later) {
  bad.add(later.bad);
  marked.add(later.marked);
  headers.add(later.headers);
  no_values.add(later.no_values);
}

void Oddities::report(const Layout& layout, const Context& context) const {
  bad.report();
  if (marked.count > 0) {
    context.warn(Place(layout.file),
                 fmt::format("{} could be data or comment; the first is line {}, {}; read as {}",
                             counted(marked.count, "line"), marked.first_line, quote(marked.first_detail),
                             layout.marked_rows ? "data (put a blank after the mark to make a comment)"
                                                : "comment (put the id in quotes to make it data)"));
  }
  if (no_values.count > 0) {
    context.warn(Place(layout.file, no_values.first_line),
                 fmt::format("{} is read as a node's id, in {}", quote(no_values.first_detail),
                             counted(no_values.count, "place")),
                 {"if it means no value, remove those rows"});
  }
  if (headers.count > 0) {
    context.warn(Place(layout.file), fmt::format("passed over {} of the header; the first is line {}",
                                                 counted(headers.count, "repeat"), headers.first_line));
  }
}

Fields RowScanner::split_any(std::string_view& text, std::uint64_t line) {
  record_.take(text, layout_.delimiter);
  const std::size_t filled = record_.filled();
  const std::size_t count = record_.fields.size();
  if (record_.fault != nullptr) {
    if (!record_.marked) oddities_.bad.add(line, fmt::format("the line {} {}", quote(record_.raw), record_.fault));
    return {};
  }
  if (filled == 0) return {};
  if (record_.raw == layout_.header_text) {
    oddities_.headers.add(line);
    return {};
  }
  const bool shaped = count >= width_.least && filled <= width_.most;
  if (record_.marked) {
    if (shaped) oddities_.marked.add(line, record_.raw);
    if (!shaped || !layout_.marked_rows) return {};
  }
  if (shaped) return record_.fields;
  oddities_.bad.add(
      line, fmt::format("the line {} has {}, but this {} table has {}", quote(record_.raw), counted(filled, "field"),
                        describe_delimiter(layout_.delimiter), counted(layout_.width, "column")));
  return {};
}

void for_each_row(Stream& stream, const Layout& layout, RowWidth width, Reading& reading,
                  const std::function<void(Fields, std::uint64_t)>& visit) {
  Oddities oddities(layout.file, reading);
  RowScanner scanner(layout, width, oddities);
  Chunker chunker(stream, layout.first_line, layout.delimiter);
  for (Chunk chunk; chunker.next(chunk);) {
    reading.context.throw_if_cancelled();
    scanner.scan(chunk, visit);
  }
  oddities.report(layout, reading.context);
}

}  // namespace tvgraph::formats

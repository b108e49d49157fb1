#include "storage/formats/table/rows.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/sniff/dialect.h"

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
  if (headers.count > 0 && !layout.is_joined) {
    context.warn(Place(layout.file), fmt::format("passed over {} of the header; the first is line {}",
                                                 counted(headers.count, "repeat"), headers.first_line));
  }
}

Fields RowScanner::split_any(std::string_view& text, std::uint64_t line) {
  record_.take(text, layout_.delimiter);
  const std::size_t filled = record_.filled();
  const std::size_t count = record_.fields.size();
  if (record_.fault != nullptr) {
    if (!record_.marked) add_fault(line, {.fault = fmt::format("the line {} {}", quote(record_.raw), record_.fault)});
    return {};
  }
  if (filled == 0) return width_.least == 0 && count >= layout_.width ? record_.fields : Fields();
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
  too_long_ = too_long_ || (faults_ == 0 && filled > width_.most);
  add_fault(line, {.fault = fmt::format("the line {} has {}, but this {} table has {}", quote(record_.raw),
                                        counted(filled, "field"), describe_delimiter(layout_.delimiter),
                                        counted(layout_.width, "column"))});
  return {};
}

void RowScanner::add_fault(std::uint64_t line, Message fault) {
  if (oddities_.bad.are_skipped()) return oddities_.bad.add(line, fault);
  if (faults_++ > 0) return;
  fault.place.line = line;
  first_fault_ = std::move(fault);
}

void RowScanner::fail(std::uint64_t lines) {
  Message& fault = first_fault_.value();
  if (faults_ > 1 && 10 * faults_ > lines) {
    fault.fault += fmt::format("; {} near it cannot be read either", counted(faults_ - 1, "more line"));
    std::erase_if(fault.remedies, [](const Phrase& remedy) { return contains(remedy.text(), "skip_bad_lines"); });
    if (fault.remedies.empty()) fault.remedies = layout_.if_misshapen;
    if (fault.remedies.empty()) fault.remedies = {"mend them"};
  }
  if (too_long_ && !layout_.if_too_long.parts.empty()) {
    if (fault.remedies.empty()) fault.remedies = {"mend the line", phrase("use {}", option("skip_bad_lines"))};
    fault.remedies.insert(fault.remedies.begin(), layout_.if_too_long);
  }
  oddities_.bad.add(fault.place.line, fault);
}

}  // namespace tvgraph::formats

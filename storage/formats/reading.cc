#include "storage/formats/reading.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/ingest/edge_source.h"

namespace tvgraph::formats {

void fail_at(std::string_view file, std::uint64_t line, const Phrase& fault, std::vector<Phrase> remedies) {
  throw InputError(Place(file, line), fault, std::move(remedies));
}

std::string_view checked_id(std::string_view id, std::string_view role) {
  if (const char* fault = id_fault(id)) throw BadLine(fmt::format("{} {} {}", role, quote(id), fault));
  return id;
}

std::string IdSpelling::of(std::string_view id) const {
  checked_id(id, "the node");
  std::string spelled = plain_numbers ? prefix + plainly_spelled(id) : prefix + std::string(id);
  checked_id(spelled, "the node");
  return spelled;
}

void warn_of_distances(std::string_view file, std::string_view what, const Context& context) {
  context.warn(Place(file),
               fmt::format("{} seems to hold distances, but a larger weight ties two nodes more closely", what),
               {phrase("if they are distances, use {}", option("distances"))});
}

void Tally::add(std::uint64_t line, std::string_view detail) {
  if (count++ > 0) return;
  first_line = line;
  first_detail = detail;
}

void Tally::add(const Tally& later) {
  if (count == 0) {
    *this = later;
  } else {
    count += later.count;
  }
}

void BadLines::add(std::uint64_t line, const Message& fault) {
  if (reading_->options.skip_bad_lines) return tally_.add(line, fault.fault.text());
  if (!fault.remedies.empty()) fail_at(file_, line, fault.fault, fault.remedies);
  fail_at(file_, line, fault.fault, {"mend the line", phrase("use {}", option("skip_bad_lines"))});
}

void BadLines::report() const {
  if (tally_.count == 0) return;
  reading_->skipped_lines += tally_.count;
  reading_->context.warn(Place(file_),
                         fmt::format("skipped {}; the first is line {}: {}", counted(tally_.count, "bad line"),
                                     tally_.first_line, tally_.first_detail));
}

}  // namespace tvgraph::formats

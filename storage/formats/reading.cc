#include "storage/formats/reading.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/ingest/edge_source.h"
#include "storage/ingest/relation_log.h"

namespace tvgraph::formats {

std::string Reading::recall(std::string_view name) const {
  const auto found = remembered != nullptr ? remembered->find(name) : ReadingOptions::iterator();
  return remembered != nullptr && found != remembered->end() ? found->second : "";
}

void Reading::remember(std::string_view name, std::string_view value) const {
  if (remembered == nullptr) return;
  value.empty() ? void(remembered->erase(std::string(name))) : void((*remembered)[std::string(name)] = value);
}

void Reading::note_recalled(std::string_view file, const Phrase& option) const {
  context.note(Place(file), phrase("is read with {}, as the stored graph was", option));
}

// The store's decimal mark only settles a doubt, so that is recalled where numbers are read.
void Reading::recall_text_options(std::string_view file, ReadingOptions* of_store) {
  remembered = of_store;
  if (!options.decimal.empty()) remember("decimal", options.decimal);
  options.encoding.empty() ? void(options.encoding = recall("encoding")) : remember("encoding", options.encoding);
  if (options.plain_numbers) return remember("plain_numbers", "true");
  options.plain_numbers = !recall("plain_numbers").empty();
  if (options.plain_numbers) note_recalled(file, option("plain_numbers"));
}

void Reading::declare_direction(bool declared) const {
  if (relations != nullptr) relations->declare_direction(declared);
}

void Reading::note_id_type(ValueType type) {
  if (id_type != ValueType::kText && (type == ValueType::kText || type == ValueType::kUnsigned)) id_type = type;
}

void warn_of_rounded_ids(const Place& place, std::string_view what, std::string_view example, const Context& context) {
  context.warn(place,
               fmt::format("{} has floats, which have lost the last digits of ids as large as {}", what, example),
               {"keep the ids as whole numbers or as text from their source on"});
}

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

void warn_of_distances(std::string_view file, std::string_view what, Reading& reading) {
  reading.warned_of_distances = true;
  reading.context.warn(Place(file),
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

#include "storage/store/dictionary.h"

#include <algorithm>

namespace tvgraph {
namespace {

constexpr std::size_t kEntryBlobBytes = 16384;
constexpr std::size_t kLeastEntries = 64;  // a blob's key is an id, and RocksDB's index holds every key
constexpr Node kIdsPerBlob = 512;

}  // namespace

void IdToNumberWriter::push(std::string_view id, Node number) {
  last_entry_ = blob_.size();
  append_text(blob_, id);
  blob_.append(bytes_of(number));
  if (++entries_ >= kLeastEntries && blob_.size() >= kEntryBlobBytes) flush();
}

void IdToNumberWriter::flush() {
  std::string_view last = std::string_view(blob_).substr(last_entry_);
  table_.put(take_text(last), blob_);
  blob_.clear();
  entries_ = 0;
}

Table IdToNumberWriter::finish() {
  if (entries_ > 0) flush();
  return table_.finish();
}

void NumberToIdWriter::push(std::string_view id) {
  append_text(blob_, id);
  if (++entries_ % kIdsPerBlob != 0) return;
  table_.append(blob_);
  blob_.clear();
}

Table NumberToIdWriter::finish() {
  if (!blob_.empty()) table_.append(blob_);
  return table_.finish();
}

bool Dictionary::load_entries(std::string_view id) {
  std::optional<Blob> blob = database_.seek(graph_.id_to_number, id);
  if (!blob) return false;
  entries_from_ = id;
  entries_blob_ = std::move(*blob);
  entries_.clear();
  for (std::string_view rest = entries_blob_.bytes(); !rest.empty();) {
    const std::string_view text = take_text(rest);
    entries_.push_back({text, take<Node>(rest)});
  }
  return true;
}

std::optional<Node> Dictionary::number(std::string_view id) {
  const bool held = !entries_.empty() && id >= entries_from_ && id <= entries_.back().id;
  if (!held && !load_entries(id)) return std::nullopt;
  const auto found = std::lower_bound(entries_.begin(), entries_.end(), id,
                                      [](const Entry& entry, std::string_view wanted) { return entry.id < wanted; });
  return found->id == id ? std::optional(found->number) : std::nullopt;
}

std::string_view Dictionary::id(Node number) {
  if (number - ids_from_ >= ids_.size()) {
    ids_.clear();
    ids_blob_ = database_.read(graph_.number_to_id, number / kIdsPerBlob);
    ids_from_ = number - number % kIdsPerBlob;
    for (std::string_view rest = ids_blob_.bytes(); !rest.empty();) ids_.push_back(take_text(rest));
  }
  return ids_.at(number - ids_from_);
}

void Dictionary::for_each(const std::function<void(std::string_view, Node)>& visit) {
  for (std::string next; load_entries(next); next = std::string(entries_.back().id) + '\0') {
    for (const Entry& entry : entries_) visit(entry.id, entry.number);
  }
}

}  // namespace tvgraph

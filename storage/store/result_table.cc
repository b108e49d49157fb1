#include "storage/store/result_table.h"

#include <algorithm>
#include <array>

#include "storage/store/label_sets.h"

namespace tvgraph {
namespace {

std::size_t row_bytes(std::size_t classes) {
  return sizeof(NodeStatus) + (classes == 0 ? sizeof(double) : sizeof(std::uint16_t) + classes * sizeof(float));
}

Node blob_rows(std::size_t classes) { return static_cast<Node>(std::max<std::size_t>(65536 / row_bytes(classes), 1)); }

}  // namespace

Status ResultRow::public_status() const {
  if (labelled()) return seed() ? Status::kSeed : Status::kLearned;
  return status == NodeStatus::kNew ? Status::kNew : Status::kUnreached;
}

const char* name_of(Status status) {
  constexpr std::array kNames = {"unreached", "learned", "seed", "new"};
  return kNames.at(static_cast<std::size_t>(status));
}

ResultWriter::ResultWriter(Database& database, const std::vector<std::string>& classes)
    : table_(database, Family::kResults), blob_bytes_(blob_rows(classes.size()) * row_bytes(classes.size())) {
  info_.classes = static_cast<std::uint32_t>(classes.size());
  std::string names;
  for (const std::string& name : classes) append_text(names, name);
  table_.append(names);
}

void ResultWriter::push(const ResultRow& row) {
  blob_.append(bytes_of(row.status));
  if (info_.classes == 0) {
    blob_.append(bytes_of(row.value));
  } else {
    blob_.append(bytes_of(row.label)).append(bytes_of(row.scores.data(), row.scores.size()));
  }
  ++info_.nodes;
  if (blob_.size() < blob_bytes_) return;
  table_.append(blob_);
  blob_.clear();
}

ResultInfo ResultWriter::finish() {
  if (!blob_.empty()) table_.append(blob_);
  info_.rows = table_.finish();
  return info_;
}

ResultReader::ResultReader(const Database& database, ResultInfo info)
    : database_(database), info_(std::move(info)), scores_(info_.classes), blob_rows_(blob_rows(info_.classes)) {
  const Blob names = database_.read(info_.rows, 0);
  for (std::string_view rest = names.bytes(); !rest.empty();) classes_.emplace_back(take_text(rest));
}

std::string_view ResultReader::label_of(const ResultRow& row) const {
  if (!info_.multilabel) return classes_[row.label];
  joined_.clear();
  for (std::size_t k = 0; k < classes_.size(); ++k) {
    if (row.has_label(k)) joined_.append(joined_.empty() ? 0 : 1, kLabelSeparator).append(classes_[k]);
  }
  return joined_;
}

ResultRow ResultReader::row(Node node) {
  if (node >= info_.nodes) return {};
  if (node / blob_rows_ != held_) {
    blob_ = database_.read(info_.rows, 1 + node / blob_rows_);
    held_ = node / blob_rows_;
  }
  std::string_view bytes = blob_.bytes().substr(node % blob_rows_ * row_bytes(info_.classes));
  ResultRow row{take<NodeStatus>(bytes)};
  if (info_.classes == 0) {
    row.value = take<double>(bytes);
  } else {
    row.label = take<std::uint16_t>(bytes);
    bytes.copy(reinterpret_cast<char*>(scores_.data()), scores_.size() * sizeof(float));
    row.scores = scores_;
  }
  return row;
}

}  // namespace tvgraph

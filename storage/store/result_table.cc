#include "storage/store/result_table.h"

#include <algorithm>
#include <array>

#include "storage/store/label_sets.h"

namespace tvgraph {
namespace {

constexpr std::size_t kKeptBytes = sizeof(std::uint16_t) + sizeof(float);

std::size_t row_bytes(const ResultInfo& info) {
  if (info.classes == 0) return sizeof(NodeStatus) + sizeof(double);
  return sizeof(NodeStatus) + sizeof(std::uint16_t) +
         (info.kept_classes > 0 ? info.kept_classes * kKeptBytes : info.classes * sizeof(float));
}

Node blob_rows(const ResultInfo& info) { return static_cast<Node>(std::max<std::size_t>(65536 / row_bytes(info), 1)); }

}  // namespace

Status ResultRow::public_status() const {
  if (labelled()) return seed() ? Status::kSeed : Status::kLearned;
  if (status == NodeStatus::kOtherTable) return Status::kOtherTable;
  return status == NodeStatus::kNew ? Status::kNew : Status::kUnreached;
}

const char* name_of(Status status) {
  constexpr std::array kNames = {"unreached", "learned", "seed", "new", "other table"};
  return kNames.at(static_cast<std::size_t>(status));
}

ResultWriter::ResultWriter(Database& database, const std::vector<std::string>& classes, std::uint32_t kept_classes)
    : table_(database, Family::kResults),
      info_{.classes = static_cast<std::uint32_t>(classes.size()), .kept_classes = kept_classes},
      blob_bytes_(blob_rows(info_) * row_bytes(info_)) {
  std::string names;
  for (const std::string& name : classes) append_text(names, name);
  table_.append(names);
}

void ResultWriter::push(const ResultRow& row, std::span<const std::uint16_t> scored) {
  blob_.append(bytes_of(row.status));
  if (info_.classes == 0) {
    blob_.append(bytes_of(row.value));
  } else if (info_.kept_classes > 0) {
    blob_.append(bytes_of(row.label));
    for (std::size_t i = 0; i < scored.size(); ++i) blob_.append(bytes_of(scored[i])).append(bytes_of(row.scores[i]));
    blob_.append((info_.kept_classes - scored.size()) * kKeptBytes, '\0');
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
    : database_(database),
      info_(std::move(info)),
      labelling_{.multilabel = info_.multilabel, .label_type = info_.label_type},
      scores_(info_.classes),
      blob_rows_(blob_rows(info_)) {
  const Blob names = database_.read(info_.rows, 0);
  for (std::string_view rest = names.bytes(); !rest.empty();) labelling_.classes.emplace_back(take_text(rest));
}

std::string_view Labelling::label_of(const ResultRow& row) const {
  if (!multilabel) return classes[row.label];
  joined.clear();
  for (std::size_t k = 0; k < classes.size(); ++k) {
    if (row.has_label(k)) joined.append(joined.empty() ? 0 : 1, kLabelSeparator).append(classes[k]);
  }
  return joined;
}

ResultRow ResultReader::row(Node node) {
  if (node >= info_.nodes) return {};
  if (node / blob_rows_ != held_) {
    blob_ = database_.read(info_.rows, 1 + node / blob_rows_);
    held_ = node / blob_rows_;
  }
  std::string_view bytes = blob_.bytes().substr(node % blob_rows_ * row_bytes(info_));
  ResultRow row{take<NodeStatus>(bytes)};
  if (info_.classes == 0) {
    row.value = take<double>(bytes);
    return row;
  }
  row.label = take<std::uint16_t>(bytes);
  row.scores = scores_;
  row.may_have_none = info_.may_have_none;
  if (info_.kept_classes == 0) {
    bytes.copy(reinterpret_cast<char*>(scores_.data()), scores_.size() * sizeof(float));
    return row;
  }
  for (const std::uint16_t label : scored_) scores_[label] = 0;
  scored_.clear();
  for (std::uint32_t i = 0; i < info_.kept_classes; ++i) {
    const auto label = take<std::uint16_t>(bytes);
    if (label >= scores_.size()) database_.report_damage("a result has an impossible class");
    scores_[scored_.emplace_back(label)] += take<float>(bytes);
  }
  return row;
}

}  // namespace tvgraph

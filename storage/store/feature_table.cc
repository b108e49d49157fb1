#include "storage/store/feature_table.h"

#include <xxhash.h>

#include "storage/base/archive.h"
#include "storage/base/bytes.h"
#include "storage/base/context.h"

namespace tvgraph {
namespace {

constexpr std::size_t kBlobBytes = 192 * kKiB;
constexpr std::uint32_t kSparse = ~std::uint32_t{0};

struct RowHeader {
  std::size_t bytes() const {
    return sizeof(RowHeader) + count * (first == kSparse ? sizeof(FeatureEntry) : sizeof(float));
  }

  std::uint32_t count;
  std::uint32_t first;  // the indices run on from this one, and only the values follow; or kSparse
};

}  // namespace

void encode_feature_row(std::span<const FeatureEntry> row, std::string& bytes) {
  const bool dense = !row.empty() && row.back().index - row.front().index + 1 == row.size();
  bytes.assign(bytes_of(RowHeader{static_cast<std::uint32_t>(row.size()), dense ? row.front().index : kSparse}));
  for (const FeatureEntry& entry : row) bytes.append(dense ? bytes_of(entry.value) : bytes_of(entry));
}

void decode_feature_row(std::string_view bytes, std::vector<FeatureEntry>& row) {
  const auto header = take<RowHeader>(bytes);
  row.resize(header.count);
  for (std::uint32_t i = 0; i < header.count; ++i) {
    row[i] = header.first == kSparse ? load<FeatureEntry>(bytes.data(), i)
                                     : FeatureEntry{header.first + i, load<float>(bytes.data(), i)};
  }
}

std::string_view empty_feature_row() {
  static constexpr RowHeader kEmpty{0, kSparse};
  return bytes_of(kEmpty);
}

std::size_t feature_row_bytes(const char* bytes) { return load<RowHeader>(bytes).bytes(); }

FeatureSchema read_feature_schema(const Database& database, const FeatureInfo& info) {
  FeatureSchema schema;
  const Blob head = database.read(info.schema, 0);
  std::uint64_t next_value = 1;
  for (std::string_view rest = head.bytes(); !rest.empty();) {
    std::string name(take_text(rest));
    FeatureColumn& column = schema.columns[schema.add(std::move(name), take<FeatureColumn::Kind>(rest))];
    const auto detail = take<std::uint32_t>(rest);
    column.kind == FeatureColumn::Kind::kText ? void(column.signs_are_words = detail != 0)
                                              : void(column.matrix_columns = detail);
    if (column.kind != FeatureColumn::Kind::kCategories) continue;
    const Blob names = database.read(info.schema, next_value++);
    for (std::string_view left = names.bytes(); !left.empty();) column.categories.emplace_back(take_text(left));
  }
  if (!info.has_readings) return schema;
  try {
    schema.readings = unarchive<std::vector<ColumnReading>>(database.read(info.schema, next_value).bytes());
  } catch (const BadArchive&) {
    database.report_damage("the schema of the features is cut short");
  }
  return schema;
}

void FeatureWriter::push(Node node, std::string_view encoded_row) {
  blob_.append(bytes_of(node)).append(encoded_row);
  last_ = node;
  ++info_.nodes;
  info_.entries += load<RowHeader>(encoded_row.data()).count;
  if (blob_.size() >= kBlobBytes) flush();
}

void FeatureWriter::flush() {
  info_.fingerprint = XXH3_64bits_withSeed(blob_.data(), blob_.size(), info_.fingerprint);
  table_.put(bytes_of(big_endian(last_)), blob_);
  blob_.clear();
}

FeatureInfo FeatureWriter::finish(const FeatureSchema& schema) {
  if (!blob_.empty()) flush();
  info_.rows = table_.finish();
  info_.columns = schema.user_columns();
  TableWriter table(database_, Family::kFeatures);
  for (const FeatureColumn& column : schema.columns) {
    append_text(blob_, column.name);
    const std::uint32_t detail =
        column.kind == FeatureColumn::Kind::kText && column.signs_are_words ? 1 : column.matrix_columns;
    blob_.append(bytes_of(column.kind)).append(bytes_of(detail));
  }
  table.append(blob_);
  for (const FeatureColumn& column : schema.columns) {
    if (column.kind != FeatureColumn::Kind::kCategories) continue;
    blob_.clear();
    for (const std::string& category : column.categories) append_text(blob_, category);
    table.append(blob_);
  }
  table.append(archive(schema.readings));
  info_.has_readings = true;
  info_.schema = table.finish();
  return info_;
}

std::optional<std::string_view> FeatureReader::encoded_row(Node node) {
  while (!ended_) {
    if (rest_.empty()) {
      std::optional<Blob> found = database_.seek(table_, bytes_of(big_endian(node)));
      ended_ = !found;
      if (!found) break;
      blob_ = std::move(*found);
      rest_ = blob_.bytes();
    }
    const auto held = load<Node>(rest_.data());
    if (held > node) break;
    const std::size_t bytes = load<RowHeader>(rest_.data() + sizeof(Node)).bytes();
    if (sizeof(Node) + bytes > rest_.size()) database_.report_damage("a row of features is cut short");
    if (held == node) return rest_.substr(sizeof(Node), bytes);
    rest_.remove_prefix(sizeof(Node) + bytes);
  }
  return std::nullopt;
}

std::optional<std::span<const FeatureEntry>> FeatureReader::row(Node node) {
  const std::optional<std::string_view> bytes = encoded_row(node);
  if (!bytes) return std::nullopt;
  decode_feature_row(*bytes, entries_);
  return entries_;
}

}  // namespace tvgraph

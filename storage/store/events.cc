#include "storage/store/events.h"

#include <xxhash.h>

#include "storage/base/context.h"
#include "storage/store/feature_table.h"

namespace tvgraph {
namespace {

constexpr std::size_t kBlobBytes = 64 * kKiB;

static_assert(kMostRelations * (kMostLinks + 1) <= UINT16_MAX);

struct BlockHeader {
  std::uint32_t serial;
  Node last;
  std::uint16_t walk;
  std::uint16_t continues;
};

struct ListHeader {
  Node node;
  std::uint32_t bytes;
};

std::string key_of(std::uint16_t walk, Node last, std::uint32_t serial) {
  return std::string(bytes_of(big_endian(std::uint64_t{walk} << 32 | last))).append(bytes_of(big_endian(serial)));
}

}  // namespace

std::vector<Walk> walks_of(const Relations& relations) {
  std::vector<Walk> walks;
  for (std::size_t r = 0; r < relations.all.size(); ++r) {
    const RelationInfo& relation = relations.all[r];
    for (std::size_t end = 0; end < (relation.symmetric ? 1 : relation.ends.size()); ++end) walks.push_back({r, end});
  }
  return walks;
}

EventFormat::EventFormat(const RelationInfo& relation, std::size_t own_end)
    : end(own_end),
      others(relation.ends.size() - 1),
      timed(relation.timed),
      weighted(relation.weighted),
      has_columns(relation.has_columns() && !(relation.keyed && end == 0)) {}

void EventFormat::append(const Event& event, std::string& bytes) const {
  if (timed) bytes.append(bytes_of(event.time));
  if (weighted) bytes.append(bytes_of(event.weight));
  bytes.append(event.others);
  if (has_columns) bytes.append(event.columns.empty() ? empty_feature_row() : event.columns);
  if (!timed && others == 0 && !has_columns) bytes.push_back(0);  // so that it can be counted
}

Event EventFormat::take(std::string_view& bytes) const {
  Event event{.own_end = end};
  if (timed) event.time = tvgraph::take<double>(bytes);
  if (weighted) event.weight = tvgraph::take<float>(bytes);
  event.others = bytes.substr(0, others * sizeof(Node));
  bytes.remove_prefix(event.others.size());
  if (has_columns) event.columns = bytes.substr(0, feature_row_bytes(bytes.data()));
  bytes.remove_prefix(!timed && others == 0 && !has_columns ? 1 : event.columns.size());
  return event;
}

void EventWriter::push(std::uint16_t walk, Node node, std::string_view encoded_event) {
  const bool same = !blob_.empty() && walk == walk_ && node == node_;
  if (!blob_.empty() && (walk != walk_ || blob_.size() >= kBlobBytes)) flush(same);
  if (blob_.empty() || !same) {
    if (blob_.empty()) blob_.resize(sizeof(BlockHeader));
    list_ = blob_.size();
    blob_.resize(list_ + sizeof(ListHeader));
  }
  walk_ = walk;
  node_ = node;
  blob_.append(encoded_event);
  const ListHeader header{node, static_cast<std::uint32_t>(blob_.size() - list_ - sizeof(ListHeader))};
  std::memcpy(blob_.data() + list_, &header, sizeof header);
}

void EventWriter::flush(bool continues) {
  const BlockHeader header{serial_, node_, walk_, continues};
  std::memcpy(blob_.data(), &header, sizeof header);
  fingerprint_ = XXH3_64bits_withSeed(blob_.data(), blob_.size(), fingerprint_);
  table_.put(key_of(walk_, node_, serial_++), blob_);
  blob_.clear();
}

void EventWriter::finish(Relations& relations) {
  if (!blob_.empty()) flush(false);
  relations.events = table_.finish();
  relations.fingerprint = fingerprint_;
}

EventReader::EventReader(const Database& database, const Relations& relations, Walk walk)
    : database_(database),
      table_(relations.events),
      walk_(walk.number()),
      format_(relations.all.at(walk.relation), walk.end) {}

bool EventReader::load_block(Node node, std::uint32_t serial) {
  std::optional<Blob> found = database_.seek(table_, key_of(walk_, node, serial));
  if (!found || load<BlockHeader>(found->bytes().data()).walk != walk_) return false;
  blob_ = std::move(*found);
  lists_ = blob_.bytes();
  const auto header = take<BlockHeader>(lists_);
  last_ = header.last;
  serial_ = header.serial;
  continues_ = header.continues != 0;
  return true;
}

Node EventReader::seek(Node node) {
  events_ = {};
  in_last_ = false;
  if (node >= ended_) return kNoNode;
  if ((node < from_ || node > last_) && !load_block(node, 0)) {
    ended_ = node;
    return kNoNode;
  }
  from_ = node;
  for (;;) {
    const auto list = load<ListHeader>(lists_.data());
    if (sizeof list + list.bytes > lists_.size()) database_.report_damage("a list of events is cut short");
    if (list.node == node) {
      events_ = lists_.substr(sizeof list, list.bytes);
      in_last_ = node == last_;
    }
    if (list.node >= node) return list.node;
    lists_.remove_prefix(sizeof list + list.bytes);
  }
}

bool EventReader::next_part() {
  if (!in_last_ || !continues_) return false;
  const Node node = last_;
  if (!load_block(node, serial_ + 1)) database_.report_damage("a list of events is cut short");
  from_ = node + 1;
  events_ = lists_.substr(sizeof(ListHeader), load<ListHeader>(lists_.data()).bytes);
  in_last_ = node == last_;
  return true;
}

}  // namespace tvgraph

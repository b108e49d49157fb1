#include "storage/store/cases.h"

namespace tvgraph {
namespace {

constexpr std::size_t kValueBytes = 256 * kKiB;

struct Header {
  double time;
  double truth;
  double value;
  Node node;
  std::uint32_t classes;
  std::uint32_t scores;
  std::uint16_t label;
  NodeStatus status;
  std::uint8_t may_have_none;
};

template <class T>
void read_into(SpillReader& reader, std::size_t count, std::vector<T>& items) {
  items.resize(count);
  reader.take(count * sizeof(T)).copy(reinterpret_cast<char*>(items.data()), count * sizeof(T));
}

}  // namespace

// The first value is the size.
Cases::Cases(const Database& database, const Table& table, const Context& context) : Cases(context) {
  const auto size = load<std::uint64_t>(database.read(table, 0).bytes().data());
  for (std::uint64_t index = 1; spill_.size() < size; ++index) {
    const Blob blob = database.read(table, index);
    spill_.append(blob.bytes().data(), blob.bytes().size());
  }
}

Table Cases::store(Database& database) const {
  TableWriter table(database, Family::kResults);
  table.append(bytes_of(spill_.size()));
  SpillReader reader(spill_);
  for (std::uint64_t done = 0; done < spill_.size(); done += kValueBytes)
    table.append(reader.take(std::min<std::uint64_t>(kValueBytes, spill_.size() - done)));
  return table.finish();
}

void Cases::add(const Case& one) {
  const ResultRow& row = one.row;
  spill_.put(Header{one.time, one.value, row.value, one.node, static_cast<std::uint32_t>(one.classes.size()),
                    static_cast<std::uint32_t>(row.scores.size()), row.label, row.status, row.may_have_none});
  if (!one.classes.empty()) spill_.append(one.classes.data(), one.classes.size_bytes());
  if (!row.scores.empty()) spill_.append(row.scores.data(), row.scores.size_bytes());
}

std::optional<Case> Cases::Reader::next() {
  if (reader_.done()) return std::nullopt;
  const auto header = reader_.get<Header>();
  read_into(reader_, header.classes, classes_);
  read_into(reader_, header.scores, scores_);
  return Case{header.node,
              header.time,
              header.truth,
              classes_,
              {header.status, header.value, header.label, scores_, header.may_have_none != 0}};
}

}  // namespace tvgraph

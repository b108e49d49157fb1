#include "storage/neighbours/inverted_file.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "storage/base/bytes.h"
#include "storage/neighbours/k_means.h"

namespace tvgraph::neighbours {
namespace {

constexpr std::size_t kShardBytes = 14 * kMiB;
constexpr std::size_t kBytesBesideVector = 220;
constexpr std::size_t kUsualListRows = 96;
constexpr std::size_t kLongestListBytes = kMiB;

std::size_t most_shard_rows(std::size_t length) { return kShardBytes / (length * sizeof(float) + kBytesBesideVector); }

}  // namespace

InvertedFile::InvertedFile(const VectorFile& file, const Context& context)
    : cells_(file, most_shard_rows(file.length()) * 3 / 5, context), lists_(context.temp_dir()) {
  for (std::uint32_t cell = 0; cell < cells_.size(); ++cell) {
    const std::uint64_t rows = cells_.rows_in(cell);
    const std::uint64_t count = divide_up(rows, most_shard_rows(file.length()));
    for (std::uint64_t i = 0; i < count; ++i) {
      shards_.push_back({.cell = cell,
                         .first = cells_.start(cell) + i * rows / count,
                         .rows = (i + 1) * rows / count - i * rows / count});
    }
  }
  std::atomic<std::size_t> next = 0;
  std::atomic<std::uint64_t> done = 0;
  context.parallel_for(
      std::clamp<std::size_t>(context.workspace() / 3 * 2 / (kShardBytes + 4 * kMiB), 1, context.threads()),
      [&](std::size_t /*lane*/) {
        for (std::size_t i = next++; i < shards_.size(); i = next++) {
          add(shards_[i], file, context);
          context.progress({"indexing vectors", "rows", done += shards_[i].rows, file.size()});
        }
      });
}

void InvertedFile::add(Shard& shard, const VectorFile& file, const Context& context) {
  const std::size_t longest = kLongestListBytes / sizeof(float) / file.length();
  const std::vector<Node> rows = cells_.rows(shard.first, shard.rows);
  const Vectors vectors = file.read(rows);
  const Vectors centres = k_means(vectors, divide_up(rows.size(), std::min(kUsualListRows, longest)), context);
  std::vector<std::vector<std::uint32_t>> members(centres.size());
  std::uint32_t place = 0;
  for (const std::uint32_t centre : nearest_centres(VectorBlock(centres), vectors, context))
    members[centre].push_back(place++);

  const std::lock_guard lock(mutex_);
  std::vector<List> lists;
  std::vector<std::uint32_t> centre_of_list;
  for (std::uint32_t centre = 0; centre < members.size(); ++centre) {
    for (std::span<const std::uint32_t> left = members[centre]; !left.empty(); left = left.subspan(lists.back().rows)) {
      const auto places = left.first(std::min(left.size(), longest));
      double squares = 0;
      for (const std::uint32_t each : places) squares += squared_distance(vectors[each], centres[centre]);
      lists.push_back({lists_.size(), static_cast<std::uint32_t>(places.size()),
                       static_cast<float>(std::sqrt(squares / static_cast<double>(places.size())))});
      centre_of_list.push_back(centre);
      for (const std::uint32_t each : places) lists_.put(rows[each]);
      VectorBlock(vectors, places).write(lists_);
    }
  }
  shard.lists = lists.size();
  shard.offset = lists_.size();
  lists_.append(lists.data(), lists.size() * sizeof(List));
  VectorBlock(centres, centre_of_list).write(lists_);
}

std::vector<InvertedFile::List> InvertedFile::read_lists(const Shard& shard, VectorBlock& centres) const {
  std::vector<List> lists(shard.lists);
  lists_.read(shard.offset, lists.data(), lists.size() * sizeof(List));
  centres.read(lists_, shard.offset + lists.size() * sizeof(List), lists.size());
  return lists;
}

std::vector<Node> InvertedFile::read_rows(const List& list) const {
  std::vector<Node> rows(list.rows);
  lists_.read(list.offset, rows.data(), rows.size() * sizeof(Node));
  return rows;
}

void InvertedFile::read_vectors(const List& list, VectorBlock& vectors) const {
  vectors.read(lists_, list.offset + list.rows * sizeof(Node), list.rows);
}

}  // namespace tvgraph::neighbours

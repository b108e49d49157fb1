#include "storage/neighbours/vector_file.h"

#include <xxhash.h>

#include "storage/base/bytes.h"
#include "storage/base/random.h"
#include "storage/sort/number_sorter.h"

namespace tvgraph::neighbours {
namespace {

std::size_t rows_at_once(std::size_t length) { return std::max<std::size_t>(2 * kMiB / sizeof(float) / length, 1); }

}  // namespace

VectorFile::VectorFile(const Database& database, const FeatureInfo& features, std::uint64_t nodes,
                       const Embedding& embedding, const Context& context)
    : context_(context),
      length_(embedding.length),
      vectors_(context.temp_dir()),
      rows_(context.temp_dir()),
      copies_(context.temp_dir()) {
  NumberSorter<Wide> by_hash(context, context.workspace() / 3);  // 96 bits of hash, then the node
  FeatureReader reader(database, features);
  std::vector<std::optional<std::string>> stored;
  for (std::uint64_t first = 0; first < nodes; first += stored.size()) {
    stored.assign(std::min<std::uint64_t>(rows_at_once(length_), nodes - first), std::nullopt);
    for (std::size_t i = 0; i < stored.size(); ++i) stored[i] = reader.encoded_row(static_cast<Node>(first + i));
    Vectors batch{length_, std::vector<float>(stored.size() * length_)};
    context.parallel_for(stored.size(), [&](std::size_t i) {
      std::vector<FeatureEntry> row;
      if (const std::optional<std::string>& bytes = stored[i]) decode_feature_row(*bytes, row);
      embedding.encode(row, batch[i]);
    });
    for (std::size_t i = 0; i < stored.size(); ++i) {
      const XXH128_hash_t hash = XXH3_128bits(batch[i].data(), batch[i].size_bytes());
      if (stored[i]) by_hash.add({.low = hash.low64 << 32 | (first + i), .high = hash.high64});
      vectors_.append(batch[i].data(), batch[i].size_bytes());
    }
    context.progress({"scaling features", "nodes", first, nodes});
    context.throw_if_cancelled();
  }

  NumberSorter<std::uint64_t> distinct(context, context.workspace() / 3);
  Wide last{};
  by_hash.drain([&](std::span<const Wide> keys) {
    for (const Wide& key : keys) {
      if (distinct.size() > 0 && key.high == last.high && key.low >> 32 == last.low >> 32) {
        copies_.put(Copy{static_cast<Node>(last.low), static_cast<Node>(key.low)});
      } else {
        distinct.add(static_cast<Node>((last = key).low));
      }
    }
  });
  size_ = distinct.size();
  distinct.drain([&](std::span<const std::uint64_t> rows) {
    for (const std::uint64_t row : rows) rows_.put(static_cast<Node>(row));
  });
}

void VectorFile::read(Node row, std::span<float> vector) const {
  vectors_.read(row * vector.size_bytes(), vector.data(), vector.size_bytes());
}

Vectors VectorFile::read(std::span<const Node> rows) const {
  Vectors vectors{length_, std::vector<float>(rows.size() * length_)};
  for (std::size_t first = 0, end = 0; first < rows.size(); first = end) {
    for (end = first + 1; end < rows.size() && rows[end] == rows[end - 1] + 1;) ++end;
    vectors_.read(rows[first] * length_ * sizeof(float), vectors[first].data(),
                  (end - first) * length_ * sizeof(float));
  }
  return vectors;
}

void VectorFile::scan(const std::function<void(std::span<const Node>, const Vectors&)>& visit) const {
  std::vector<Node> rows;
  for (SpillReader reader(rows_); !reader.done(); rows.clear()) {
    while (!reader.done() && rows.size() < rows_at_once(length_)) rows.push_back(reader.get<Node>());
    visit(rows, read(rows));
    context_.throw_if_cancelled();
  }
}

std::vector<Node> VectorFile::sample(std::size_t count) const {
  std::vector<Node> rows;
  Random random(count, 0);
  std::uint64_t left = size_;
  for (SpillReader reader(rows_); !reader.done(); --left) {
    const auto row = reader.get<Node>();
    if (random.next() % left < count - rows.size()) rows.push_back(row);
  }
  return rows;
}

}  // namespace tvgraph::neighbours

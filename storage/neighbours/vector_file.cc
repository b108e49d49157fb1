#include "storage/neighbours/vector_file.h"

#include <xxhash.h>

#include "storage/base/bytes.h"
#include "storage/base/random.h"
#include "storage/neighbours/vector_block.h"
#include "storage/sort/number_sorter.h"

namespace tvgraph::neighbours {
namespace {

constexpr std::size_t kProbes = 256;

std::size_t rows_at_once(std::size_t length) { return std::max<std::size_t>(2 * kMiB / sizeof(float) / length, 1); }

}  // namespace

VectorFile::VectorFile(const Database& database, const FeatureInfo& features, std::uint64_t nodes,
                       const Embedding& embedding, const Context& context)
    : context_(context),
      length_(embedding.length),
      vectors_(context.temp_dir()),
      starts_(context.temp_dir()),
      rows_(context.temp_dir()),
      copies_(context.temp_dir()) {
  NumberSorter<Wide> by_hash(context, context.workspace() / 3);  // 96 bits of hash, then the node
  FeatureReader reader(database, features);
  std::vector<std::optional<std::string>> stored;
  starts_.put(vectors_.size());
  for (std::uint64_t first = 0; first < nodes; first += stored.size()) {
    stored.assign(std::min<std::uint64_t>(rows_at_once(length_), nodes - first), std::nullopt);
    for (std::size_t i = 0; i < stored.size(); ++i) stored[i] = reader.encoded_row(static_cast<Node>(first + i));
    Vectors batch{length_, std::vector<float>(stored.size() * length_)};
    std::vector<std::vector<Entry>> entries(embedding.sparse ? stored.size() : 0);
    context.parallel_for(stored.size(), [&](std::size_t i) {
      std::vector<FeatureEntry> row;
      if (const std::optional<std::string>& bytes = stored[i]) decode_feature_row(*bytes, row);
      const std::span<float> vector = batch[i];
      embedding.encode(row, vector);
      for (std::uint32_t j = 0; embedding.sparse && j < length_; ++j) {
        if (vector[j] != 0) entries[i].push_back({j, vector[j]});
      }
    });
    for (std::size_t i = 0; i < stored.size(); ++i) {
      const std::string_view bytes =
          embedding.sparse ? bytes_of(entries[i].data(), entries[i].size()) : bytes_of(batch[i].data(), length_);
      const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
      if (stored[i]) by_hash.add({.low = hash.low64 << 32 | (first + i), .high = hash.high64});
      vectors_.append(bytes.data(), bytes.size());
      if (embedding.sparse) starts_.put(vectors_.size());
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

void VectorFile::read_entries(Node row, std::vector<Entry>& entries) const {
  std::array<std::uint64_t, 2> range{};
  starts_.read(row * sizeof range[0], range.data(), sizeof range);
  entries.resize((range[1] - range[0]) / sizeof(Entry));
  vectors_.read(range[0], entries.data(), range[1] - range[0]);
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

Probes::Probes(const VectorFile& file) : rows(file.sample(kProbes)), nearest(rows.size()) {}

Probes::Probes(const VectorFile& file, std::size_t count, const Context& context) : Probes(file) {
  constexpr std::size_t kOfATask = 32;
  const Vectors probes = file.read(rows);
  std::uint64_t done = 0;
  file.scan([&](std::span<const Node> others, const Vectors& vectors) {
    const VectorBlock block(vectors);
    context.parallel_for(divide_up(rows.size(), kOfATask), [&](std::size_t task) {
      block.compare(probes, places_between(task * kOfATask, std::min(rows.size(), (task + 1) * kOfATask)),
                    [&](std::uint32_t i, std::span<const float> distances, float least) {
                      offer_rows(distances, least, others, rows[i], count, nearest[i]);
                    });
    });
    context.progress({"sampling neighbours", "rows", done += others.size(), file.size()});
  });
}

}  // namespace tvgraph::neighbours

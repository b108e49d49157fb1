#include "storage/ingest/edge_log.h"

#include "storage/base/bytes.h"
#include "storage/ingest/id_table.h"

namespace tvgraph {
namespace {

struct BatchHeader {
  std::uint32_t ends;
  std::uint32_t weights;
};

}  // namespace

EdgeLog::EdgeLog(EdgeSource& source, bool distances, std::uint64_t first_provisional, RecordSorter& sightings,
                 RelationLog& relations, std::size_t memory, const Context& context)
    : distances_(distances), spill_(context.temp_dir()) {
  IdTable ids(memory);
  const auto end_epoch = [&] {
    epochs_.push_back({ids.size(), epochs_.empty() ? 0 : epochs_.back().end, spill_.size()});
    relations.end_epoch(ids.size());
    ids.drain([&](std::string_view id, std::uint32_t number, std::uint32_t mentions) {
      sightings.add(id, bytes_of(Sighting{first_provisional + number, mentions}));
    });
    first_provisional += epochs_.back().nodes;
  };
  std::vector<std::uint32_t> ends;
  source.read(context, [&](const EdgeBatch& batch) {
    context.throw_if_cancelled();
    if (batch.size() == 0) return;
    while (!ids.make_room(batch)) end_epoch();
    ids.number(batch, ends);
    relations.record(batch, ends);
    record(batch, ends);
  });
  if (ids.size() > 0) end_epoch();
}

void EdgeLog::record(const EdgeBatch& batch, std::vector<std::uint32_t>& ends) {
  weights_.resize(batch.size());
  std::size_t kept = 0;
  bool weighted = false;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const double weight = batch.weights()[i];
    if (weight == EdgeBatch::kNodeOnly) continue;
    if (ends[2 * i] == ends[2 * i + 1]) {
      ++self_loops_;
      zero_loops_ += weight == 0 ? 1 : 0;
    } else if (weight == 0 && !distances_) {
      ++zero_weights_;
    } else {
      ends[2 * kept] = ends[2 * i];
      ends[2 * kept + 1] = ends[2 * i + 1];
      weights_[kept++] = weight;
      weighted |= weight != 1;
      if (distances_) median_.add(weight);
    }
  }
  const BatchHeader header{static_cast<std::uint32_t>(2 * kept), static_cast<std::uint32_t>(weighted ? kept : 0)};
  spill_.put(header);
  spill_.append(ends.data(), header.ends * sizeof(std::uint32_t));
  spill_.append(weights_.data(), header.weights * sizeof(double));
  edges_ += kept;
  weighted_ |= weighted;
}

void EdgeLog::replay(const Epoch& epoch, const Visit& visit) const {
  std::vector<std::uint32_t> ends;
  std::vector<double> weights;
  std::uint64_t offset = epoch.begin;
  const auto read = [&](void* data, std::size_t bytes) {
    spill_.read(offset, data, bytes);
    offset += bytes;
  };
  while (offset < epoch.end) {
    BatchHeader header{};
    read(&header, sizeof header);
    ends.resize(header.ends);
    weights.resize(header.weights);
    read(ends.data(), ends.size() * sizeof(std::uint32_t));
    read(weights.data(), weights.size() * sizeof(double));
    visit(ends, weights);
  }
  spill_.discard(epoch.begin, epoch.end - epoch.begin);
}

}  // namespace tvgraph

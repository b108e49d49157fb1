#include "storage/neighbours/shard.h"

// Its own vector code is chosen when it is compiled, and reads past the end of its lists.
#define NO_MANUAL_VECTORIZATION
#include <hnswlib.h>

#include <algorithm>

namespace tvgraph::neighbours {
namespace {

constexpr std::size_t kLinks = 12;  // of a row, in the upper layers; twice as many in the lowest
constexpr std::size_t kBytesBesideVector = 220;
constexpr std::size_t kBuildingWidth = 48;
constexpr std::size_t kLeastWidth = 16;
constexpr std::size_t kMostDoublings = 3;
constexpr std::size_t kTrials = 48;
constexpr double kEnoughRecall = 0.985;
constexpr std::size_t kFewRows = 600;  // that are quicker to compare than to index

class Space : public hnswlib::SpaceInterface<float> {
 public:
  explicit Space(std::size_t length) : length_(length) {}

  std::size_t get_data_size() override { return length_ * sizeof(float); }
  void* get_dist_func_param() override { return &length_; }
  hnswlib::DISTFUNC<float> get_dist_func() override {
    return [](const void* a, const void* b, const void* parameter) {
      const std::size_t length = *static_cast<const std::size_t*>(parameter);
      return squared_distance({static_cast<const float*>(a), length}, {static_cast<const float*>(b), length});
    };
  }

 private:
  std::size_t length_;
};

}  // namespace

struct Shard::Index {
  Index(std::size_t length, std::size_t rows) : space(length), graph(&space, rows, kLinks, kBuildingWidth) {}

  Space space;
  hnswlib::HierarchicalNSW<float> graph;
};

std::size_t Shard::most_rows(std::size_t length) { return kBytes / (length * sizeof(float) + kBytesBesideVector); }

Shard::Shard(const VectorFile& file, std::vector<Node> rows, std::size_t count, bool exact, const Context& context)
    : rows_(std::move(rows)), count_(count), vectors_{file.length()} {
  if (exact || rows_.size() < kFewRows + 8 * count) {
    vectors_ = file.read(rows_);
    return;
  }
  index_ = std::make_unique<Index>(file.length(), rows_.size());
  std::vector<float> vector(file.length());
  for (std::size_t place = 0; place < rows_.size(); ++place) {
    constexpr std::size_t kPollEvery = 256;
    if (place % kPollEvery == 0) context.throw_if_cancelled();
    file.read(rows_[place], vector);
    index_->graph.addPoint(vector.data(), rows_[place]);
  }
  choose_width();
}

Shard::~Shard() = default;

Vector Shard::vector_at(std::size_t place) const {
  if (!index_) return vectors_[place];
  return {reinterpret_cast<const float*>(index_->graph.getDataByInternalId(static_cast<hnswlib::tableint>(place))),
          vectors_.length};
}

void Shard::choose_width() {
  const auto place_of = [&](std::size_t trial) { return trial * rows_.size() / kTrials; };
  std::vector<Neighbour> farthest;
  farthest.reserve(kTrials);
  for (std::size_t trial = 0; trial < kTrials; ++trial)
    farthest.push_back(compare_all(rows_[place_of(trial)], vector_at(place_of(trial))).back());
  for (std::size_t doublings = 0; doublings <= kMostDoublings; ++doublings) {
    index_->graph.setEf(std::max(kLeastWidth, 3 * count_ / 2) << doublings);
    double found = 0;
    for (std::size_t trial = 0; trial < kTrials; ++trial) {
      for (const Neighbour& each : search(rows_[place_of(trial)], vector_at(place_of(trial))))
        found += each.squared_distance <= farthest[trial].squared_distance ? 1 : 0;
    }
    if (found >= kEnoughRecall * static_cast<double>(kTrials * count_)) return;
  }
}

std::vector<Neighbour> Shard::compare_all(Node row, Vector vector) const {
  std::vector<Neighbour> nearest;
  for (std::size_t place = 0; place < rows_.size(); ++place) {
    if (rows_[place] != row) offer({squared_distance(vector, vector_at(place)), rows_[place]}, count_, nearest);
  }
  return nearest;
}

std::vector<Neighbour> Shard::search(Node row, Vector vector) const {
  if (!index_) return compare_all(row, vector);
  std::vector<Neighbour> nearest;
  for (auto found = index_->graph.searchKnn(vector.data(), count_ + 1); !found.empty(); found.pop()) {
    if (found.top().second != row) offer({found.top().first, static_cast<Node>(found.top().second)}, count_, nearest);
  }
  return nearest;
}

}  // namespace tvgraph::neighbours

#include "algorithms/analysis/ranking.h"

#include <algorithm>

namespace tvgraph {

RankingTally::RankingTally(const std::vector<std::string>& classes, const Context& context)
    : sorter_(context, context.workspace() / 4) {
  if (classes.size() > Evaluation::kMostRankedClasses) return;
  for (const std::string& name : classes) rankings_.push_back({name});
}

void RankingTally::add(std::span<const std::uint32_t> truth, const ResultRow& row) {
  ++nodes_;
  for (std::size_t k = 0; k < rankings_.size(); ++k) {
    const std::uint64_t hit = std::ranges::find(truth, k) != truth.end() ? 1 : 0;
    rankings_[k].positives += hit;
    sorter_.add(k << 33 | std::uint64_t{falling(row.labelled() ? row.scores[k] : 0)} << 1 | hit);
  }
}

std::vector<Ranking> RankingTally::finish() {
  constexpr double kRecallStep = 0.01;
  std::uint64_t threshold = 0;
  double seen = 0;  // of this class, down to this threshold
  double found = 0;
  double hits = 0;  // at this threshold
  double misses = 0;
  const auto close_threshold = [&] {
    if (hits + misses == 0) return;
    Ranking& ranking = rankings_[threshold >> 32];
    const auto positives = static_cast<double>(ranking.positives);
    ranking.roc_auc += misses * (found + hits / 2);
    seen += hits + misses;
    found += hits;
    ranking.average_precision += hits * found / seen;
    if (hits > 0 &&
        (ranking.recall.empty() || found == positives || found / positives >= ranking.recall.back() + kRecallStep)) {
      ranking.recall.push_back(found / positives);
      ranking.precision.push_back(found / seen);
    }
    hits = misses = 0;
    if (seen == static_cast<double>(nodes_)) seen = found = 0;
  };
  sorter_.drain([&](std::span<const std::uint64_t> keys) {
    for (const std::uint64_t key : keys) {
      if (key >> 1 != threshold) close_threshold();
      threshold = key >> 1;
      ((key & 1) != 0 ? hits : misses) += 1;
    }
  });
  close_threshold();
  std::erase_if(rankings_, [&](const Ranking& each) { return each.positives == 0 || each.positives == nodes_; });
  for (Ranking& each : rankings_) {
    each.average_precision /= static_cast<double>(each.positives);
    each.roc_auc /= static_cast<double>(each.positives) * static_cast<double>(nodes_ - each.positives);
  }
  return std::move(rankings_);
}

}  // namespace tvgraph

#include "algorithms/learning/pseudo_labels.h"

#include "algorithms/numerics/rows.h"

namespace tvgraph::learning {

std::vector<int> pseudo_labels(const Study& study, std::uint8_t fold,
                               const std::vector<std::pair<const Trial*, float>>& teachers, double share) {
  const Sample& sample = study.sample;
  std::vector<BlockReader> readers;
  readers.reserve(teachers.size());
  for (const auto& [trial, weight] : teachers) readers.emplace_back(study.store, trial->scores(fold).block);
  std::vector<std::vector<std::pair<float, std::size_t>>> by_class(sample.outputs);  // each row after its lead
  std::vector<float> total(sample.outputs);
  std::vector<float> scores(sample.outputs);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (sample.is_seed(i) && !sample.holds_out(fold, i)) continue;
    std::ranges::fill(total, 0.0F);
    for (std::size_t t = 0; t < teachers.size(); ++t) {
      std::ranges::copy(readers[t].dense(i), scores.begin());
      teachers[t].first->scores(fold).scaler.apply(scores);
      for (std::size_t k = 0; k < total.size(); ++k) total[k] += teachers[t].second * scores[k];
    }
    std::array<float, 2> top{};
    std::ranges::partial_sort_copy(total, top, std::greater());
    by_class[largest(total)].emplace_back(top[0] - top[1], i);
  }
  std::vector<int> labels(sample.size(), -1);
  for (std::size_t k = 0; k < by_class.size(); ++k) {
    std::ranges::sort(by_class[k], std::greater());
    const auto count = static_cast<std::size_t>(share * static_cast<double>(by_class[k].size()));
    for (const auto& [lead, i] : std::span(by_class[k]).first(count)) labels[i] = static_cast<int>(k);
  }
  return labels;
}

}  // namespace tvgraph::learning

#include "algorithms/learning/backtest.h"

#include "algorithms/learning/estimates.h"
#include "algorithms/numerics/rows.h"
#include "storage/sort/record_sorter.h"

namespace tvgraph::learning {

std::vector<Period> backtest(const Study& study, const Ensemble& ensemble) {
  const Sample& sample = study.sample;
  const Seeds& seeds = study.problem.seeds;
  if (sample.periods.empty()) return {};
  // Short folds share a period, so that it has seeds enough for an estimate. The latest fold is the first.
  constexpr double kFewestSeeds = 45;
  const std::size_t count =
      std::clamp<std::size_t>(static_cast<std::size_t>(ensemble.held_out / kFewestSeeds), 1, sample.folds);
  std::vector<Estimator> estimators(count, {sample.goal, sample.usual, seeds.classes(), seeds.some_have_none()});
  std::vector<Period> periods(count);
  std::vector<std::pair<double, double>> spans(count, {HUGE_VAL, -HUGE_VAL});
  ensemble.for_each_held_out([&](std::size_t row, std::span<const float> prediction, std::span<const float> target) {
    const std::size_t period = sample.part_of(row) * count / sample.folds;
    estimators[period].add(prediction, target, sample.weight_of(row));
    ++periods[period].seeds;
    spans[period] = {std::min(spans[period].first, sample.times[row]),
                     std::max(spans[period].second, sample.times[row])};
  });
  for (std::size_t i = 0; i < count; ++i) {
    if (periods[i].seeds > 0)
      periods[i] = {spelled({spans[i].first, seeds.times()}), spelled({spans[i].second, seeds.times()}),
                    periods[i].seeds, estimators[i].estimates()};
  }
  std::erase_if(periods, [](const Period& period) { return period.seeds == 0; });
  std::ranges::reverse(periods);
  return periods;
}

Cases held_out_cases(const Study& study, const Ensemble& ensemble) {
  constexpr double kMostScores = 1 << 22;
  const Sample& sample = study.sample;
  float heaviest = 1;
  for (std::size_t i = 0; i < sample.size(); ++i) heaviest = std::max(heaviest, sample.weight_of(i));
  const double share =
      std::min(1.0, kMostScores / (ensemble.held_out * static_cast<double>(sample.outputs) + 1)) / heaviest;
  RecordSorter in_order(study.context, 8 * kMiB);
  ensemble.for_each_held_out(
      [&](std::size_t row, std::span<const float> prediction, std::span<const float> /*target*/) {
        if (is_drawn(static_cast<Node>(row), share * sample.weight_of(row)))
          in_order.add(bytes_of(big_endian(std::uint64_t{row})), bytes_of(prediction.data(), prediction.size()));
      });
  Cases cases(study.context);
  BlockReader targets(study.store, sample.targets);
  std::vector<float> scores(sample.outputs);
  std::vector<std::uint32_t> classes;
  const Seeds& seeds = study.problem.seeds;
  in_order.drain([&](std::string_view key, std::string_view prediction) {
    const std::uint64_t row = big_endian(load<std::uint64_t>(key.data()));
    prediction.copy(reinterpret_cast<char*>(scores.data()), prediction.size());
    const std::span<const float> target = targets.dense(row);
    Case one{.node = sample.nodes[row],
             .time = sample.times.empty() ? kAlways : sample.times[row],
             .row = {NodeStatus::kLearned}};
    if (sample.goal == Goal::kValues) {
      one.value = sample.centre + sample.scale * target[0];
      one.row.value = std::clamp(sample.centre + sample.scale * scores[0], seeds.lowest(), seeds.highest());
      return cases.add(one);
    }
    classes.clear();
    for (std::uint32_t k = 0; k < target.size(); ++k) {
      if (target[k] > 0) classes.push_back(k);
    }
    // A ranking's score is 1/2 for a node that is no more like the seeds than nodes are at large.
    if (sample.goal == Goal::kRanking)
      scores[0] = sigmoid(study.objective.margin_of(scores[0]) -
                          study.objective.margin_of(static_cast<float>(sample.usual[0])));
    one.classes = classes;
    one.row = {NodeStatus::kLearned, 0, static_cast<std::uint16_t>(largest(scores)), scores, seeds.some_have_none()};
    cases.add(one);
  });
  return cases;
}

}  // namespace tvgraph::learning

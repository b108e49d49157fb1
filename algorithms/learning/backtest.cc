#include "algorithms/learning/backtest.h"

#include "algorithms/learning/estimates.h"

namespace tvgraph::learning {

std::vector<Period> backtest(const Study& study, const Ensemble& ensemble) {
  const Sample& sample = study.sample;
  const Seeds& seeds = study.problem.seeds;
  if (sample.periods.empty()) return {};
  std::vector<Estimator> estimators(sample.folds, {sample.goal, sample.usual, seeds.classes(), seeds.some_have_none()});
  std::vector<Period> periods(sample.folds);
  std::vector<double> last = sample.periods;
  ensemble.for_each_held_out([&](std::size_t row, std::span<const float> prediction, std::span<const float> target) {
    const std::uint8_t fold = sample.part_of(row);
    estimators[fold].add(prediction, target, sample.weight_of(row));
    ++periods[fold].seeds;
    last[fold] = std::max(last[fold], sample.times[row]);
  });
  for (std::size_t fold = 0; fold < periods.size(); ++fold) {
    periods[fold] = {spelled({sample.periods[fold], seeds.times()}), spelled({last[fold], seeds.times()}),
                     periods[fold].seeds, estimators[fold].estimates()};
  }
  std::ranges::reverse(periods);
  return periods;
}

}  // namespace tvgraph::learning

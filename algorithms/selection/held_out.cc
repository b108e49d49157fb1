#include "algorithms/selection/held_out.h"

#include <algorithm>

#include "algorithms/numerics/rows.h"
#include "algorithms/problem/problem.h"
#include "algorithms/selection/constants.h"

namespace tvgraph::selection {
namespace {

using Link = Stacking::Link;

// The other nodes stand in for the negatives, so positives among them make the estimate a little low.
void report_ranking(const Matrix& sums, const Matrix& targets, LearnSummary& summary) {
  std::vector<float> others;
  std::vector<double> ranks;
  for (std::size_t i = 0; i < sums.rows; ++i) {
    if (targets.values[i] == 0) others.push_back(sums.values[i]);
  }
  std::ranges::sort(others, std::greater());
  for (std::size_t i = 0; i < sums.rows && !others.empty(); ++i) {
    if (targets.values[i] == 0) continue;
    const auto [first, last] = std::ranges::equal_range(others, sums.values[i], std::greater());
    ranks.push_back(static_cast<double>((first - others.begin()) + (last - others.begin())) / 2 /
                    static_cast<double>(others.size()));
  }
  if (ranks.empty()) return;
  std::ranges::sort(ranks);
  summary.estimated_roc_auc = 1 - row_sum(ranks) / static_cast<double>(ranks.size());
  summary.estimated_median_rank = std::max(ranks[ranks.size() / 2], 1 / static_cast<double>(others.size()));
}

double micro_f1(const Matrix& sums, const Matrix& targets) {
  double right = 0;
  double given_or_true = 0;
  for (std::size_t i = 0; i < sums.rows; ++i) {
    const std::size_t best = largest(sums[i]);
    for (std::size_t k = 0; k < sums.columns; ++k) {
      const double given = k == best || sums[i][k] > 0 ? 1 : 0;
      right += given * targets[i][k];
      given_or_true += given + targets[i][k];
    }
  }
  return 2 * right / given_or_true;
}

}  // namespace

HeldOutScore::HeldOutScore(const Stacking& stacking, const Stacking::Data& data)
    : sums(data.targets.rows, stacking.bias.size()), held_out(data), errors(sums.rows) {
  std::vector<double> sum(sums.columns);
  std::vector<double> mean(sums.columns);
  const double total = std::accumulate(data.weights.begin(), data.weights.end(), 0.0);
  double squares = 0;
  for (std::size_t i = 0; i < sums.rows; ++i) {
    stacking.combine(data, i, sum);
    const double weight = data.weights[i] / total;
    const std::span<const float> y = data.targets[i];
    for (std::size_t k = 0; k < sum.size(); ++k) {
      sums[i][k] = static_cast<float>(sum[k]);
      errors[i] += square((data.link == Link::kLogistic ? sigmoid(sum[k]) : sum[k]) - y[k]);
      mean[k] += weight * y[k];
      squares += weight * square(y[k]);
    }
    if (data.link == Link::kSoftmax) errors[i] = 1 - y[largest(sum)];
    error += weight * errors[i];
  }
  error_of_guessing = data.link == Link::kSoftmax
                          ? 1 - mean[largest(mean)]
                          : squares - std::inner_product(mean.begin(), mean.end(), mean.begin(), 0.0);
}

void HeldOutScore::report(LearnSummary& summary) const {
  if (summary.ranking) return report_ranking(sums, held_out.targets, summary);
  if (static_cast<double>(errors.size()) < kEnoughToEstimate || error_of_guessing <= 0) return;
  if (held_out.link == Link::kSoftmax) summary.estimated_accuracy = 1 - error;
  const double standard_error = std::sqrt(error * (1 - error) / static_cast<double>(errors.size()));
  summary.no_better_than_guessing = held_out.link == Link::kSoftmax && error_of_guessing > kLeastErrorOfGuessing &&
                                    error_of_guessing - error < kSignificance * standard_error;
  if (held_out.link == Link::kIdentity) summary.estimated_r2 = 1 - error / error_of_guessing;
  if (held_out.link == Link::kLogistic) summary.estimated_micro_f1 = micro_f1(sums, held_out.targets);
}

}  // namespace tvgraph::selection

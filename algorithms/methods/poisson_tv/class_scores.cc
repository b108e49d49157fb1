#include "algorithms/methods/poisson_tv/class_scores.h"

#include <array>

#include "algorithms/numerics/rows.h"

namespace tvgraph {
namespace {

using namespace poisson;

// How many of the nodes that are not seeds each class should get. A class whose seeds use up its share gets next to
// none.
template <class Real>
std::vector<double> quotas(const Problem<Real>& problem, const SeedField<Real>& seeds, double nodes) {
  std::vector<double> quota;
  for (const std::string& name : problem.seeds.classes()) quota.push_back(problem.options.class_shares.at(name));
  const double top = quota[largest(quota)];  // so that shares of any scale have a finite sum
  for (double& share : quota) share /= top;
  normalise(std::span(quota));
  for (std::size_t k = 0; k < quota.size(); ++k) {
    quota[k] = std::max(quota[k] * nodes - seeds.mean[k] * seeds.count, kLeastQuota);
  }
  normalise(std::span(quota));
  for (double& share : quota) share *= nodes - seeds.count;
  return quota;
}

// A seed's dissent is its neighbours' vote for their favourite class, as a share of that and their vote for its own.
// Dissents are ranked in bands of equal steps in their log-odds.

constexpr std::size_t kBands = 128;

std::size_t band_of(double dissent) {
  constexpr double kBandsPerOctave = 8;
  const double band = kBandsPerOctave * std::log2(dissent / (1 - dissent) / kContradictingOdds);
  return static_cast<std::size_t>(std::clamp(band, 0.0, kBands - 1.0));
}

template <class Real>
void outvote(const Problem<Real>& problem, double epsilon, Rows<Real>& scores) {
  Engine& engine = problem.engine;
  Scalars<Real> rivals(engine);
  Scalars<Real> dissents(engine);
  std::array<double, kBands> misses{};  // what outvoting each band would add to sum_i |x_i - y_i|^2
  each_node(engine, neighbour_sum(scores), read(problem.given), write(rivals), write(dissents), sum(misses))
      .apply([](auto votes, auto y, Real& rival, Real& dissent, std::span<double> totals) {
        rival = dissent = 0;
        if (!y) return;
        const std::size_t favourite = largest(votes);
        const Real own = votes[static_cast<std::size_t>(y.label)];
        if (votes[favourite] <= kContradictingOdds * own) return;
        rival = static_cast<Real>(favourite);
        dissent = votes[favourite] / (votes[favourite] + own);
        totals[band_of(dissent)] += 2 * square<double>(dissent);
      });
  std::size_t first_band = kBands;
  for (double left = 2 * problem.given.count * square(epsilon); first_band > 0 && misses[first_band - 1] <= left;) {
    left -= misses[--first_band];
  }
  each_node(engine, read(problem.given), read(rivals), read(dissents), update(scores))
      .apply([first_band](auto y, Real rival, Real dissent, auto row) {
        if (dissent == 0 || band_of(dissent) < first_band) return;
        row[static_cast<std::size_t>(rival)] = dissent;
        row[static_cast<std::size_t>(y.label)] = 1 - dissent;
      });
}

}  // namespace

template <class Real>
void meet_shares(const Problem<Real>& problem, const SeedField<Real>& seeds, double nodes, int most_passes,
                 Rows<Real>& x) {
  constexpr double kLeastBias = 1e-20;
  if (problem.options.class_shares.empty() || nodes <= seeds.count) return;
  const std::vector<double> quota = quotas(problem, seeds, nodes);
  std::vector<double> bias(quota.size(), 1);
  std::vector<double> counts(quota.size());
  const auto biased_sum = [&bias](auto row) { return std::inner_product(row.begin(), row.end(), bias.begin(), 0.0); };
  for (int pass = 0; pass < most_passes; ++pass) {
    each_node(problem.engine, read(seeds), read(x), sum(counts)).apply([&](auto y, auto row, std::span<double> totals) {
      const double total = biased_sum(row);
      if (y || total == 0) return;
      const double inverse = 1 / total;
      for (std::size_t k = 0; k < row.size(); ++k) totals[k] += row[k] * bias[k] * inverse;
    });
    double misplaced = 0;
    for (std::size_t k = 0; k < bias.size(); ++k) {
      misplaced += std::abs(counts[k] - quota[k]) / 2;
      bias[k] *= quota[k] / counts[k];
    }
    const double top = bias[largest(bias)];
    for (double& entry : bias) entry = std::max(entry / top, kLeastBias);
    if (misplaced <= kMisplacedShare * (nodes - seeds.count)) break;
  }
  each_node(problem.engine, update(x)).apply([&](auto row) {
    const double total = biased_sum(row);
    if (total == 0) return;
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = static_cast<Real>(row[k] * bias[k] / total);
  });
}

template <class Real>
Moments moments_of(Engine& engine, const Rows<Real>& x) {
  Moments moments{.mean = std::vector<double>(x.columns()), .variance = std::vector<double>(x.columns())};
  each_node(engine, read(x), sum(moments.nodes), sum(moments.mean), sum(moments.variance))
      .apply([](auto row, double& nodes, std::span<double> sums, std::span<double> squares) {
        nodes += row_sum(row) > 0;
        for (std::size_t k = 0; k < row.size(); ++k) {
          sums[k] += row[k];
          squares[k] += square<double>(row[k]);
        }
      });
  for (std::size_t k = 0; k < x.columns(); ++k) {
    moments.mean[k] /= moments.nodes;
    moments.variance[k] = std::max(0.0, moments.variance[k] / moments.nodes - square(moments.mean[k]));
  }
  return moments;
}

// Far from the seeds all rows are nearly the same, and only the direction in which one departs from the usual says
// anything. So departures are scaled to about unit length; the shortest, which are mostly noise, stay shorter.
template <class Real>
void round_to_classes(const Problem<Real>& problem, const SeedField<Real>& seeds, Rounding rounding, Rows<Real>& x) {
  constexpr double kTiny = 1e-9;
  const Moments moments = moments_of(problem.engine, x);
  std::vector<Real> usual(x.columns());
  std::vector<Real> gain(x.columns());
  double typical_squares = 0;
  for (std::size_t k = 0; k < x.columns(); ++k) {
    const double level = std::max(std::lerp(moments.mean[k], seeds.mean[k], rounding.seed_weight), kTiny);
    usual[k] = static_cast<Real>(level);
    gain[k] = static_cast<Real>(std::pow(level, -kRarityPower));
    typical_squares += square<double>(gain[k]) * (moments.variance[k] + square(moments.mean[k] - level));
  }
  each_node(problem.engine, update(x))
      .apply([&usual, &gain, slack = static_cast<Real>(kShortDeparture * std::sqrt(typical_squares) + kTiny),
              sharpness = static_cast<Real>((1 + kShortDeparture) / rounding.temperature)](auto row) {
        if (row_sum(row) == 0) return;
        for (std::size_t k = 0; k < row.size(); ++k) row[k] = gain[k] * (row[k] - usual[k]);
        const Real mean = row_sum(row) / static_cast<Real>(row.size());
        Real squares = 0;
        for (const Real entry : row) squares += square(entry - mean);
        softmax(row, sharpness / (std::sqrt(squares) + slack));
      });
  meet_shares(problem, seeds, moments.nodes, kBalancingPassesWhenRounding, x);
}

template <class Real>
Rows<Real> to_scores(const Problem<Real>& problem, const SeedField<Real>& seeds, const Rows<Real>& x) {
  Engine& engine = problem.engine;
  Rows<Real> scores(engine, x.columns(), Use::kGathered);
  if (problem.options.class_shares.empty()) {
    each_node(engine, read(x), write(scores))
        .apply([floor = static_cast<Real>(kScoreFloor / static_cast<double>(x.columns()))](auto from, auto row) {
          const Real added = row_sum(from) > 0 ? floor : 0;
          for (std::size_t k = 0; k < row.size(); ++k) row[k] = std::max<Real>(from[k], 0) + added;
          normalise(row);
        });
    return scores;
  }

  constexpr double kLeastSpread = 1e-12;

  const Moments moments = moments_of(engine, x);
  each_node(engine, read(x), write(scores))
      .apply([scale = static_cast<Real>(1 / (kBalancingTemperature * std::sqrt(moments.spread() + kLeastSpread)))](
                 auto from, auto row) {
        std::copy(from.begin(), from.end(), row.begin());
        if (row_sum(row) > 0) softmax(row, scale);
      });
  meet_shares(problem, seeds, moments.nodes, kBalancingPassesAtTheEnd, scores);
  return scores;
}

template <class Real>
void finish_scores(const Problem<Real>& problem, double power, double epsilon, Rows<Real>& scores) {
  each_node(problem.engine, read(problem.given), update(scores))
      .apply([exponent = static_cast<Real>(power)](auto y, auto row) {
        if (y) return y.copy_to(row);
        const Real top = row[largest(row)];
        if (top == 0) return;
        for (Real& entry : row) entry = std::pow(entry / top, exponent);
        normalise(row);
      });
  if (epsilon > 0) outvote(problem, epsilon, scores);
}

template void meet_shares(const Problem<float>&, const SeedField<float>&, double, int, Rows<float>&);
template void meet_shares(const Problem<double>&, const SeedField<double>&, double, int, Rows<double>&);
template Moments moments_of(Engine&, const Rows<float>&);
template Moments moments_of(Engine&, const Rows<double>&);
template void round_to_classes(const Problem<float>&, const SeedField<float>&, Rounding, Rows<float>&);
template void round_to_classes(const Problem<double>&, const SeedField<double>&, Rounding, Rows<double>&);
template Rows<float> to_scores(const Problem<float>&, const SeedField<float>&, const Rows<float>&);
template Rows<double> to_scores(const Problem<double>&, const SeedField<double>&, const Rows<double>&);
template void finish_scores(const Problem<float>&, double, double, Rows<float>&);
template void finish_scores(const Problem<double>&, double, double, Rows<double>&);

}  // namespace tvgraph

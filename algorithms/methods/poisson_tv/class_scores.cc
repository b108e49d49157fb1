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
  Scalars<Real> is_seed(engine, Use::kGathered);
  each_node(engine, read(problem.given.labels), write(is_seed)).apply([](Real label, Real& is) {
    is = std::isnan(label) ? 0 : 1;
  });
  std::array<double, kBands> misses{};  // what outvoting each band would add to sum_i |x_i - y_i|^2
  each_node(engine, neighbour_sum(scores, is_seed, problem.sparse), read(problem.given), write(rivals), write(dissents),
            sum(misses))
      .apply([sparse = problem.sparse](auto around, auto y, Real& rival, Real& dissent, std::span<double> totals) {
        rival = dissent = 0;
        if (!y) return;
        const ClassRow votes(around, sparse);
        if (votes.scores.empty()) return;
        const std::size_t favourite = votes.best_class();
        const Real most = votes.score_of(favourite);
        const Real own = votes.score_of(y.index());
        if (most <= kContradictingOdds * own) return;
        rival = static_cast<Real>(favourite);
        dissent = most / (most + own);
        totals[band_of(dissent)] += 2 * square<double>(dissent);
      });
  std::size_t first_band = kBands;
  for (double left = 2 * problem.given.count * square(epsilon); first_band > 0 && misses[first_band - 1] <= left;) {
    left -= misses[--first_band];
  }
  each_node(engine, read(problem.given), read(rivals), read(dissents), update(scores))
      .apply([first_band, sparse = problem.sparse](auto y, Real rival, Real dissent, auto x) {
        if (dissent == 0 || band_of(dissent) < first_band) return;
        ClassRow row(x, sparse);
        row.set(static_cast<std::size_t>(rival), dissent);
        row.set(y.index(), 1 - dissent);
        row.prune(0);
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
  const auto biased_sum = [&bias](const auto& row) {
    double total = 0;
    for (std::size_t i = 0; i < row.scores.size(); ++i) total += row.scores[i] * bias[row.class_at(i)];
    return total;
  };
  for (int pass = 0; pass < most_passes; ++pass) {
    each_node(problem.engine, read(seeds), read(x), sum(counts)).apply([&](auto y, auto x_i, std::span<double> totals) {
      const ClassRow row(x_i, problem.sparse);
      const double total = biased_sum(row);
      if (y || total == 0) return;
      const double inverse = 1 / total;
      for (std::size_t i = 0; i < row.scores.size(); ++i)
        totals[row.class_at(i)] += row.scores[i] * bias[row.class_at(i)] * inverse;
    });
    double misplaced = 0;
    for (std::size_t k = 0; k < bias.size(); ++k) {
      misplaced += std::abs(counts[k] - quota[k]) / 2;
      if (counts[k] > 0) bias[k] *= quota[k] / counts[k];
    }
    const double top = bias[largest(bias)];
    for (double& entry : bias) entry = std::max(entry / top, kLeastBias);
    if (misplaced <= kMisplacedShare * (nodes - seeds.count)) break;
  }
  each_node(problem.engine, update(x)).apply([&](auto x_i) {
    ClassRow row(x_i, problem.sparse);
    const double total = biased_sum(row);
    if (total == 0) return;
    for (std::size_t i = 0; i < row.scores.size(); ++i)
      row.scores[i] = static_cast<Real>(row.scores[i] * bias[row.class_at(i)] / total);
    row.prune(0);
  });
}

void Moments::finish() {
  for (std::size_t k = 0; k < mean.size(); ++k) {
    mean[k] /= nodes;
    variance[k] = std::max(0.0, variance[k] / nodes - square(mean[k]));
  }
}

template <class Real>
Moments moments_of(const Problem<Real>& problem, const Rows<Real>& x) {
  Moments moments{.mean = std::vector<double>(problem.columns), .variance = std::vector<double>(problem.columns)};
  each_node(problem.engine, read(x), sum(moments.nodes), sum(moments.mean), sum(moments.variance))
      .apply([sparse = problem.sparse](auto x_i, double& nodes, std::span<double> sums, std::span<double> squares) {
        add_moments(ClassRow(x_i, sparse), nodes, sums, squares);
      });
  moments.finish();
  return moments;
}

// Far from the seeds all rows are nearly the same, and only the direction in which one departs from the usual says
// anything. So departures are scaled to about unit length; the shortest, which are mostly noise, stay shorter.
template <class Real>
void round_to_classes(const Problem<Real>& problem, const SeedField<Real>& seeds, Rounding rounding, Rows<Real>& x) {
  constexpr double kTiny = 1e-9;
  const Moments moments = moments_of(problem, x);
  std::vector<Real> usual(problem.columns);
  std::vector<Real> gain(problem.columns);
  double typical_squares = 0;
  for (std::size_t k = 0; k < problem.columns; ++k) {
    const double level = std::max(std::lerp(moments.mean[k], seeds.mean[k], rounding.seed_weight), kTiny);
    usual[k] = static_cast<Real>(level);
    gain[k] = static_cast<Real>(std::pow(level, -kRarityPower));
    typical_squares += square<double>(gain[k]) * (moments.variance[k] + square(moments.mean[k] - level));
  }
  each_node(problem.engine, update(x))
      .apply([&usual, &gain, sparse = problem.sparse,
              slack = static_cast<Real>(kShortDeparture * std::sqrt(typical_squares) + kTiny),
              sharpness = static_cast<Real>((1 + kShortDeparture) / rounding.temperature)](auto x_i) {
        const ClassRow classes(x_i, sparse);
        const auto row = classes.scores;
        if (row_sum(row) == 0) return;
        for (std::size_t i = 0; i < row.size(); ++i)
          row[i] = gain[classes.class_at(i)] * (row[i] - usual[classes.class_at(i)]);
        const Real mean = row_sum(row) / static_cast<Real>(usual.size());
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
        .apply([floor = static_cast<Real>(kScoreFloor / static_cast<double>(problem.columns)), sparse = problem.sparse](
                   auto from, auto to) {
          std::ranges::copy(from, to.begin());
          const auto row = ClassRow(to, sparse).scores;
          const Real added = row_sum(row) > 0 ? floor : 0;
          for (Real& entry : row) entry = std::max<Real>(entry, 0) + added;
          normalise(row);
        });
    return scores;
  }

  constexpr double kLeastSpread = 1e-12;

  const Moments moments = moments_of(problem, x);
  each_node(engine, read(x), write(scores))
      .apply([sparse = problem.sparse,
              scale = static_cast<Real>(1 / (kBalancingTemperature * std::sqrt(moments.spread() + kLeastSpread)))](
                 auto from, auto to) {
        std::ranges::copy(from, to.begin());
        const auto row = ClassRow(to, sparse).scores;
        if (row_sum(row) > 0) softmax(row, scale);
      });
  meet_shares(problem, seeds, moments.nodes, kBalancingPassesAtTheEnd, scores);
  return scores;
}

template <class Real>
void finish_scores(const Problem<Real>& problem, double power, double epsilon, Rows<Real>& scores) {
  each_node(problem.engine, read(problem.given), update(scores))
      .apply([exponent = static_cast<Real>(power), sparse = problem.sparse](auto y, auto x_i) {
        ClassRow row(x_i, sparse);
        if (y) return row.set_only(y.index());
        if (row_sum(row.scores) == 0) return;
        const Real top = row.scores[largest(row.scores)];
        for (Real& entry : row.scores) entry = std::pow(entry / top, exponent);
        normalise(row.scores);
        row.prune(0);
      });
  if (epsilon > 0) outvote(problem, epsilon, scores);
}

template void meet_shares(const Problem<float>&, const SeedField<float>&, double, int, Rows<float>&);
template void meet_shares(const Problem<double>&, const SeedField<double>&, double, int, Rows<double>&);
template Moments moments_of(const Problem<float>&, const Rows<float>&);
template Moments moments_of(const Problem<double>&, const Rows<double>&);
template void round_to_classes(const Problem<float>&, const SeedField<float>&, Rounding, Rows<float>&);
template void round_to_classes(const Problem<double>&, const SeedField<double>&, Rounding, Rows<double>&);
template Rows<float> to_scores(const Problem<float>&, const SeedField<float>&, const Rows<float>&);
template Rows<double> to_scores(const Problem<double>&, const SeedField<double>&, const Rows<double>&);
template void finish_scores(const Problem<float>&, double, double, Rows<float>&);
template void finish_scores(const Problem<double>&, double, double, Rows<double>&);

}  // namespace tvgraph

// auto's second stage, for a graph with features or one whose edges alone did poorly: every source of evidence, weighed
// on held-out seeds.
#include <fmt/format.h>

#include "algorithms/methods/poisson_tv/class_scores.h"
#include "algorithms/methods/poisson_tv/poisson_tv.h"
#include "algorithms/numerics/rows.h"
#include "algorithms/selection/auto.h"
#include "algorithms/selection/constants.h"
#include "algorithms/selection/ensemble.h"
#include "algorithms/selection/held_out.h"
#include "algorithms/selection/stages.h"
#include "storage/base/text.h"

namespace tvgraph::selection {
namespace {

using namespace evidence;

// A paired test, on the seeds that both were scored on.
bool clearly_better(const HeldOutScore& one, const HeldOutScore& other) {
  double gain = 0;
  double squares = 0;
  for (std::size_t i = 0; i < one.errors.size(); ++i) {
    gain += other.errors[i] - one.errors[i];
    squares += square(other.errors[i] - one.errors[i]);
  }
  return gain > 0 && gain >= kSignificance * std::sqrt(squares);
}

// Whether the ensemble does clearly better than its first model alone, which is what the first stage would give.
template <class Real>
bool beats_diffusion(const Ensemble<Real>& ensemble) {
  Stacking::Data data = ensemble.held_out();
  data.scores.resize(1);
  Stacking alone{{1}, std::vector<double>(ensemble.stacking().bias.size())};
  if (alone.bias.size() == 1) alone = alone.fitted(data, {});
  return clearly_better({ensemble.stacking(), ensemble.held_out()}, {alone, data});
}

// How much more alike linked seeds are than seeds at random: the covariance of their targets, in standard errors.
template <class Real>
double likeness_of_linked_seeds(const NodeData<Real>& data, const Training<Real>& all) {
  Rows<Real> targets(data.engine, data.problem.columns);
  data.set_seeds(all, targets);
  const Rows<Real> around = data.neighbour_mean(targets);
  double total = 0;
  double squares = 0;
  each_node(data.engine, read(targets), read(around), sum(total), sum(squares))
      .apply([](auto own, auto mean, double& products, double& their_squares) {
        const double product = std::inner_product(own.begin(), own.end(), mean.begin(), 0.0);
        products += product;
        their_squares += square(product);
      });
  return squares > 0 ? total / std::sqrt(2 * squares) : 0;  // each link counts at both ends
}

template <class Real>
Rows<Real> to_probabilities(const Problem<Real>& problem, const Rows<Real>& logits) {
  Rows<Real> scores(problem.engine, problem.columns, Use::kGathered);
  const Scalars<Real> labelled = problem.labelled_nodes();
  each_node(problem.engine, read(logits), read(labelled), write(scores))
      .apply([](auto from, Real gets_label, auto row) {
        for (std::size_t k = 0; k < row.size(); ++k) row[k] = gets_label > 0 ? from[k] : 0;
        if (gets_label > 0) softmax(row, 1);
      });
  return scores;
}

// Only where like is linked to like can its neighbours speak against a seed.
template <class Real>
Rows<Real> finish_classes(const Problem<Real>& problem, const Rows<Real>& logits, bool neighbours_agree) {
  Rows<Real> scores = to_probabilities(problem, logits);
  meet_shares(problem, problem.given, moments_of(problem, scores).nodes, poisson::kBalancingPassesAtTheEnd, scores);
  finish_scores(problem, 1, neighbours_agree ? problem.options.epsilon.value_or(1) : 0, scores);

  return scores;
}

template <class Real>
Rows<Real> finish_values(const NodeData<Real>& data, const Rows<Real>& standard) {
  const Problem<Real>& problem = data.problem;
  Rows<Real> x(problem.engine, 1, Use::kGathered);
  each_node(problem.engine, read(problem.given), read(standard), write(x))
      .apply([centre = data.sample.centre, scale = data.sample.scale, lowest = problem.lowest(),
              highest = problem.highest()](auto y, auto from, auto to) {
        to[0] = y ? y[0] : static_cast<Real>(std::clamp(centre + scale * from[0], lowest, highest));
      });
  return x;
}

// Each label's chance, by itself.
template <class Real>
Rows<Real> finish_labels(const NodeData<Real>& data, const Rows<Real>& logits, double offset) {
  Rows<Real> scores(data.engine, logits.columns(), Use::kGathered);
  const Scalars<Real> labelled = data.problem.labelled_nodes();
  each_node(data.engine, read(logits), read(labelled), read(data.problem.given.labels), write(scores))
      .apply([offset](auto from, Real gets_label, Real label, auto row) {
        constexpr double kLeastLogit = -80;
        for (std::size_t k = 0; k < row.size(); ++k)
          row[k] =
              std::isnan(label) ? gets_label * static_cast<Real>(sigmoid(std::max(from[k] - offset, kLeastLogit))) : 1;
      });
  if (!data.memberships) return scores;
  each_node(data.engine, read(data.problem.given.labels), read(*data.memberships), update(scores))
      .apply([](Real label, auto y, auto row) {
        if (!std::isnan(label)) std::ranges::copy(y, row.begin());
      });
  return scores;
}

template <class Real>
void report(const Problem<Real>& problem, const HeldOutScore& score) {
  LearnSummary& summary = problem.summary;
  summary.method = Method::kAuto;
  const std::size_t seeds =
      summary.ranking ? std::ranges::count(score.held_out.targets.values, 1) : score.errors.size();
  summary.choice = seeds == 0 ? "auto gave the sources of evidence their usual weights: no seed could be held out"
                              : "auto weighed the sources of evidence on " + counted(seeds, "held-out seed");
  score.report(summary);
}

template <class Real>
std::optional<Rows<Real>> weigh(const Problem<Real>& problem) {
  NodeData<Real> data(problem);
  Ensemble<Real> ensemble(data);
  if (!problem.features && (data.job & (kClasses | kValues)) != 0 && !beats_diffusion(ensemble)) return std::nullopt;
  problem.trace.clear();  // of the trials
  const Training<Real> all = data.training(Sample::kNoFold);
  std::vector<typename Ensemble<Real>::Vote> votes;
  const Rows<Real> total = ensemble.predict(all, &votes);
  report(problem, {ensemble.stacking(), ensemble.held_out()});
  const double likeness = data.job == kRanking ? 0 : likeness_of_linked_seeds(data, all);
  problem.summary.linked_nodes_differ = likeness < -kSignificance;

  std::ranges::stable_sort(votes, std::greater(), &Ensemble<Real>::Vote::share);
  for (auto& vote : votes) {
    problem.summary.evidence.push_back({vote.source, vote.share});
    each_node(problem.engine, update(vote.field)).apply([&sample = data.sample](Real& entry) {
      entry = static_cast<Real>(sample.centre + sample.scale * entry);
    });
    problem.votes.push_back(std::move(vote.field));
  }
  if (data.job == kClasses) return finish_classes(problem, total, likeness > kSignificance);
  if (data.job == kValues) return finish_values(data, total);
  // A ranking's score is 1/2 for a node that is no more like the seeds than nodes are at large.
  return finish_labels(data, total, data.job == kRanking ? ensemble.priors().bias[0] : 0);
}

template <class Real>
Rows<Real> weigh_evidence(const Problem<Real>& problem) {
  problem.weighs_evidence = true;
  if (std::optional<Rows<Real>> x = weigh(problem)) return std::move(*x);
  return problem.seeds.task() == Task::kClassify ? auto_classes(problem) : auto_values(problem);
}

}  // namespace

Footprint evidence_footprint(std::size_t columns, bool features) {
  return {.columns = std::max(columns, kBlock),
          .gathered_rows = 1,
          .gathered_scalars = 1,
          .other_rows = features ? 22U : 16U,
          .other_scalars = 20,
          .reserved_bytes = (features ? kReservedWithFeatures : kReservedWithEdgesAlone) + columns * kReservedPerClass};
}

const MethodDefinition kEvidenceStage = {.name = "auto", .solvers = {weigh_evidence<float>, weigh_evidence<double>}};

}  // namespace tvgraph::selection

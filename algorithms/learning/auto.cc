#include "algorithms/learning/auto.h"

#include <fmt/format.h>

#include <set>

#include "algorithms/learning/answer.h"
#include "algorithms/learning/backtest.h"
#include "algorithms/learning/contradictions.h"
#include "algorithms/learning/estimates.h"
#include "algorithms/learning/importance.h"
#include "algorithms/learning/kept_model.h"
#include "algorithms/learning/seed_checks.h"
#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/methods/poisson_tv/poisson_tv.h"
#include "algorithms/methods/registry.h"
#include "algorithms/numerics/rows.h"
#include "storage/base/text.h"

namespace tvgraph::learning {
namespace {

// Memory beside the engine's: for the models that are kept, for each that is being fitted, and for a row of the sample.
constexpr std::size_t kModelBytes = 26 * kMiB;
constexpr std::size_t kLaneBytes = 24 * kMiB;
constexpr std::size_t kRowBytes = 12;
constexpr std::size_t kKnownRowBytes = 28;  // more, for its time and its place among the known labels

// Values look piecewise constant when total variation's error is under this share of their variance,
constexpr double kNearlyExact = 0.01;
// and its steps leave under this share of the total variation.
constexpr double kMuchFlatter = 0.7;

std::size_t lanes_for(const Context& context) {
  return std::clamp<std::size_t>(context.workspace() / 3 / kLaneBytes, 1,
                                 std::min<std::size_t>(context.threads(), kFolds));
}

// Whether diffusion is the answer unless something clearly beats it.
bool has_edges_alone(const Inputs& inputs) {
  const Goal goal = goal_of(inputs.seeds);
  const auto has_columns = [](const RelationInfo& relation) { return relation.has_columns() || relation.timed; };
  if (inputs.of_tables() || (inputs.relations && std::ranges::any_of(inputs.relations->all, has_columns))) return false;
  return !inputs.features && (goal == Goal::kClasses || goal == Goal::kValues);
}

// The share of the error of guessing that must be left for the costly candidates to be worth their work.
double worth_trying(const Inputs& inputs, const GraphInfo& graph) {
  if (!has_edges_alone(inputs)) return kLittleLeft;
  if (inputs.sparse || (inputs.options.epsilon && inputs.seeds.task() == Task::kRegress)) return HUGE_VAL;
  if (inputs.relations) return kLittleLeft;
  const double work = 2 * static_cast<double>(graph.edges * divide_up(inputs.seeds.columns(), kBlock));
  return std::clamp(10 * work / kCheapWork, kLittleLeft, kMuchLeft);
}

// Of the error of guessing. A few held-out seeds cannot show that little is left, so they count as missing two more.
double share_left(const Ensemble& ensemble) {
  return ensemble.error / ensemble.error_of_guessing + 2 / ensemble.held_out;
}

// Whether the costly candidates are tried, however well the cheap ones do. Where the graph is made from the features, a
// new row will have no edges, so its model must be good alone.
bool tries_all(const Inputs& inputs) { return inputs.of_tables() || inputs.made_from_features; }

bool leaves_enough(const Study& study, const Ensemble& ensemble) {
  if (ensemble.held_out == 0 || study.sample.goal == Goal::kRanking) return !has_edges_alone(study.problem);
  return share_left(ensemble) > worth_trying(study.problem, study.engine.graph());
}

// Diffusion as it is, or after further steps of total variation.
Ensemble choose_diffusion(const Study& study, const Trials& trials, const Diffusion& diffusion) {
  const bool blends = study.sample.goal == Goal::kValues && !study.problem.options.epsilon;
  std::vector<const Trial*> plain;
  std::vector<const Trial*> denoised;
  for (const Trial& trial : trials.all) {
    if (trial.candidate.diffused == Diffused::kSharp || (blends && trial.candidate.diffused == Diffused::kSmooth))
      plain.push_back(&trial);
    if (trial.candidate.diffused == Diffused::kDenoised) denoised.push_back(&trial);
  }
  Ensemble usual = Ensemble::of_diffusion(study, std::move(plain));
  if (denoised.empty()) return usual;
  Ensemble with_tv = Ensemble::of_diffusion(study, std::move(denoised));
  // When both are nearly exact, a few seeds miss the borders where they differ. But total variation takes little off
  // values that really are smooth, and much off the spikes that interpolation puts on a plateau.
  const bool plateaus = with_tv.error < kNearlyExact * with_tv.error_of_guessing && diffusion.flattening < kMuchFlatter;
  return plateaus || with_tv.clearly_beats(usual) ? with_tv : usual;
}

// On a large graph, each fold of diffusion costs as much as the answer. One is enough if it has seeds of every class
// and leaves little error. Empty when the search would go beyond the scope.
std::optional<Ensemble> search_with_edges_alone(Study& study, Trials& trials, const Diffusion& diffusion, Scope scope) {
  Sample& sample = study.sample;
  if (sample.goal == Goal::kClasses && sample.folds > 1 && !sample.folds_are_cheap &&
      std::ranges::min(sample.class_sizes) >= kFolds * kEnoughToValidate)
    sample.folds = 1;
  trials.run(Trials::Cost::kCheap);
  Ensemble best = choose_diffusion(study, trials, diffusion);
  if (sample.folds < sample.planned_folds && share_left(best) > kLittleLeft) {
    trials.run_later_folds();
    best = choose_diffusion(study, trials, diffusion);
  }
  if (!leaves_enough(study, best)) return best;
  if (scope == Scope::kDiffusion) return std::nullopt;
  trials.run(Trials::Cost::kCostly);
  Ensemble all = Ensemble::of_all(study, trials);
  return all.clearly_beats(best) ? all : best;
}

bool first_fold_can_choose(const Sample& sample) {
  std::vector<double> sizes(sample.class_sizes.size());
  for (std::size_t i = 0; i < sample.size(); ++i) sizes[sample.class_of(i)] += sample.holds_out(0, i) ? 1 : 0;
  return row_sum(sizes) - (sizes.size() > 1 ? std::ranges::max(sizes) : 0) >= kEnoughToChoose &&
         !sample.has_few_seeds();  // so that no candidate teaches another
}

void drop_weak_trials(const Study& study, Trials& trials) {
  const Ensemble whole = Ensemble::of_all(study, trials);
  const Ensembles ensembles(study, trials, whole);
  std::set<const Trial*> strong;
  for (const Ensemble* ensemble : ensembles.all()) {
    const std::vector<float>& weights = ensemble->stack.weights;
    for (std::size_t m = 0; m < weights.size(); ++m) {
      if (weights[m] >= kLeastShare * row_sum(weights)) strong.insert(ensemble->trials[m]);
    }
  }
  trials.all.remove_if([&](const Trial& trial) { return !strong.contains(&trial); });
}

Ensemble search(Study& study, Trials& trials) {
  Sample& sample = study.sample;
  if (sample.folds > 1 && first_fold_can_choose(sample)) sample.folds = 1;
  if (tries_all(study.problem)) {
    trials.run(Trials::Cost::kAny);  // so that the cheap ones are fitted beside the costly
  } else {
    trials.run(Trials::Cost::kCheap);
    Ensemble cheap = Ensemble::of_all(study, trials);
    if (leaves_enough(study, cheap)) {
      trials.run(Trials::Cost::kCostly);
    } else if (sample.folds == sample.planned_folds) {
      return cheap;
    }
  }
  if (sample.folds < sample.planned_folds) {
    drop_weak_trials(study, trials);
    trials.run_later_folds();
  }
  return Ensemble::of_all(study, trials);
}

void report(Study& study, Trials& trials, const Ensemble& ensemble) {
  LearnSummary& summary = study.problem.summary;
  Estimator estimator(study.sample.goal, study.sample.usual, study.problem.seeds.classes(),
                      study.problem.seeds.some_have_none());
  std::uint64_t seeds = 0;
  ensemble.for_each_held_out([&](std::size_t row, std::span<const float> prediction, std::span<const float> target) {
    estimator.add(prediction, target, study.sample.weight_of(row));
    seeds += study.sample.is_seed(row) ? 1 : 0;
  });
  estimator.report(summary);
  summary.backtest = backtest(study, ensemble);
  summary.linked_nodes_differ = linked_nodes_differ(study, trials);
  if (ensemble.of_margins) {
    summary.method = ensemble.trials[0]->candidate.diffused == Diffused::kDenoised ? Method::kTv : Method::kPoissonTv;
    summary.evidence = {{"diffusion", 1}};
  }
  const std::string choice = ensemble.of_margins ? fmt::format("chose {}", definition_of(summary.method).name)
                                                 : "weighed the sources of evidence";
  summary.choice =
      seeds == 0 ? fmt::format("auto {} by its prior: the seeds are too few, or too far apart, to hold any out", choice)
                 : fmt::format("auto {} on {}", choice, counted(seeds, "held-out seed"));
  if (summary.no_better_than_guessing) {
    summary.choice += ", and did not clearly beat guessing";
    study.context.warn("on seeds that were held out, the result is not clearly better than guessing",
                       {"label more nodes", "add edges or features that bear on the labels"});
  }
  check_seeds(study, ensemble);
}

Footprint diffusion_footprint(Task task, std::size_t columns) {
  const bool values = task == Task::kRegress;
  return {.columns = values ? kFloodFillColumns : columns,
          .gathered_rows = 1,
          .gathered_scalars = 1,
          .other_rows = values ? 1U : 4U,
          .other_scalars = values ? 9U : 6U,
          .gathers_pairs = values || columns == 1};
}

// In the problem's own precision and units.
template <class Real>
Rows<Real> to_result(const Problem<Real>& problem, const Sample& sample, Field predictions) {
  const bool values = sample.goal == Goal::kValues;
  if constexpr (std::is_same_v<Real, float>) {
    if (!values) return predictions;
  }
  const Field local = copy_of(problem.engine, Field(std::move(predictions)));  // which frees the gathered memory
  Rows<Real> x(problem.engine, local.columns(), Use::kGathered);
  each_node(problem.engine, read(problem.given.labels), read(local), write(x))
      .apply([&sample, values, lowest = problem.lowest(), highest = problem.highest()](Real label, auto from, auto to) {
        std::ranges::copy(from, to.begin());
        if (values)
          to[0] = std::isnan(label)
                      ? static_cast<Real>(std::clamp(sample.centre + sample.scale * from[0], lowest, highest))
                      : label;
      });
  return x;
}

}  // namespace

Scope first_scope(const Inputs& inputs, const GraphInfo& graph) {
  const double worth = worth_trying(inputs, graph);
  // A small graph fits in memory either way.
  return worth < kMuchLeft ? Scope::kEverything : Scope::kDiffusion;
}

Footprint footprint_of(Scope scope, const Workload& workload, Precision precision, const Context& context) {
  const auto [task, columns, seeds, reads_relations, timed] = workload;
  const std::size_t rows = std::min<std::uint64_t>(seeds, most_seeds(reads_relations)) *
                           (kRowBytes + (reads_relations ? kKnownRowBytes : 0));
  const std::size_t working =
      std::max(lanes_for(context) * kLaneBytes, reads_relations ? memory_for_relations(context, timed) : 0);
  Footprint footprint = tvgraph::footprint_of(Method::kAuto, task, columns, precision);
  footprint.reserved_bytes = 2 * kMiB + 2 * rows;
  if (scope == Scope::kDiffusion) return footprint;
  return {.real_bytes = footprint.real_bytes,
          .columns = std::max(columns, kBlock),
          .gathered_rows = 1,
          .gathered_scalars = 1,
          // The transforms of the features take a block each, however many the classes.
          .other_rows = 10 + divide_up(34, divide_up(columns, kBlock)),
          .other_scalars = 20,
          .reserved_bytes = kModelBytes + working + rows};
}

template <class Real>
std::optional<Learned<Real>> learn_automatically(const Problem<Real>& problem, Scope scope) {
  if (problem.seeds.task() == Task::kRegress && problem.lowest() == problem.highest()) {
    if (problem.seeds.timed()) throw InputError("every label is the same value, so there is nothing to learn");
    problem.summary.choice = "auto had nothing to choose: every seed has the same label";
    problem.summary.evidence = {{"diffusion", 1}};
    return Learned<Real>{constant_answer(problem).value(),
                         Model::of_neighbours({}, problem.lowest(), problem.highest())};
  }
  std::optional<Problem<float>> single;
  const Problem<float>* in_floats = nullptr;
  const Problem<double>* precise = nullptr;
  if constexpr (std::is_same_v<Real, float>) {
    in_floats = &problem;
  } else {
    in_floats = &single.emplace(problem.engine, problem, problem.summary);
    precise = &problem;
  }
  Study study(*in_floats);
  Diffusion diffusion(study, precise);
  Trials trials(study, diffusion, lanes_for(study.context));
  const std::optional<Ensemble> chosen =
      has_edges_alone(problem) ? search_with_edges_alone(study, trials, diffusion, scope) : search(study, trials);
  if (chosen && chosen->trials.empty() && !problem.seeds.timed())
    throw InputError("nothing tells the seeds apart: they have no edges, and no features that can be used");
  if (chosen && chosen->trials.empty()) {
    throw InputError(
        "nothing tells the seeds apart as of their times: they have no features, and no rows or labels before then",
        {"check that the labels are not earlier than the rows"});
  }
  if (!chosen) return std::nullopt;
  report(study, trials, *chosen);

  const Ensembles ensembles(study, trials, *chosen);
  Answer answer = answer_with(study, trials, *chosen, ensembles.kept());
  KeptModel kept(study, trials, ensembles, answer.predictions);
  if (study.sample.goal == Goal::kClasses && !problem.seeds.timed()) {
    Contradictions contradictions(study);
    const auto judge = [&](std::size_t row, std::span<const float> prediction, std::span<const float> /*target*/) {
      contradictions.judge(row, prediction);
    };
    chosen->for_each_held_out(judge);
    kept.for_each_other_seed(judge);
    contradictions.mark(answer.predictions);
  }
  Learned<Real> learned{to_result(problem, study.sample, std::move(answer.predictions)), std::move(kept).take()};
  if (chosen->held_out > 0) learned.held_out = held_out_cases(study, *chosen);
  if (RelatedColumns* related = trials.transforms.related()) {
    problem.summary.parts = most_important_parts(*chosen);
    if (problem.seeds.timed() || !learned.model.aggregates.of(Transform::kKnownCases).empty())
      learned.labels = related->take_labels();
    if (problem.seeds.timed()) learned.as_of = {related->latest(), problem.seeds.times()};
  }
  for (Answer::Vote& vote : answer.votes) {
    problem.summary.evidence.push_back(vote.evidence);
    learned.votes.push_back(std::move(vote.field));
  }
  return learned;
}

template std::optional<Learned<float>> learn_automatically(const Problem<float>&, Scope);
template std::optional<Learned<double>> learn_automatically(const Problem<double>&, Scope);

}  // namespace tvgraph::learning

namespace tvgraph {

// learn() runs it through learn_automatically(), since it leaves more than a row for every node.
const MethodDefinition kAutoMethod = {.name = "auto",
                                      .options = "epsilon class_shares keep_columns",
                                      .footprint = learning::diffusion_footprint,
                                      .takes_sparse_rows = true};

}  // namespace tvgraph

#include "algorithms/learning/answer.h"

#include <map>

#include "algorithms/methods/poisson_tv/class_scores.h"

namespace tvgraph::learning {
namespace {

// Adds a trial's weighted scores to `total`, and returns what they alone say.
Scalars<float> add_scores(const Study& study, const Field& scores, Block::Form form, const Scaler& scaler, float weight,
                          float bias, Field& total) {
  const Sample& sample = study.sample;
  Scalars<float> vote(study.engine);
  each_node(study.engine, read(scores), update(total), write(vote))
      .apply([&, sparse = form != Block::Form::kDense, weight, bias](auto from, auto to, float& choice) {
        const ClassRow row(from, sparse);
        std::size_t best = 0;
        float most = -HUGE_VALF;
        for (std::size_t k = 0; k < to.size(); ++k) {
          const float term = weight * scaler.factor[k] * (row.score_of(k) - scaler.centre[k]);
          to[k] += term;
          if (term > most) std::tie(best, most) = std::pair(k, term);
        }
        choice = static_cast<float>(best);
        if (sample.goal == Goal::kValues) choice = static_cast<float>(sample.centre + sample.scale * (most + bias));
        if (sample.goal == Goal::kRanking) choice = sigmoid(most);
      });
  return vote;
}

// A ranking's score is 1/2 for a node that is no more like the seeds than nodes are at large.
Field to_predictions(Study& study, const Field& total, std::vector<float> bias) {
  const Sample& sample = study.sample;
  const Problem<float>& problem = study.problem;
  if (sample.goal == Goal::kRanking) bias[0] -= study.objective.margin_of(static_cast<float>(sample.usual[0]));
  Field predictions(study.engine, sample.outputs, Use::kGathered);
  {
    const Scalars<float> labelled = problem.labelled_nodes();
    each_node(study.engine, read(total), read(labelled), write(predictions))
        .apply([&bias, &objective = study.objective](auto from, float gets_label, auto row) {
          for (std::size_t k = 0; k < row.size(); ++k) row[k] = gets_label > 0 ? from[k] + bias[k] : 0;
          if (gets_label > 0) objective.link(row);
        });
  }
  if (sample.goal == Goal::kClasses) {
    if (!problem.options.class_shares.empty())
      meet_shares(problem, problem.given, moments_of(problem, predictions).nodes, poisson::kBalancingPassesAtTheEnd,
                  predictions);
    finish_scores(problem, 1, 0, predictions);
    return predictions;
  }
  const Field targets = study.seed_targets(Sample::kAll);
  each_node(study.engine, read(problem.given.labels), read(targets), update(predictions))
      .apply([&usual = sample.usual, values = sample.goal == Goal::kValues](float label, auto target, auto row) {
        for (std::size_t k = 0; !std::isnan(label) && k < row.size(); ++k)
          row[k] = values ? target[k] : std::round(target[k] + static_cast<float>(usual[k]));
      });
  return predictions;
}

// Whether learning again with the held-out seeds would change next to nothing. The fold must have had nearly all of
// them right. And those that it had wrong must lie among other seeds, and not alone in some pocket of the graph: a
// short walk from any node must be likelier to end on one of the fold's.
bool teach_nothing_new(Study& study, const Ensemble& ensemble) {
  constexpr int kMostHops = 6;
  if (ensemble.trials[0]->candidate.diffused != Diffused::kSharp ||
      ensemble.error > kLittleLeft * ensemble.error_of_guessing)
    return false;
  std::vector<Node> wrong;
  ensemble.for_each_held_out([&](std::size_t row, std::span<const float> prediction, std::span<const float> target) {
    if (study.objective.error(prediction, target) > 0) wrong.push_back(study.sample.nodes[row]);
  });
  Field lead = study.seed_flags(0);
  each_node(study.engine, node_number(), update(lead)).apply([&wrong](Node node, auto row) {
    if (row[0] == 0 && std::ranges::binary_search(wrong, node)) row[0] = -1;
  });
  auto behind = static_cast<double>(wrong.size());
  for (int hop = 0; hop < kMostHops && behind > 0; ++hop) {
    lead = study.neighbour_mean(lead);
    each_node(study.engine, read(lead), sum(behind)).apply([](auto row, double& count) {
      count += row[0] < 0 ? 1 : 0;
    });
  }
  return behind == 0;
}

// Calibrating one kind of diffusion raises its chances to a power, which sparse rows allow too.
Answer calibrated_classes(Study& study, Trials& trials, const Ensemble& ensemble,
                          const std::vector<const Trial*>& kept) {
  const Problem<float>& problem = study.problem;
  std::optional<Field> chances = std::exchange(trials.diffused_classes, std::nullopt);
  if (chances && teach_nothing_new(study, ensemble)) {
    problem.summary.choice += ", which had nothing to add to the others";
  } else {
    chances.reset();
    problem.trace.clear();  // of the folds
    trials.finish(ensemble.trials, kept,
                  [&](const Trial& /*trial*/, Field scores, Block::Form /*form*/) { chances = std::move(scores); });
  }
  if (!problem.sparse && problem.reach.nodes() < study.engine.graph().nodes) {
    const Scalars<float> labelled = problem.labelled_nodes();
    each_node(study.engine, read(labelled), update(chances.value())).apply([](float gets_label, auto row) {
      if (gets_label == 0) std::ranges::fill(row, 0.0F);
    });
  }
  finish_scores(problem, std::max<double>(ensemble.stack.weights[0], kLeastWeight), 0, chances.value());
  return {std::move(chances).value()};
}

}  // namespace

Answer answer_with(Study& study, Trials& trials, const Ensemble& ensemble, const std::vector<const Trial*>& kept) {
  if (ensemble.of_margins && study.sample.goal == Goal::kClasses)
    return calibrated_classes(study, trials, ensemble, kept);
  study.problem.trace.clear();  // of the folds
  const std::vector<float>& weights = ensemble.stack.weights;
  Field total(study.engine, study.sample.outputs);
  std::vector<Answer::Vote> votes;
  std::map<std::string_view, float> heaviest;  // of each source's trials, whose vote it takes
  const Scaler unscaled{{0}, {1}};
  trials.finish(ensemble.counted(), kept, [&](const Trial& trial, Field scores, Block::Form form) {
    const float weight = weights[std::ranges::find(ensemble.trials, &trial) - ensemble.trials.begin()];
    Scalars<float> vote = add_scores(study, scores, form, ensemble.of_margins ? unscaled : trial.all.value().scaler,
                                     weight, ensemble.stack.bias[0], total);
    if (ensemble.of_margins) return;
    const std::string_view source = trial.candidate.source;
    const double share = weight / std::accumulate(weights.begin(), weights.end(), 0.0);
    const auto same = std::ranges::find(
        votes, source, [](const Answer::Vote& each) { return std::string_view(each.evidence.source); });
    if (same == votes.end()) {
      votes.push_back({{std::string(source), share}, std::move(vote)});
    } else {
      same->evidence.weight += share;
      if (weight > heaviest[source]) same->field = std::move(vote);
    }
    heaviest[source] = std::max(heaviest[source], weight);
  });
  std::ranges::stable_sort(votes, std::greater(), [](const Answer::Vote& vote) { return vote.evidence.weight; });
  return {to_predictions(study, total, ensemble.stack.bias), std::move(votes)};
}

}  // namespace tvgraph::learning

#include "algorithms/learning/trials.h"

#include "algorithms/learning/importance.h"
#include "algorithms/learning/pseudo_labels.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph::learning {
namespace {

// With one class of several, what is the same for every class of a row does not count towards the deviation. With
// several labels, a rare one's scores are the smaller, and are raised to match.
Scaler fit_scaler(const Study& study, const Block& block, const std::function<bool(std::size_t)>& counts) {
  const Sample& sample = study.sample;
  const std::size_t outputs = sample.outputs;
  std::vector<double> sums(outputs);
  std::vector<double> squares(outputs);
  double rows = 0;
  double common_squares = 0;
  BlockReader reader(study.store, block);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    if (!counts(i)) continue;
    const std::span<const float> row = reader.dense(i);
    double common = 0;
    for (std::size_t k = 0; k < outputs; ++k) {
      sums[k] += row[k];
      squares[k] += square<double>(row[k]);
      common += row[k];
    }
    common_squares += square(common);
    ++rows;
  }
  Scaler scaler;
  double spread =
      study.objective.exclusive() ? (square(row_sum(sums)) / rows - common_squares) / static_cast<double>(outputs) : 0;
  for (std::size_t k = 0; k < outputs; ++k) {
    const double factor = sample.goal == Goal::kLabels ? 1 / std::sqrt(sample.usual[k] * (1 - sample.usual[k])) : 1;
    spread += square(factor) * (squares[k] - square(sums[k]) / rows);
    scaler.centre.push_back(static_cast<float>(sums[k] / rows));
    scaler.factor.push_back(static_cast<float>(factor));
  }
  const double variance = spread / rows / static_cast<double>(outputs);
  for (float& factor : scaler.factor) factor = variance > 1e-12 ? static_cast<float>(factor / std::sqrt(variance)) : 0;
  return scaler;
}

// They add nothing to as many real ones. A candidate on the plain inputs is then only a repeat of an earlier one.
bool needs_pseudo_labels(const Sample& sample) { return sample.goal == Goal::kClasses && sample.has_few_seeds(); }

}  // namespace

Needs Trial::needs() const { return candidate.diffused || candidate.smoothed ? Needs::kSeeds : Member{slices}.needs(); }

float Candidate::Weights::*Trials::usual_prior() const {
  using Weights = Candidate::Weights;
  if (study_.problem.of_tables())
    return study_.uses_edges() && study_.sample.planned_folds == 0 ? &Weights::unsure : &Weights::related;
  if (!study_.uses_edges()) return &Weights::features;
  const bool both = transforms.encoder() && !study_.problem.made_from_features;
  return both || study_.sample.goal == Goal::kRanking ? &Weights::both : &Weights::edges;
}

std::optional<std::vector<Slice>> Trials::slices_for(const Candidate& candidate) {
  const Sample& sample = study_.sample;
  const bool expected = candidate.weights.*usual_prior() > 0 || candidate.weights.alone > 0;
  if (!candidate.serves(sample.goal) || (sample.folds == 0 && !expected)) return std::nullopt;
  if (!study_.uses_edges() && (candidate.diffused || candidate.smoothed)) return std::nullopt;
  if (candidate.pseudo_labelled > 0 && !needs_pseudo_labels(sample) &&
      candidate.inputs[0].transform == Transform::kInputs)
    return std::nullopt;
  if (candidate.learner == Candidate::Learner::kTrees && static_cast<double>(sample.seeds) < kEnoughToEstimate)
    return std::nullopt;
  // Linear models and the nearest rows know more of words than trees do, which take far longer.
  if (candidate.learner == Candidate::Learner::kTrees && study_.problem.made_from_features && transforms.encoder() &&
      transforms.encoder()->has_words_alone())
    return std::nullopt;
  std::vector<Slice> slices;
  if (candidate.diffused) return diffusion_.offers(*candidate.diffused) ? std::optional(slices) : std::nullopt;
  const bool some_needed = std::ranges::any_of(candidate.inputs, &Candidate::Input::needed);
  if (some_needed && std::ranges::none_of(candidate.inputs, [&](const auto& input) {
        return input.needed && transforms.width(input.transform) > 0;
      }))
    return std::nullopt;
  for (const auto& [transform, part, needed] : candidate.inputs) {
    Slice slice{transform, 0, static_cast<std::uint32_t>(transforms.width(transform))};
    if (slice.count > 0 && part != Candidate::Input::kAll) {
      slice.first = part == Candidate::Input::kLeading ? 0 : transforms.encoder().value().plain;
      slice.count = transforms.encoder().value().leading - slice.first;
    }
    if (slice.count == 0 && slices.empty() && !some_needed) return std::nullopt;
    if (slice.count > 0) slices.push_back(slice);
  }
  return slices;
}

void Trials::keep_scores(Trial& trial, std::uint8_t fold, const Block& block) const {
  const Sample& sample = study_.sample;
  const auto others = static_cast<double>(sample.size() - sample.seeds);
  if (fold == Sample::kAll && others < kEnoughToEstimate && !trial.folds.empty()) {
    trial.all = {block, trial.folds[0].scaler};
    return;
  }
  const bool few = fold == Sample::kAll && others < kEnoughToValidate;
  const Scores scores{block, fit_scaler(study_, block, [&](std::size_t i) {
                        return few || !sample.is_seed(i) ||
                               (sample.holds_out(fold, i) && (sample.goal != Goal::kRanking || others == 0));
                      })};
  fold == Sample::kAll ? void(trial.all = scores) : trial.folds.push_back(scores);
}

void Trials::diffuse(std::uint8_t fold, const std::vector<Trial*>& trials, const Consume& consume) {
  Diffusion::Wanted wanted;
  for (const Trial* trial : trials) wanted.set(static_cast<std::size_t>(trial->candidate.diffused.value()));
  diffusion_.run(fold, wanted, [&](Diffused kind, Field scores, Block::Form form) {
    Trial& trial = **std::ranges::find(trials, kind, [](const Trial* each) { return each->candidate.diffused; });
    keep_scores(trial, fold, study_.sampled(scores, form));
    if (consume) consume(trial, std::move(scores), form);
  });
}

Block Trials::targets_for(const Trial& trial, std::uint8_t fold) {
  const Sample& sample = study_.sample;
  std::vector<int> guessed;
  if (is_taught(trial)) {
    std::vector<std::pair<const Trial*, float>> teachers;
    for (auto each = all.begin(); &*each != &trial; ++each) {
      if (const float weight = each->candidate.weights.*usual_prior(); weight > 0)
        teachers.emplace_back(&*each, weight);
    }
    guessed = pseudo_labels(study_, fold, teachers, trial.candidate.pseudo_labelled);
  }
  BlockReader given(study_.store, sample.targets);
  return study_.store.add(sample.outputs, Block::Form::kSparse, [&] {
    for (std::size_t i = 0; i < sample.size(); ++i) {
      const std::span<const SparseEntry> target = given.entries();
      if (!guessed.empty() && guessed[i] >= 0) {
        study_.store.put(std::array{SparseEntry{static_cast<std::uint32_t>(guessed[i]), 1}});
      } else {
        study_.store.put(target.first(sample.learns_from(fold, i) ? target.size() : 0));
      }
    }
  });
}

bool Trials::is_taught(const Trial& trial) const {
  return trial.candidate.pseudo_labelled > 0 && needs_pseudo_labels(study_.sample);
}

// The rows that nothing will read get 0.
Block Trials::score_sample(const Member& member, std::uint8_t fold) {
  constexpr std::size_t kRowsOfATask = 32;
  const Sample& sample = study_.sample;
  // Of the seeds that it learned from, the scores serve only beside their neighbours' votes, or for want of other rows.
  const bool all_rows = fold == Sample::kAll && ((study_.uses_edges() && !study_.problem.of_tables()) ||
                                                 static_cast<double>(sample.size() - sample.seeds) < kEnoughToEstimate);
  const bool no_rows =
      fold == Sample::kAll && !study_.uses_edges() && sample.size() == sample.seeds && sample.folds > 0;
  const std::vector<Piece> pieces = transforms.pieces(member.slices, fold);
  RowReader reader(study_.store, pieces);
  return study_.store.add(sample.outputs, Block::Form::kDense, [&] {
    SparseMatrix rows;
    std::vector<std::size_t> places;
    for (std::size_t first = 0, i = 0; i < sample.size(); ++i) {
      if (!no_rows && (all_rows || !sample.is_seed(i) || sample.holds_out(fold, i))) {
        rows.append_row(reader.next());
        places.push_back(i - first);
      } else {
        reader.skip();
      }
      if (rows.entries.size() + (i - first) * sample.outputs < (1 << 17) && i + 1 < sample.size()) continue;
      study_.engine.poll();
      Matrix scores(i + 1 - first, sample.outputs);
      study_.context.parallel_for(divide_up(rows.rows(), kRowsOfATask), [&](std::size_t task) {
        const FlushSubnormals flush;
        for (std::size_t j = task * kRowsOfATask; j < std::min(rows.rows(), (task + 1) * kRowsOfATask); ++j)
          member.score(rows[j], scores[places[j]]);
      });
      study_.store.put(scores.values);
      rows.clear();
      places.clear();
      first = i + 1;
    }
  });
}

Field Trials::smooth_and_keep(Task task, const Member& member) {
  Field scores = transforms.apply(member, task.fold);
  {
    const Field targets = study_.seed_targets(task.fold);
    const Scalars<float> seeds = study_.seed_flags(task.fold);
    each_node(study_.engine, read(seeds), read(targets), update(scores))
        .apply([&usual = study_.sample.usual](float seed, auto target, auto row) {
          for (std::size_t k = 0; k < row.size(); ++k)
            row[k] = seed > 0 ? target[k] : row[k] - static_cast<float>(usual[k]);
        });
  }
  Field smoothed = study_.smoothed(scores);
  keep_scores(*task.trial, task.fold, study_.sampled(smoothed));
  return smoothed;
}

// A trial that gets pseudo-labels must wait for the scores of those before it.
void Trials::learn(std::span<const Task> tasks, const std::function<void(Task, Member)>& take) {
  const Sample& sample = study_.sample;
  while (!tasks.empty()) {
    const auto waits = [&](Task task) { return task.trial != tasks[0].trial && is_taught(*task.trial); };
    const std::span<const Task> now(tasks.begin(), std::ranges::find_if(tasks, waits));
    std::vector<Fitter::Job> jobs;
    const auto add = [&](const Trial& trial, std::uint8_t fold) {
      jobs.push_back({trial.candidate,
                      trial.slices,
                      fold,
                      {study_.store, study_.context, sample.size(), transforms.pieces(trial.slices, fold),
                       targets_for(trial, fold)}});
    };
    for (const auto [trial, fold] : now) add(*trial, fold);
    // Trees from all the seeds will most likely be wanted. They take no pass, so they may be fitted early.
    for (const auto [trial, fold] : now) {
      if (fold + 1 == sample.planned_folds && trial->candidate.learner == Candidate::Learner::kTrees &&
          trial->needs() < Needs::kSeeds && fitter_.leave_a_lane_idle(jobs))
        add(*trial, Sample::kAll);
    }
    for (std::size_t j = 0; j < now.size(); ++j) {
      Member member = fitter_.first_of(std::span(jobs).subspan(j));
      study_.problem.count_iteration();
      take(now[j], std::move(member));
    }
    tasks = tasks.subspan(now.size());
  }
}

void Trials::run_folds(const std::vector<Trial*>& trials, std::uint8_t first) {
  const Sample& sample = study_.sample;
  std::vector<Trial*> diffused;
  std::vector<Task> tasks;
  for (Trial* trial : trials) {
    if (trial->candidate.diffused) diffused.push_back(trial);
    for (std::uint8_t fold = first; !trial->candidate.diffused && fold < sample.folds; ++fold)
      tasks.push_back({trial, fold});
  }
  diffused_classes.reset();
  const bool keeps = diffused.size() == all.size() && sample.folds == 1 && sample.goal == Goal::kClasses;
  for (std::uint8_t fold = first; fold < sample.folds; ++fold) {
    diffuse(fold, diffused, [&](const Trial& trial, Field scores, Block::Form /*form*/) {
      if (keeps && trial.candidate.diffused == Diffused::kSharp) diffused_classes = std::move(scores);
    });
  }
  learn(tasks, [&](Task task, const Member& member) {
    task.trial->candidate.smoothed ? void(smooth_and_keep(task, member))
                                   : keep_scores(*task.trial, task.fold, score_sample(member, task.fold));
  });
}

void Trials::run(Cost cost) {
  std::vector<Trial*> added;
  for (const Candidate& candidate : all_candidates()) {
    if (cost == (candidate.costly ? Cost::kCheap : Cost::kCostly)) continue;
    std::optional<std::vector<Slice>> slices = slices_for(candidate);
    if (slices) added.push_back(&all.emplace_back(Trial{candidate, std::move(*slices)}));
  }
  run_folds(added, 0);
}

void Trials::run_later_folds() {
  std::vector<Trial*> trials;
  trials.reserve(all.size());
  for (Trial& trial : all) trials.push_back(&trial);
  run_folds(trials, std::exchange(study_.sample.folds, study_.sample.planned_folds));
}

void Trials::finish(const std::vector<const Trial*>& everywhere, const std::vector<const Trial*>& kept,
                    const Consume& consume) {
  const auto is_in = [](const std::vector<const Trial*>& some, const Trial& trial) {
    return std::ranges::count(some, &trial) > 0;
  };
  std::vector<Trial*> diffused;
  std::vector<Task> tasks;
  bool teaching = false;  // some later trial needs pseudo-labels
  for (auto trial = all.rbegin(); trial != all.rend(); ++trial) {
    const bool teaches = teaching && trial->candidate.weights.*usual_prior() > 0;
    if (!teaches && !is_in(everywhere, *trial) && !is_in(kept, *trial)) continue;
    teaching |= is_taught(*trial);
    trial->candidate.diffused ? diffused.push_back(&*trial) : tasks.push_back({&*trial, Sample::kAll});
  }
  diffuse(Sample::kAll, diffused, [&](const Trial& trial, Field scores, Block::Form form) {
    if (is_in(everywhere, trial)) consume(trial, std::move(scores), form);
  });
  std::ranges::reverse(tasks);
  learn(tasks, [&](Task task, Member member) {
    Trial& trial = *task.trial;
    if (trial.candidate.smoothed) {
      Field scores = smooth_and_keep(task, member);
      if (is_in(everywhere, trial)) consume(trial, std::move(scores), Block::Form::kDense);
      return;
    }
    keep_scores(trial, task.fold, score_sample(member, task.fold));
    member.scaler = trial.all.value().scaler;
    if (is_in(everywhere, trial)) {
      consume(trial, transforms.apply(member, task.fold), Block::Form::kDense);
      if (transforms.related() != nullptr) trial.importance = importance_of(study_, transforms, member, member.scaler);
    }
    if (trial.needs() <= Needs::kThisGraph) trial.member = std::move(member);
  });
}

}  // namespace tvgraph::learning

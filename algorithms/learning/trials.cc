#include "algorithms/learning/trials.h"

#include "algorithms/learning/importance.h"
#include "algorithms/learning/pseudo_labels.h"
#include "algorithms/learning/tree_learner.h"
#include "algorithms/numerics/rows.h"
#include "storage/base/archive.h"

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
bool needs_pseudo_labels(const Sample& sample) {
  return sample.goal == Goal::kClasses && 2 * sample.seeds < sample.size();
}

}  // namespace

Needs Trial::needs() const { return candidate.diffused || candidate.smoothed ? Needs::kSeeds : Member{slices}.needs(); }

float Candidate::Weights::*Trials::usual_prior() const {
  using Weights = Candidate::Weights;
  if (study_.problem.of_tables()) return &Weights::related;
  const bool both = transforms.encoder() && !study_.problem.made_from_features;
  return both || study_.sample.goal == Goal::kRanking ? &Weights::both : &Weights::edges;
}

std::optional<std::vector<Slice>> Trials::slices_for(const Candidate& candidate) {
  const Sample& sample = study_.sample;
  const bool expected = candidate.weights.*usual_prior() > 0 || candidate.weights.alone > 0;
  if (!candidate.serves(sample.goal) || (sample.folds == 0 && !expected)) return std::nullopt;
  if (study_.problem.seeds.timed() && (candidate.diffused || candidate.smoothed)) return std::nullopt;
  if (candidate.pseudo_labelled > 0 && !needs_pseudo_labels(sample) &&
      candidate.inputs[0].transform == Transform::kInputs)
    return std::nullopt;
  if (candidate.learner == Candidate::Learner::kTrees && static_cast<double>(sample.seeds) < kEnoughToEstimate)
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
  if (trial.candidate.pseudo_labelled > 0 && needs_pseudo_labels(sample)) {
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

Member Trials::fit(const Trial& trial, const TrainingRows& rows) const {
  const Candidate& candidate = trial.candidate;
  Member member{trial.slices};
  if (candidate.learner == Candidate::Learner::kTrees) {
    const bool cells = trial.slices[0].transform == Transform::kCells;
    member.forest = fit_trees(rows, cells ? transforms.encoder().value().categorical_cells() : std::vector<bool>(),
                              study_.objective);
    return member;
  }
  std::vector<InputGroup> groups;
  groups.reserve(trial.slices.size());
  for (const Slice& slice : trial.slices) groups.push_back({slice.count, Transforms::scale_of(slice.transform)});
  const bool ridge = candidate.learner == Candidate::Learner::kRidge;
  member.linear = fit_linear(rows, groups, ridge ? Objective::of(Goal::kValues) : study_.objective, candidate.penalty,
                             &member.means);
  return member;
}

Block Trials::score_sample(const Member& member, std::span<const Piece> pieces) {
  constexpr std::size_t kRowsOfATask = 32;
  const Sample& sample = study_.sample;
  RowReader reader(study_.store, pieces);
  return study_.store.add(sample.outputs, Block::Form::kDense, [&] {
    SparseMatrix rows;
    for (std::size_t i = 0; i < sample.size(); ++i) {
      rows.append_row(reader.next());
      if (rows.entries.size() + rows.rows() * sample.outputs < (1 << 17) && i + 1 < sample.size()) continue;
      study_.engine.poll();
      Matrix scores(rows.rows(), sample.outputs);
      study_.context.parallel_for(divide_up(scores.rows, kRowsOfATask), [&](std::size_t task) {
        const FlushSubnormals flush;
        for (std::size_t j = task * kRowsOfATask; j < std::min(scores.rows, (task + 1) * kRowsOfATask); ++j)
          member.score(rows[j], scores[j]);
      });
      study_.store.put(scores.values);
      rows.clear();
    }
  });
}

Field Trials::smooth(Field scores, std::uint8_t fold) {
  {
    const Field targets = study_.seed_targets(fold);
    const Scalars<float> seeds = study_.seed_flags(fold);
    each_node(study_.engine, read(seeds), read(targets), update(scores))
        .apply([&usual = study_.sample.usual](float seed, auto target, auto row) {
          for (std::size_t k = 0; k < row.size(); ++k)
            row[k] = seed > 0 ? target[k] : row[k] - static_cast<float>(usual[k]);
        });
  }
  return study_.smoothed(scores);
}

// The engine records each fold's model by itself, so that how many were fitted at once leaves no trace.
void Trials::learn(Trial& trial, const std::vector<std::uint8_t>& folds, const Consume& consume) {
  std::vector<TrainingRows> rows;
  rows.reserve(folds.size());
  for (const std::uint8_t fold : folds)
    rows.push_back({study_.store, study_.context, study_.sample.size(), transforms.pieces(trial.slices, fold),
                    targets_for(trial, fold)});
  std::vector<std::string> fitted(folds.size());
  for (std::size_t f = 0; f < folds.size(); ++f) {
    auto member = unarchive<Member>(study_.engine.once([&] {
      if (fitted[f].empty()) {
        study_.context.parallel_for(std::min(lanes_, folds.size() - f),
                                    [&](std::size_t lane) { fitted[f + lane] = archive(fit(trial, rows[f + lane])); });
      }
      return std::move(fitted[f]);
    }));
    study_.problem.count_iteration();
    if (trial.candidate.smoothed) {
      Field scores = smooth(transforms.apply(member, folds[f]), folds[f]);
      keep_scores(trial, folds[f], study_.sampled(scores));
      if (consume) consume(trial, std::move(scores), Block::Form::kDense);
      continue;
    }
    keep_scores(trial, folds[f], score_sample(member, rows[f].x));
    if (consume) consume(trial, transforms.apply(member, folds[f]), Block::Form::kDense);
    if (consume && transforms.related() != nullptr)
      trial.importance = importance_of(study_, transforms, member, trial.all.value().scaler);
    if (folds[f] != Sample::kAll || trial.needs() > Needs::kThisGraph) continue;
    member.scaler = trial.all.value().scaler;
    trial.member = std::move(member);
  }
}

void Trials::run(bool costly) {
  std::vector<Trial*> diffused;
  std::vector<Trial*> learned;
  for (const Candidate& candidate : all_candidates()) {
    std::optional<std::vector<Slice>> slices = candidate.costly == costly ? slices_for(candidate) : std::nullopt;
    if (slices)
      (candidate.diffused ? diffused : learned).push_back(&all.emplace_back(Trial{candidate, std::move(*slices)}));
  }
  std::vector<std::uint8_t> folds(study_.sample.folds);
  std::iota(folds.begin(), folds.end(), 0);
  diffused_classes.reset();
  const bool keeps = !costly && learned.empty() && folds.size() == 1 && study_.sample.goal == Goal::kClasses;
  for (const std::uint8_t fold : folds) {
    diffuse(fold, diffused, [&](const Trial& trial, Field scores, Block::Form /*form*/) {
      if (keeps && trial.candidate.diffused == Diffused::kSharp) diffused_classes = std::move(scores);
    });
  }
  for (Trial* trial : learned) learn(*trial, folds, nullptr);
}

void Trials::diffuse_later_folds() {
  std::vector<Trial*> diffused;
  diffused.reserve(all.size());
  for (Trial& trial : all) diffused.push_back(&trial);
  diffused_classes.reset();
  for (std::uint8_t fold = 1; fold < study_.sample.folds; ++fold) diffuse(fold, diffused, nullptr);
}

void Trials::finish(const std::vector<const Trial*>& everywhere, const std::vector<const Trial*>& kept,
                    const Consume& consume) {
  const auto is_in = [](const std::vector<const Trial*>& some, const Trial& trial) {
    return std::ranges::count(some, &trial) > 0;
  };
  std::vector<Trial*> diffused;
  std::vector<Trial*> learned;
  bool teaching = false;  // some later trial needs pseudo-labels
  for (auto trial = all.rbegin(); trial != all.rend(); ++trial) {
    const bool teaches = teaching && trial->candidate.weights.*usual_prior() > 0;
    if (!teaches && !is_in(everywhere, *trial) && !is_in(kept, *trial)) continue;
    teaching |= trial->candidate.pseudo_labelled > 0 && needs_pseudo_labels(study_.sample);
    (trial->candidate.diffused ? diffused : learned).push_back(&*trial);
  }
  diffuse(Sample::kAll, diffused, [&](const Trial& trial, Field scores, Block::Form form) {
    if (is_in(everywhere, trial)) consume(trial, std::move(scores), form);
  });
  for (auto trial = learned.rbegin(); trial != learned.rend(); ++trial)
    learn(**trial, {Sample::kAll}, is_in(everywhere, **trial) ? consume : nullptr);
}

}  // namespace tvgraph::learning

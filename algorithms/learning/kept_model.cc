#include "algorithms/learning/kept_model.h"

#include <ranges>

#include "algorithms/learning/estimates.h"
#include "storage/base/archive.h"
#include "storage/store/column.h"

namespace tvgraph::learning {
namespace {

std::optional<StoredEstimate> estimate_of(const Study& study, const Ensemble& ensemble) {
  Estimator estimator(study.sample.goal, study.sample.usual, study.problem.seeds.classes());
  ensemble.for_each_held_out([&](std::size_t row, std::span<const float> prediction, std::span<const float> target) {
    estimator.add(prediction, target, study.sample.weight_of(row));
  });
  const std::vector<Estimate> all = estimator.estimates();
  if (all.empty()) return std::nullopt;
  return StoredEstimate{all[0]};
}

}  // namespace

class KeptModel::Reader {
 public:
  Reader(const KeptModel& owner, std::uint8_t fold)
      : owner_(owner),
        members_(owner.study_, owner.members_, fold),
        around_(owner.study_.store, owner.around_),
        counts_(owner.study_.problem.database, owner.study_.engine.graph().neighbours) {}

  // Empty for a node with no neighbour.
  std::span<const float> at(std::size_t row) {
    const std::uint32_t count = counts_[owner_.study_.sample.nodes[row]];
    if (count == 0) return {};
    const std::span<const float> scores = members_.at(row);
    const std::span<const float> mean = around_.dense(row);
    all_.assign(scores.begin(), scores.end());
    all_.resize(scores.size() + owner_.model_.vote.rows() * mean.size());
    owner_.model_.vote.score(owner_.study_.objective, mean, static_cast<float>(count),
                             std::span(all_).subspan(scores.size()));
    return all_;
  }

 private:
  const KeptModel& owner_;
  ScoreReader members_;
  BlockReader around_;
  ColumnReader<std::uint32_t> counts_;
  std::vector<float> all_;
};

Ensembles::Ensembles(const Study& study, const Trials& trials, const Ensemble& chosen)
    : whole(chosen), portable(Ensemble::of_those(study, trials, Needs::kNeighbourhood)) {
  if (study.problem.reads_relations())
    local = study.problem.seeds.timed() ? whole : Ensemble::of_those(study, trials, Needs::kThisGraph);
}

std::vector<const Ensemble*> Ensembles::all() const {
  std::vector<const Ensemble*> some = {portable ? &*portable : nullptr, &whole, local ? &*local : nullptr};
  std::erase(some, nullptr);
  return some;
}

std::vector<const Trial*> Ensembles::kept() const {
  std::vector<const Trial*> trials;
  for (const Ensemble* ensemble : all()) {
    for (const Trial* trial : ensemble->counted()) {
      if (trial->needs() <= Needs::kThisGraph && std::ranges::count(trials, trial) == 0) trials.push_back(trial);
    }
  }
  return trials;
}

KeptModel::KeptModel(Study& study, Trials& trials, const Ensembles& ensembles, const Field& predictions)
    : study_(study), trials_(trials), members_(ensembles.kept()) {
  const Ensemble& whole = ensembles.whole;
  const Sample& sample = study.sample;
  const Seeds& seeds = study.problem.seeds;
  model_ = {.goal = sample.goal,
            .classes = seeds.classes(),
            .centre = sample.centre,
            .scale = sample.scale,
            .lowest = sample.goal == Goal::kValues ? seeds.lowest() : 0,
            .highest = sample.goal == Goal::kValues ? seeds.highest() : 0,
            .unit_weight = study.engine.graph().mean_weight(),
            .table = seeds.table(),
            .times = seeds.timed() || !study.problem.relations ? seeds.times() : study.problem.relations->times,
            .timed = seeds.timed(),
            .vote = {.counts = !study.problem.of_tables()},
            .estimate = estimate_of(study, whole)};
  for (const Trial* trial : whole.counted()) {
    const std::string source(trial->candidate.source);
    if (trial->needs() > Needs::kNeighbourhood && std::ranges::count(model_.left_out, source) == 0)
      model_.left_out.push_back(source);
  }
  if (ensembles.portable && (trials.transforms.encoder() || !ensembles.portable->counted().empty())) {
    model_.alone = stack_of(*ensembles.portable);
    model_.estimate_alone = estimate_of(study, *ensembles.portable);
  }
  if (!model_.vote.counts) {
    if (ensembles.local) model_.linked = stack_of(*ensembles.local);
    return;
  }
  measure_neighbours(predictions);
  fit_vote();
  fit_stack();
}

// With a weight for each member.
Stack KeptModel::stack_of(const Ensemble& ensemble) const {
  const Sample& sample = study_.sample;
  Stack stack{.bias = ensemble.stack.bias};
  for (const Trial* member : members_) {
    const auto found = std::ranges::find(ensemble.trials, member);
    stack.weights.push_back(found != ensemble.trials.end() ? ensemble.stack.weights[found - ensemble.trials.begin()]
                                                           : 0);
  }
  if (sample.goal == Goal::kRanking) stack.bias[0] -= study_.objective.margin_of(static_cast<float>(sample.usual[0]));
  // Bayes's rule, from the seeds' shares to those that were given.
  const std::map<std::string, double>& shares = study_.problem.options.class_shares;
  for (std::size_t k = 0; sample.goal == Goal::kClasses && !shares.empty() && k < sample.outputs; ++k) {
    const double most = std::ranges::max(shares | std::views::values);
    stack.bias[k] += study_.objective.margin_of(static_cast<float>(shares.at(model_.classes[k]) / most)) -
                     study_.objective.margin_of(static_cast<float>(sample.usual[k]));
  }
  return stack;
}

void KeptModel::measure_neighbours(const Field& predictions) {
  const bool sparse = study_.problem.sparse;
  const Block::Form form = sparse ? Block::Form::kLikelyClasses : Block::Form::kDense;
  own_ = study_.sampled(predictions, form);
  const Scalars<float> chosen = study_.sample_flags();
  const Scalars<float> degrees = study_.problem.degrees();
  Field means(study_.engine, predictions.columns());
  each_node(study_.engine, neighbour_sum(predictions, chosen, sparse), read(degrees), write(means))
      .apply([sparse](auto around, float d, auto row) {
        std::ranges::copy(around, row.begin());
        for (float& entry : ClassRow(row, sparse).scores) entry = d > 0 && std::isfinite(entry / d) ? entry / d : 0;
      });
  around_ = study_.sampled(means, form);
}

// The nodes that are not seeds; where those are few, held-out seeds too.
bool KeptModel::teaches(std::size_t row) const {
  const Sample& sample = study_.sample;
  const auto others = static_cast<double>(sample.size() - sample.seeds);
  if (!sample.is_seed(row)) return true;
  return sample.goal != Goal::kRanking && sample.held_out(row) &&
         is_drawn(sample.nodes[row],
                  (kEnoughHeldOut - others) / static_cast<double>(sample.seeds) * kFolds / sample.folds);
}

void KeptModel::fit_vote() {
  const Sample& sample = study_.sample;
  if (sample.outputs > kMostDenseClasses || sample.folds == 0) return;
  BlockReader own(study_.store, own_);
  const Block targets = study_.store.add(sample.outputs, Block::Form::kSparse, [&] {
    SparseRow row;
    for (std::size_t i = 0; i < sample.size(); ++i) {
      row.clear();
      if (teaches(i)) append_dense(own.dense(i), 0, row);
      study_.store.put(row);
    }
  });
  model_.vote.compatibility = unarchive<LinearModel>(study_.engine.once([&] {
    const TrainingRows rows{study_.store, study_.context, sample.size(), {{around_, 0, sample.outputs}}, targets};
    return archive(
        fit_linear(rows, std::array{InputGroup{sample.outputs, InputGroup::Scale::kTogether}}, study_.objective, 1));
  }));
}

void KeptModel::fit_stack() {
  const Sample& sample = study_.sample;
  const std::size_t weights = members_.size() + model_.vote.rows();
  StackingRows rows{Matrix(0, weights * sample.outputs), Matrix(0, sample.outputs)};
  const double room = static_cast<double>(kStackedCells) / static_cast<double>(sample.outputs * kSampledOthers);
  for (int f = -1; f < sample.folds; ++f) {
    const std::uint8_t fold = f < 0 ? Sample::kAll : static_cast<std::uint8_t>(f);
    Reader reader(*this, fold);
    BlockReader own(study_.store, own_);
    for (std::size_t i = 0; i < sample.size(); ++i) {
      const bool here = sample.is_seed(i) ? sample.holds_out(fold, i) : fold == Sample::kAll;
      const std::span<const float> scores =
          here && teaches(i) && is_drawn(~sample.nodes[i], room) ? reader.at(i) : std::span<const float>();
      if (scores.empty()) continue;
      rows.scores.append_row(scores);
      rows.targets.append_row(own.dense(i));
    }
  }
  rows.weights.assign(rows.targets.rows, 1);
  rows.groups.resize(rows.targets.rows);
  // A node is expected to be like its neighbours, and its features to count as much again.
  Prior prior{{model_.alone ? model_.alone->weights : std::vector<float>(), std::vector<float>(sample.outputs)}, 1, 1};
  prior.mean.weights.resize(weights);
  prior.mean.weights[members_.size()] = 1;
  if (model_.alone) {
    for (float& weight : prior.mean.weights) weight /= 2;
  }
  model_.linked = Stacker(study_.objective, rows, {std::move(prior)}, study_.context).stack();
}

void KeptModel::for_each_other_seed(const Ensemble::Visit& visit) const {
  const Sample& sample = study_.sample;
  if (!model_.vote.counts) return;
  Reader reader(*this, Sample::kAll);
  BlockReader targets(study_.store, sample.targets);
  std::vector<float> prediction(sample.outputs);
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const std::span<const float> scores =
        sample.is_seed(i) && !sample.held_out(i) ? reader.at(i) : std::span<const float>();
    if (scores.empty()) continue;
    model_.linked.value().combine(scores, prediction);
    study_.objective.link(prediction);
    visit(i, prediction, targets.dense(i));
  }
}

Model KeptModel::take() && {
  for (Trial& trial : trials_.all) {
    const auto place = std::ranges::find(members_, &trial);
    model_.models.resize(members_.size());
    if (place != members_.end()) model_.models[place - members_.begin()] = std::move(trial.member).value();
  }
  model_.encoder = trials_.transforms.encoder();
  model_.neighbours = trials_.transforms.neighbours();
  if (const RelatedColumns* related = trials_.transforms.related()) model_.aggregates = related->aggregates();
  model_.prune();
  return std::move(model_);
}

}  // namespace tvgraph::learning

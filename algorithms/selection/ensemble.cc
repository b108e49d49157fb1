#include "algorithms/selection/ensemble.h"

#include <array>

#include "algorithms/numerics/rows.h"
#include "algorithms/selection/held_out.h"

namespace tvgraph::selection {
namespace {

using namespace evidence;

constexpr std::array kSources = {
#define TVGRAPH_SOURCE(source) &(source),
#include "algorithms/evidence/sources.def"
#undef TVGRAPH_SOURCE
};

// factor (score - centre), by column. With one class of several, what is the same for every class of a row does not
// count towards the deviation. With several labels, a rare one's scores are the smaller, and are raised to match.
struct Standardiser {
  Standardiser(const Matrix& scores, const Indices& over, Job job, const std::vector<double>& shares)
      : centre(scores.columns), factor(scores.columns, 1) {
    for (std::size_t k = 0; job == kLabelSets && k < factor.size(); ++k)
      factor[k] = 1 / std::sqrt(shares[k] * (1 - shares[k]));
    for (const std::uint32_t i : over) {
      for (std::size_t k = 0; k < centre.size(); ++k) centre[k] += scores[i][k] / static_cast<double>(over.size());
    }
    const double mean_centre = row_sum(std::span(centre)) / static_cast<double>(centre.size());
    double squares = 0;
    for (const std::uint32_t i : over) {
      const double common = job == kClasses ? row_sum(scores[i]) / static_cast<double>(centre.size()) - mean_centre : 0;
      for (std::size_t k = 0; k < centre.size(); ++k)
        squares += square(factor[k] * (scores[i][k] - centre[k] - common));
    }
    const double variance = squares / static_cast<double>(over.size() * centre.size());
    for (double& entry : factor) entry = variance > kLeastVariance ? entry / std::sqrt(variance) : 0;
  }

  double operator()(double score, std::size_t k) const { return factor[k] * (score - centre[k]); }

  static constexpr double kLeastVariance = 1e-12;
  std::vector<double> centre;
  std::vector<double> factor;
};

Stacking::Link link_for(Job job) {
  if (job == kValues) return Stacking::Link::kIdentity;
  return job == kClasses ? Stacking::Link::kSoftmax : Stacking::Link::kLogistic;
}

}  // namespace

// Takes one source's scores from one training: into its models' held-out rows, or with `total` into that.
template <class Real>
class Ensemble<Real>::Sink : public ScoreSink<Real> {
 public:
  Sink(Ensemble& owner, const Training<Real>& training, Matrix& consensus)
      : owner_(owner), training_(training), consensus_(consensus) {}

  bool wants(std::size_t number) const override {
    return total == nullptr || weight_of(number) > 0 ||
           (teaching && owner_.sources_[source].first->models[number].teaches);
  }
  const Matrix& consensus() const override { return consensus_; }

  void add(std::size_t number, Rows<Real> scores) override {
    add(number, owner_.data_.sampled(scores), [&] { return std::move(scores); });
  }

  void add(std::size_t number, Matrix scores, const std::function<Rows<Real>()>& everywhere) override {
    const Sample& sample = owner_.data_.sample;
    const Job job = owner_.data_.job;
    Indices unseen = sample.others;
    if (job != kRanking) unseen.insert(unseen.end(), training_.held_out.begin(), training_.held_out.end());
    if (unseen.size() < kLeastToCentre) unseen.insert(unseen.end(), sample.seeds.begin(), sample.seeds.end());
    const Standardiser scale(scores, unseen, job, owner_.priors_.shares);
    for (std::size_t i = 0; i < scores.values.size(); ++i)
      scores.values[i] = static_cast<float>(scale(scores.values[i], i % scores.columns));
    Model& model = owner_.models_[index_of(number)];
    if (const SourceDefinition::Prior& prior = owner_.sources_[source].first->models[number]; prior.teaches) {
      for (std::size_t i = 0; i < scores.values.size(); ++i)
        consensus_.values[i] += static_cast<float>(owner_.priors_.usual_weight(prior)) * scores.values[i];
    }
    if (total == nullptr) {
      model.held_out.append_rows(scores.rows_at(training_.held_out));
    } else if (weight_of(number) > 0) {
      accumulate(everywhere(), scale, weight_of(number));
    }
  }

  std::size_t source = 0;
  bool teaching = false;  // some source that counts needs the consensus
  Rows<Real>* total = nullptr;

 private:
  static constexpr std::size_t kLeastToCentre = 10;

  std::size_t index_of(std::size_t number) const {
    return std::ranges::find(owner_.models_, source, &Model::source) - owner_.models_.begin() + number;
  }
  double weight_of(std::size_t number) const { return owner_.stacking_.weights[index_of(number)]; }

  void accumulate(const Rows<Real>& scores, const Standardiser& scale, double weight) {
    each_node(owner_.data_.engine, read(scores), update(*total)).apply([&scale, weight](auto from, auto to) {
      for (std::size_t k = 0; k < to.size(); ++k) to[k] += static_cast<Real>(weight * scale(from[k], k));
    });
  }

  Ensemble& owner_;
  const Training<Real>& training_;
  Matrix& consensus_;
};

template <class Real>
Ensemble<Real>::Ensemble(NodeData<Real>& data) : data_(data), priors_(data) {
  choose_folds();
  try_sources(/*costly=*/false);
  const HeldOutScore score(stacking_, held_out_);
  if (held_out_.targets.rows < kEnoughHeldOut || data.job == kRanking ||
      score.error > kLittleLeft * score.error_of_guessing)
    try_sources(/*costly=*/true);
  consensus_.clear();
}

template <class Real>
void Ensemble<Real>::choose_folds() {
  const Sample& sample = data_.sample;
  held_out_ = {.link = link_for(data_.job), .targets = Matrix(0, data_.problem.columns)};
  std::vector<std::size_t> by_class(data_.job == kClasses ? data_.problem.columns : 1);
  for (std::uint8_t fold = 0; fold < kFolds; ++fold) {
    if (row_sum(by_class) >= kEnoughHeldOut && std::ranges::min(by_class) >= kEnoughHeldOutPerClass) break;
    Indices rows;
    std::ranges::copy_if(sample.taught, std::back_inserter(rows),
                         [&](std::uint32_t i) { return sample.folds[i] == fold; });
    for (const std::uint32_t i : rows) {
      held_out_.weights.push_back(sample.weights[i]);
      if (!std::isnan(sample.labels[i]))
        ++by_class[by_class.size() > 1 ? static_cast<std::size_t>(sample.labels[i]) : 0];
    }
    held_out_.targets.append_rows(sample.targets.rows_at(rows));
    if (!rows.empty()) folds_.push_back(fold);
  }
  consensus_.assign(folds_.size(), Matrix(sample.size(), data_.problem.columns));
}

template <class Real>
void Ensemble<Real>::try_sources(bool costly) {
  const std::size_t first = sources_.size();

  for (const SourceDefinition* definition : kSources) {
    if (definition->costly != costly || (definition->jobs & data_.job) == 0) continue;
    std::unique_ptr<Source<Real>> source = std::get<SourceDefinition::Make<Real>>(definition->make)(data_);
    if (!source) continue;
    models_.insert(models_.end(), definition->models.size(), {sources_.size(), Matrix(0, data_.problem.columns)});
    sources_.emplace_back(definition, std::move(source));
  }
  for (std::size_t i = 0; i < folds_.size(); ++i) {
    const Training<Real> training = data_.training(folds_[i]);
    Sink sink(*this, training, consensus_[i]);
    for (sink.source = first; sink.source < sources_.size(); ++sink.source)
      sources_[sink.source].second->score(training, sink);
  }
  fit();
}

template <class Real>
void Ensemble<Real>::fit() {
  held_out_.scores.clear();
  for (const Model& model : models_) held_out_.scores.push_back(&model.held_out);
  std::vector<SourceDefinition::Prior> priors;
  for (const auto& [definition, source] : sources_)
    priors.insert(priors.end(), definition->models.begin(), definition->models.end());
  stacking_ = priors_.fit(priors, held_out_);
}

template <class Real>
Rows<Real> Ensemble<Real>::predict(const Training<Real>& training, std::vector<Vote>* votes) {
  Engine& engine = data_.engine;
  std::vector<double> weights(sources_.size());
  for (std::size_t m = 0; m < models_.size(); ++m) weights[models_[m].source] += stacking_.weights[m];
  Matrix consensus(data_.sample.size(), data_.problem.columns);
  Sink sink(*this, training, consensus);
  for (std::size_t s = 0; s < sources_.size(); ++s)
    sink.teaching = sink.teaching || (sources_[s].first->is_taught && weights[s] > 0);

  Rows<Real> total(engine, data_.problem.columns);
  each_node(engine, write(total)).apply([&bias = stacking_.bias](auto row) {
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = static_cast<Real>(bias[k]);
  });
  std::vector<double> heaviest;  // of the sources that share each vote's name
  for (sink.source = 0; sink.source < sources_.size(); ++sink.source) {
    const auto& [definition, source] = sources_[sink.source];
    const double weight = weights[sink.source];
    if (weight == 0 && !(sink.teaching && definition->models[0].teaches)) continue;
    Rows<Real> part(engine, total.columns());
    sink.total = &part;
    source->score(training, sink);
    if (weight == 0) continue;
    Scalars<Real> vote(engine);
    each_node(engine, read(part), update(total), write(vote))
        .apply([&bias = stacking_.bias, job = data_.job](auto from, auto to, Real& choice) {
          std::size_t best = 0;
          for (std::size_t k = 0; k < to.size(); ++k) {
            to[k] += from[k];
            best = from[k] > from[best] ? k : best;
          }
          if (job == kValues || job == kRanking) {
            choice = job == kValues ? from[0] + static_cast<Real>(bias[0]) : sigmoid(from[0]);
          } else {
            choice = static_cast<Real>(best);
          }
        });
    if (votes == nullptr) continue;
    const double share = weight / row_sum(std::span(weights));
    const auto same = std::ranges::find(*votes, definition->name, &Vote::source);
    if (same == votes->end()) {
      votes->push_back({std::string(definition->name), share, std::move(vote)});
      heaviest.push_back(weight);
      continue;
    }
    same->share += share;
    double& most = heaviest[same - votes->begin()];
    if (weight > most) same->field = std::move(vote);
    most = std::max(most, weight);
  }
  return total;
}

template class Ensemble<float>;
template class Ensemble<double>;

}  // namespace tvgraph::selection

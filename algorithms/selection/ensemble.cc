#include "algorithms/selection/ensemble.h"

#include <array>

#include "algorithms/numerics/rows.h"

namespace tvgraph::selection {
namespace {

using namespace evidence;

constexpr std::array kSources = {
#define TVGRAPH_SOURCE(source) &(source),
#include "algorithms/evidence/sources.def"
#undef TVGRAPH_SOURCE
};

// factor (score - centre). What is the same for every class of a row does not count towards the deviation.
struct Standardiser {
  Standardiser(const Matrix& scores, const Indices& over) : centre(scores.columns) {
    for (const std::uint32_t i : over) {
      for (std::size_t k = 0; k < centre.size(); ++k) centre[k] += scores[i][k] / static_cast<double>(over.size());
    }
    const double mean_centre = row_sum(std::span(centre)) / static_cast<double>(centre.size());
    double squares = 0;
    for (const std::uint32_t i : over) {
      const double common =
          centre.size() > 1 ? row_sum(scores[i]) / static_cast<double>(centre.size()) - mean_centre : 0;
      for (std::size_t k = 0; k < centre.size(); ++k) squares += square(scores[i][k] - centre[k] - common);
    }
    const double variance = squares / static_cast<double>(over.size() * centre.size());
    factor = variance > 1e-12 ? 1 / std::sqrt(variance) : 0;
  }

  std::vector<double> centre;
  double factor;
};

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
    Indices unseen = sample.others;
    unseen.insert(unseen.end(), training_.held_out.begin(), training_.held_out.end());
    const Standardiser scale(scores, unseen.size() >= kLeastToCentre ? unseen : sample.seeds);
    for (std::size_t i = 0; i < scores.values.size(); ++i)
      scores.values[i] = static_cast<float>(scale.factor * (scores.values[i] - scale.centre[i % scores.columns]));
    Model& model = owner_.models_[index_of(number)];
    if (owner_.sources_[source].first->models[number].teaches) {
      for (std::size_t i = 0; i < scores.values.size(); ++i)
        consensus_.values[i] += static_cast<float>(model.prior) * scores.values[i];
    }
    if (total == nullptr) {
      const Matrix rows = scores.rows_at(training_.held_out);
      model.held_out.values.insert(model.held_out.values.end(), rows.values.begin(), rows.values.end());
      model.held_out.rows += rows.rows;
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
    each_node(owner_.data_.engine, read(scores), update(*total))
        .apply([&centre = scale.centre, factor = weight * scale.factor](auto from, auto to) {
          for (std::size_t k = 0; k < to.size(); ++k) to[k] += static_cast<Real>(factor * (from[k] - centre[k]));
        });
  }

  Ensemble& owner_;
  const Training<Real>& training_;
  Matrix& consensus_;
};

template <class Real>
Ensemble<Real>::Ensemble(NodeData<Real>& data) : data_(data) {
  choose_folds();
  try_sources(/*costly=*/false);
  const HeldOutScore score(stacking_, held_out_);
  if (held_out_.labels.size() < kEnoughHeldOut || score.error > kLittleLeft * score.error_of_guessing)
    try_sources(/*costly=*/true);
  consensus_.clear();
}

template <class Real>
void Ensemble<Real>::choose_folds() {
  const Sample& sample = data_.sample;
  std::vector<std::size_t> by_class(data_.problem.columns);
  for (std::uint8_t fold = 0; fold < kFolds; ++fold) {
    if (held_out_.labels.size() >= kEnoughHeldOut && std::ranges::min(by_class) >= kEnoughHeldOutPerClass) break;
    const std::size_t before = held_out_.labels.size();
    for (const std::uint32_t i : sample.seeds) {
      if (sample.folds[i] != fold) continue;
      held_out_.labels.push_back(sample.labels[i]);
      held_out_.weights.push_back(sample.weights[i]);
      ++by_class[by_class.size() > 1 ? static_cast<std::size_t>(sample.labels[i]) : 0];
    }
    if (held_out_.labels.size() > before) folds_.push_back(fold);
  }
  consensus_.assign(folds_.size(), Matrix(sample.size(), data_.problem.columns));
}

template <class Real>
void Ensemble<Real>::try_sources(bool costly) {
  const std::size_t first = sources_.size();
  const double scale = data_.problem.seeds.task() == Task::kRegress ? kPriorForValues : 1;
  for (const SourceDefinition* definition : kSources) {
    if (definition->costly != costly) continue;
    std::unique_ptr<Source<Real>> source = std::get<SourceDefinition::Make<Real>>(definition->make)(data_);
    if (!source) continue;
    for (std::size_t number = 0; number < definition->models.size(); ++number) {
      const SourceDefinition::Prior& prior = definition->models[number];
      models_.push_back({sources_.size(), number, scale * (data_.features ? prior.with_features : prior.edges_alone),
                         Matrix(0, data_.problem.columns)});
    }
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
  Stacking prior{.bias = std::vector<double>(data_.problem.columns)};
  for (std::size_t k = 0; prior.bias.size() > 1 && k < prior.bias.size(); ++k)
    prior.bias[k] = std::log(data_.problem.given.mean[k]);
  held_out_.scores.clear();
  for (const Model& model : models_) {
    held_out_.scores.push_back(&model.held_out);
    prior.weights.push_back(model.prior);
  }
  stacking_ = prior.fitted(held_out_, {.weights = kWeightPenalty, .bias = kBiasPenalty});
  for (double& weight : stacking_.weights) weight = weight < kLeastWeight ? 0 : weight;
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
        .apply([&bias = stacking_.bias](auto from, auto to, Real& choice) {
          std::size_t best = 0;
          for (std::size_t k = 0; k < to.size(); ++k) {
            to[k] += from[k];
            best = from[k] > from[best] ? k : best;
          }
          choice = bias.size() > 1 ? static_cast<Real>(best) : from[0] + static_cast<Real>(bias[0]);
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

HeldOutScore::HeldOutScore(const Stacking& stacking, const Stacking::Data& data) {
  std::vector<double> sum(stacking.bias.size());
  std::vector<double> shares(sum.size());  // or the mean value
  const double total = std::accumulate(data.weights.begin(), data.weights.end(), 0.0);
  double squares = 0;
  for (std::size_t i = 0; i < data.labels.size(); ++i) {
    stacking.combine(data, i, sum);
    const double label = data.labels[i];
    const double weight = data.weights[i] / total;
    errors.push_back(sum.size() == 1 ? square(sum[0] - label) : (static_cast<double>(largest(sum)) == label ? 0 : 1));
    error += weight * errors.back();
    shares[sum.size() == 1 ? 0 : static_cast<std::size_t>(label)] += weight * (sum.size() == 1 ? label : 1);
    squares += weight * label * label;
  }
  error_of_guessing = sum.size() == 1 ? squares - square(shares[0]) : 1 - shares[largest(shares)];
}

template class Ensemble<float>;
template class Ensemble<double>;

}  // namespace tvgraph::selection

// Linked nodes are alike: the stages of poisson-tv, from every seed.
#include "algorithms/evidence/source.h"
#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/methods/poisson_tv/poisson_tv.h"
#include "algorithms/numerics/rows.h"

namespace tvgraph::evidence {
namespace {

template <class Real>
class Diffusion : public Source<Real> {
 public:
  explicit Diffusion(NodeData<Real>& data) : data_(data) {}

  void score(const Training<Real>& training, ScoreSink<Real>& sink) override {
    const Problem<Real>& problem = data_.problem;
    if (problem.seeds.task() == Task::kRegress) return interpolate(training, sink);
    const PoissonTv<Real> stages(problem, training.seeds);
    Rows<Real> x = stages.diffuse();
    if (sink.wants(kSmooth)) sink.add(kSmooth, centred(x, training));
    if (!sink.wants(kSharp)) return;
    x = stages.sharpen(std::move(x), constraint_within(problem.options.epsilon.value_or(0), training.seeds.count));
    sink.add(kSharp, centred(x, training));
  }

 private:
  enum Model : std::size_t { kSharp, kSmooth };

  // So that a node which no seed reaches has no leaning.
  Rows<Real> centred(const Rows<Real>& shares, const Training<Real>& training) const {
    Rows<Real> scores(data_.engine, shares.columns());
    each_node(data_.engine, read(shares), write(scores)).apply([&mean = training.seeds.mean](auto from, auto to) {
      const bool reached = row_sum(from) > 0;
      for (std::size_t k = 0; k < to.size(); ++k) to[k] = reached ? from[k] - static_cast<Real>(mean[k]) : 0;
    });
    return scores;
  }

  void interpolate(const Training<Real>& training, ScoreSink<Real>& sink) const {
    const Interpolants<Real> interpolants(data_.problem, training.seeds);
    for (const Model model : {kSharp, kSmooth}) {
      Rows<Real> scores(data_.engine, 1);
      each_node(data_.engine, read(model == kSharp ? interpolants.exact() : interpolants.smoothed()),
                read(interpolants.reached()), write(scores))
          .apply([mean = training.seeds.mean[0], scale = data_.sample.scale](auto x, Real reached, auto to) {
            to[0] = reached > 0 ? static_cast<Real>((x[0] - mean) / scale) : 0;
          });
      if (sink.wants(model)) sink.add(model, std::move(scores));
    }
  }

  NodeData<Real>& data_;
};

}  // namespace

const SourceDefinition kDiffusion = {.name = "diffusion",
                                     .models = {{.alike = 0.3, .nearest = 1.2, .edges_alone = 1, .teaches = true},
                                                {.alike = 0.2, .nearest = 0.3, .edges_alone = 0.5, .teaches = true}},
                                     .make = {make_always<Diffusion, float>, make_always<Diffusion, double>},
                                     .jobs = kClasses | kValues};

}  // namespace tvgraph::evidence

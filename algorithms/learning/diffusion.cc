#include "algorithms/learning/diffusion.h"

#include "algorithms/methods/poisson_tv/class_scores.h"
#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/methods/poisson_tv/poisson_tv.h"
#include "algorithms/methods/tv/tv.h"

namespace tvgraph::learning {
namespace {

constexpr std::uint64_t kTvSteps = 10;       // enough to move a border a few hops
constexpr std::uint64_t kFinalTvSteps = 50;  // and to level a plateau of values
constexpr double kNearSpreading = 0.5;       // beside kSmoothing
constexpr double kWalk = 0.95;               // the chance that a walk from a ranking's seed goes on
constexpr int kWalkSteps = 40;
constexpr double kLeastProximity = 1e-3;  // of the mean: below this the scale is no longer logarithmic

bool wants(Diffusion::Wanted wanted, Diffused kind) { return wanted[static_cast<std::size_t>(kind)]; }

template <class Real>
SeedField<Real> seeds_of(const Problem<Real>& problem, const Sample& sample, std::uint8_t fold) {
  FoldSeeds seeds(problem.seeds, sample, fold);
  Scalars<Real> labels(problem.engine, Use::kLocal,
                       [&](Node /*node*/) { return seeds.next().value_or(SeedField<Real>::kNone); });
  return {problem.engine, std::move(labels), problem.columns};
}

// A node that no seed reaches has the usual shares.
template <class Real>
Field to_chances(const Problem<Real>& problem, const Sample& sample, Rows<Real> scores) {
  if constexpr (std::is_same_v<Real, float>) {
    if (problem.sparse || problem.reach.nodes() == problem.engine.graph().nodes) return scores;
  }
  Field chances(problem.engine, scores.columns());
  each_node(problem.engine, read(scores), write(chances)).apply([&usual = sample.usual](auto from, auto to) {
    const bool reached = row_sum(from) > 0;
    for (std::size_t k = 0; k < to.size(); ++k) to[k] = static_cast<float>(reached ? from[k] : usual[k]);
  });
  return chances;
}

// Repeats u = share P u + (1 - share) v, where P takes the mean over the neighbours. The last step is damped, which
// cancels the swing between the two sides of a bipartite graph.
Field walked(Study& study, const Field& v, double share, int steps) {
  Field u = copy_of(study.engine, v);
  for (int step = 0; step < steps; ++step) {
    const Field around = study.neighbour_mean(u);
    const auto a = static_cast<float>(share);
    const float kept = step + 1 == steps ? a / (1 + a) : 0;
    each_node(study.engine, read(v), read(around), update(u)).apply([=](auto v_i, auto around_i, auto u_i) {
      u_i[0] = kept * u_i[0] + (1 - kept) * (a * around_i[0] + (1 - a) * v_i[0]);
    });
    study.problem.count_iteration();
  }
  return u;
}

}  // namespace

bool Diffusion::prunes_always() const { return precise_ == nullptr && study_.sample.outputs > kMostDenseClasses; }

bool Diffusion::offers(Diffused kind) const {
  const Goal goal = study_.sample.goal;
  if (kind == Diffused::kPruned)
    return goal == Goal::kClasses && study_.sample.outputs > kSparseEntries && !prunes_always();
  if (kind != Diffused::kDenoised) return true;
  return !study_.problem.features && (goal == Goal::kValues || (goal == Goal::kClasses && !prunes_always()));
}

template <class Real>
void Diffusion::of_classes(const Problem<Real>& problem, std::uint8_t fold, Wanted wanted, const Consume& consume) {
  const SeedField<Real> seeds = seeds_of(problem, study_.sample, fold);
  const PoissonTv<Real> stages(problem, seeds);
  const Block::Form form = problem.sparse ? Block::Form::kLikelyClasses : Block::Form::kDense;
  const auto give = [&](Diffused kind, const Rows<Real>& x) {
    if (wants(wanted, kind)) consume(kind, to_chances(problem, study_.sample, to_scores(problem, seeds, x)), form);
  };
  Rows<Real> x = stages.diffuse();
  if (wants(wanted, Diffused::kSmooth))
    consume(Diffused::kSmooth, to_chances(problem, study_.sample, copy_of(problem.engine, x)), form);
  if ((wanted & ~Wanted(1U << static_cast<unsigned>(Diffused::kSmooth))).none()) return;
  x = stages.sharpen(std::move(x), constraint_within(problem.options.epsilon.value_or(0), seeds.count));
  give(Diffused::kSharp, x);
  if (wants(wanted, Diffused::kDenoised) && !stages.collapsed())
    x = descend_tv(problem, seeds, std::move(x), kTvSteps).x;
  give(Diffused::kDenoised, x);
}

template <class Real>
void Diffusion::of_values(const Problem<Real>& problem, std::uint8_t fold, Wanted wanted, const Consume& consume) {
  const SeedField<Real> seeds = seeds_of(problem, study_.sample, fold);
  const Interpolants<Real> interpolants(problem, seeds);
  const auto give = [&](Diffused kind, const Rows<Real>& x) {
    if (!wants(wanted, kind)) return;
    Field scores(problem.engine, 1);
    each_node(problem.engine, read(x), read(interpolants.reached()), write(scores))
        .apply([centre = study_.sample.centre, scale = study_.sample.scale](auto from, Real reached, auto to) {
          to[0] = reached > 0 ? static_cast<float>((from[0] - centre) / scale) : 0;
        });
    consume(kind, std::move(scores), Block::Form::kDense);
  };
  const std::optional<double> epsilon = problem.options.epsilon;
  give(Diffused::kSharp, interpolants.blended(epsilon ? interpolants.blend_within(*epsilon) : Blend{.shrinkage = 0}));
  give(Diffused::kSmooth, interpolants.smoothed());
  if (!wants(wanted, Diffused::kDenoised)) return;
  Rows<Real> start = interpolants.blended(epsilon ? interpolants.blend_within(*epsilon) : Blend{});
  const double before = problem.total_variation(start);
  const TvSolution<Real> solution =
      descend_tv(problem, seeds, std::move(start), fold == Sample::kAll ? kFinalTvSteps : 2 * kTvSteps);
  flattening = before > 0 ? solution.objective / before : 1;
  give(Diffused::kDenoised, solution.x);
}

// Each label's share of the seeds around a node. Where little arrives from them, it counts for less.
void Diffusion::of_labels(std::uint8_t fold, Wanted wanted, const Consume& consume) {
  const Field targets = study_.seed_targets(fold);
  const Scalars<float> seeds = study_.seed_flags(fold);
  const auto slack =
      static_cast<float>(0.1 * study_.problem.given.count / static_cast<double>(study_.engine.graph().nodes));
  for (const Diffused kind : {Diffused::kSharp, Diffused::kSmooth}) {
    if (!wants(wanted, kind)) continue;
    const double share = kind == Diffused::kSharp ? kSmoothing : kNearSpreading;
    const Field arrived = study_.smoothed(seeds, share);
    Field scores = study_.smoothed(targets, share);
    each_node(study_.engine, read(arrived), update(scores)).apply([slack](auto total, auto row) {
      for (float& entry : row) entry /= total[0] + slack;
    });
    consume(kind, std::move(scores), Block::Form::kDense);
  }
}

// Personalised PageRank over the degree, on a logarithmic scale. Smoothed once more, it favours a region that is near
// as a whole over a node that only touches a seed.
void Diffusion::of_ranking(std::uint8_t fold, const Consume& consume) {
  Engine& engine = study_.engine;
  Scalars<float> sources = study_.seed_flags(fold);
  double total = 0;
  // A seed of many neighbours counts for more, but not for as much more as it has.
  each_node(engine, read(study_.degrees()), update(sources), sum(total))
      .apply([](float d, float& source, double& mass) {
        source = d > 0 ? source / std::sqrt(d) : 0;
        mass += source * d;
      });
  Field near = walked(study_, sources, kWalk, kWalkSteps);
  each_node(engine, update(near))
      .apply([factor = total > 0 ? 2 * static_cast<double>(engine.graph().edges) / total : 0](auto row) {
        row[0] = static_cast<float>(std::log1p(factor * row[0] / kLeastProximity));
      });
  Field region = walked(study_, near, kSmoothing, kSmoothingSteps);
  consume(Diffused::kSharp, std::move(near), Block::Form::kDense);
  consume(Diffused::kSmooth, std::move(region), Block::Form::kDense);
}

void Diffusion::run(std::uint8_t fold, Wanted wanted, const Consume& consume) {
  if (wanted.none()) return;
  const Problem<float>& problem = study_.problem;
  const Goal goal = study_.sample.goal;
  if (goal == Goal::kLabels) return of_labels(fold, wanted, consume);
  if (goal == Goal::kRanking) {
    return of_ranking(fold, [&](Diffused kind, Field scores, Block::Form form) {
      if (wants(wanted, kind)) consume(kind, std::move(scores), form);
    });
  }
  if (goal == Goal::kValues)
    return precise_ != nullptr ? of_values(*precise_, fold, wanted, consume)
                               : of_values(problem, fold, wanted, consume);

  const auto pruned = [&](Wanted some, const Consume& take) {
    Inputs inputs = problem;
    inputs.sparse = true;
    of_classes(Problem<float>(problem.engine, inputs, problem.summary), fold, some, take);
  };
  if (wants(wanted, Diffused::kPruned)) {
    pruned(1U << static_cast<unsigned>(Diffused::kSharp), [&](Diffused /*kind*/, Field scores, Block::Form form) {
      consume(Diffused::kPruned, std::move(scores), form);
    });
  }
  if (wanted.reset(static_cast<std::size_t>(Diffused::kPruned)).none()) return;
  if (precise_ != nullptr) return of_classes(*precise_, fold, wanted, consume);
  prunes_always() && !problem.sparse ? pruned(wanted, consume) : of_classes(problem, fold, wanted, consume);
}

}  // namespace tvgraph::learning

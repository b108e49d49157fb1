// Learning again after a small change. A node moves towards the mean of its neighbours by the share of its edges that
// are new, or that lead to a seed which has changed, and as far as diffusion counted. The earlier run's choice,
// calibration and estimates stand.
#include "algorithms/selection/update.h"

#include "algorithms/learn_summary.h"
#include "algorithms/methods/poisson_tv/class_scores.h"
#include "algorithms/methods/poisson_tv/harmonic.h"
#include "algorithms/numerics/flood_fill.h"
#include "algorithms/selection/constants.h"
#include "algorithms/selection/nearby_seeds.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/store/column.h"

namespace tvgraph::selection {
namespace {

double drift_of_edges(const Origin& origin, const GraphInfo& graph) {
  return origin.drift + static_cast<double>(graph.edges - origin.edges) / static_cast<double>(graph.edges);
}

// Diffusion's share of the evidence.
double trust_in_neighbours(const LearnSummary& summary) {
  const auto found = std::ranges::find(summary.evidence, "diffusion", &Evidence::source);
  return found == summary.evidence.end() || summary.linked_nodes_differ ? 0 : found->weight;
}

// The earlier result, as rows that sum to 1: a value is a mix of the lowest seed and the highest.
template <class Real>
class Update {
 public:
  Update(const Problem<Real>& problem, double trust)
      : problem_(problem),
        engine_(problem.engine),
        earlier_(problem.earlier.value()),
        trust_(static_cast<Real>(trust)),
        values_(problem.seeds.task() == Task::kRegress),
        x_(engine_, values_ ? kFloodFillColumns : (problem.sparse ? kSparseWidth : problem.columns), Use::kGathered),
        moves_(engine_),
        roles_(engine_) {
    load();
    drift_ += drift_of_edges(earlier_.origin, engine_.graph());
  }

  double drift() const { return drift_; }
  bool is_small() const {
    return drift_ <= kMostDrift && (diffused() || !blanks_) && (!surprised_ || surprises_are_local(problem_, roles_));
  }

  Rows<Real> finish() && {
    engine_.keep_no_adjacency();
    if (surprised_) move_beside_surprises();
    if (surprised_ || earlier_.stale) move_towards_neighbours();
    if (blanks_) flood_fill(problem_, x_);
    if (values_) return to_values();
    if (diffused() && problem_.seeds.fingerprint() != earlier_.origin.seeds)
      finish_scores(problem_, 1, problem_.options.epsilon.value_or(1), x_);
    return std::move(x_);
  }

 private:
  struct Change {
    float move;  // the share of the way to the neighbours' mean
    SeedRole role;
  };

  bool diffused() const { return earlier_.votes.empty(); }  // and weighed no other evidence

  void set_value(double value, std::span<Real> row) const {
    row.back() =
        static_cast<Real>(std::clamp((value - problem_.lowest()) / (problem_.highest() - problem_.lowest()), 0.0, 1.0));
    row.front() = 1 - row.back();
  }

  // How wrong the result was about a seed, from 0 to 1.
  double surprise(const ResultRow& before, double label) const {
    if (!before.labelled()) return 1;
    if (!values_) return before.label == label ? 0 : 1;
    constexpr double kDeviationsInRange = 4;
    return std::min(1.0,
                    square(kDeviationsInRange * (before.value - label) / (problem_.highest() - problem_.lowest())));
  }

  void set_scores(const ResultRow& before, const ResultReader& reader, std::span<Real> row) const {
    if (!problem_.sparse) {
      std::ranges::copy(before.scores, row.begin());
      return;
    }
    ClassRow classes(row, true);
    for (const std::uint16_t label : reader.kept()) {
      if (before.scores[label] > 0) classes.set(label, before.scores[label]);
    }
  }

  SeedRole load_row(const ResultRow& before, const ResultReader& reader, std::optional<double> label, bool reached,
                    std::span<Real> row) {
    constexpr double kSurprising = 0.25;
    const double missed = label ? surprise(before, *label) : (before.seed() ? 1 : 0);
    drift_ += missed / problem_.given.count;
    const bool settled = label && before.seed() && missed == 0;
    if (label && !settled && !values_) {
      ClassRow(row, problem_.sparse).set_only(static_cast<std::size_t>(*label));
    } else if (values_ && reached && (label || before.labelled())) {
      set_value(label.value_or(before.value), row);
    } else if (reached && before.labelled()) {
      set_scores(before, reader, row);
    } else if (reached) {
      blanks_ = true;
      drift_ += 1 / static_cast<double>(problem_.reach.nodes());
    }
    if (settled) return SeedRole::kSettled;
    surprised_ |= missed >= kSurprising;
    return missed >= kSurprising ? SeedRole::kSurprising : SeedRole::kNone;
  }

  // Every rank and a resumed run read the same, so what this finds may steer them.
  void load() {
    const GraphInfo& graph = engine_.graph();
    ResultReader result(problem_.database, earlier_);
    ColumnReader<double> degrees(problem_.database, graph.degrees);
    ColumnReader<double> old_degrees(problem_.database, earlier_.origin.degrees);
    Seeds::Cursor labels(problem_.seeds);
    LabelledNodes labelled(problem_);
    Spill changes(engine_.context().temp_dir());
    double weight_changed = 0;
    x_.fill([&](Node node, std::span<Real> row) {
      const ResultRow before = result.row(node);
      const std::optional<double> label = labels.next();
      const SeedRole role = load_row(before, result, label, labelled.next(), row);
      const double now = degrees[node];
      const double then = node < earlier_.nodes ? old_degrees[node] : 0;
      const double share = now == then ? 0 : std::abs(now - then) / std::max(now, then);
      weight_changed += std::abs(now - then);
      changes.put(Change{label ? 0 : (before.seed() ? 1 : static_cast<float>(share < kLeastMove ? 0 : share)), role});
    });
    // Heavy edges, and repeats that add up, count for more than their number.
    drift_ += std::max(
        0.0, weight_changed / graph.total_degree + earlier_.origin.drift - drift_of_edges(earlier_.origin, graph));
    SpillReader moves(changes);
    moves_.fill([&](Node /*node*/, std::span<Real> row) { row[0] = moves.get<Change>().move; });
    if (!surprised_) return;
    SpillReader roles(changes);
    roles_.fill([&](Node /*node*/, std::span<Real> row) { row[0] = as_number<Real>(roles.get<Change>().role); });
  }

  void move_beside_surprises() {
    Scalars<Real> surprises(engine_, Use::kGathered);
    each_node(engine_, read(roles_), write(surprises)).apply([](Real role, Real& is_one) {
      is_one = role == as_number<Real>(SeedRole::kSurprising) ? 1 : 0;
    });
    const Scalars<Real> degree = problem_.degrees();
    each_node(engine_, neighbour_sum(surprises), read(problem_.given.labels), read(degree), update(moves_))
        .apply([](auto around, Real label, Real d, Real& move) {
          // The mean itself gives such a seed only that share, so the root makes up for counting it twice.
          if (std::isnan(label) && around[0] > 0) move = std::min<Real>(1, move + std::sqrt(around[0] / d));
        });
  }

  void move_towards_neighbours() {
    Rows<Real> next(engine_, x_.columns());
    each_node(engine_, neighbour_sum(x_, moves_, problem_.sparse), read(moves_), read(x_), write(next))
        .apply([trust = trust_, sparse = problem_.sparse](auto around, Real move, auto own, auto row) {
          std::ranges::copy(own, row.begin());
          if (move == 0) return;
          const ClassRow theirs(around, sparse);
          const Real total = row_sum(theirs.scores);
          if (total == 0) return;
          ClassRow mix(row, sparse);
          for (Real& score : mix.scores) score *= 1 - trust * move;
          mix.prune(0);
          for (std::size_t i = 0; i < theirs.scores.size(); ++i) {
            const Real added = trust * move * theirs.scores[i] / total;
            if (added > 0) mix.add(theirs.class_at(i), added);
          }
          normalise(mix.scores);
        });
    each_node(engine_, read(next), write(x_)).apply([](auto from, auto to) { std::ranges::copy(from, to.begin()); });
    problem_.count_iteration();
  }

  Rows<Real> to_values() const {
    Rows<Real> values(engine_, 1, Use::kGathered);
    each_node(engine_, read(problem_.given), read(x_), write(values))
        .apply(
            [lowest = problem_.lowest(), range = problem_.highest() - problem_.lowest()](auto y, auto mix, auto value) {
              value[0] = y ? y[0] : static_cast<Real>(lowest + range * mix.back());
            });
    return values;
  }

  const Problem<Real>& problem_;
  Engine& engine_;
  const ResultInfo& earlier_;
  Real trust_;
  bool values_;
  Rows<Real> x_;
  Scalars<Real> moves_;
  Scalars<Real> roles_;
  double drift_ = 0;
  bool surprised_ = false;
  bool blanks_ = false;  // some node is newly reached
};

}  // namespace

bool may_update(const ResultInfo& earlier, const GraphInfo& graph, const Seeds& seeds,
                const std::optional<FeatureInfo>& features) {
  if (earlier.origin.edges < kLeastEdgesToUpdate || earlier.multilabel || earlier.ranking) return false;
  // The models are not kept, so they cannot be asked about new features or nodes.
  if (earlier.origin.features != (features ? features->fingerprint : 0) ||
      (!earlier.votes.empty() && earlier.nodes != graph.nodes))
    return false;
  const bool changed = earlier.stale || earlier.origin.seeds != seeds.fingerprint();
  const LearnSummary summary = parse_learn_summary(earlier.summary);
  return changed && drift_of_edges(earlier.origin, graph) <= kMostDrift && summary.task == seeds.task() &&
         (summary.estimated_accuracy || summary.estimated_r2);
}

template <class Real>
std::optional<Rows<Real>> update_earlier(const Problem<Real>& problem) {
  if ((problem.earlier.value().kept_classes > 0) != problem.sparse) return std::nullopt;
  const LearnSummary before = parse_learn_summary(problem.earlier.value().summary);
  Update<Real> update(problem, trust_in_neighbours(before));
  if (!update.is_small()) return std::nullopt;
  problem.engine.context().note(
      "little has changed, so the result " + quote(problem.options.name) + " is brought up to date",
      {phrase("{} learns from the start", option("fresh"))});
  LearnSummary& summary = problem.summary;
  summary.method = before.method;
  summary.choice = before.choice;
  summary.estimated_accuracy = before.estimated_accuracy;
  summary.estimated_r2 = before.estimated_r2;
  summary.no_better_than_guessing = before.no_better_than_guessing;
  summary.evidence = before.evidence;
  summary.linked_nodes_differ = before.linked_nodes_differ;
  problem.drift = update.drift();
  return std::move(update).finish();
}

template std::optional<Rows<float>> update_earlier(const Problem<float>&);
template std::optional<Rows<double>> update_earlier(const Problem<double>&);

}  // namespace tvgraph::selection

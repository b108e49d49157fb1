// Which labels to ask for next.
//
// A label helps the nodes around it, so each node's uncertainty takes a short random walk, and a node is utility the
// uncertainty that arrives there. That favours well-connected nodes in doubtful regions. Being near a seed lessens the
// utility. The best are then taken one at a time, each making its neighbourhood and its class less wanted.
#include "algorithms/analysis/suggest.h"

#include <algorithm>
#include <cmath>
#include <queue>

#include "algorithms/analysis/top_k.h"
#include "algorithms/analysis/unreached.h"
#include "storage/base/random.h"
#include "storage/store/column.h"
#include "storage/store/node_file.h"

namespace tvgraph {
namespace {

using Values = NodeFile<float>;

// The constants were chosen on the graphs of docs/guide/accuracy.md, by the gain over labelling at random.
constexpr int kUncertaintySteps = 3;       // of a lazy walk: what a new seed would settle lies this near
constexpr double kLaziness = 0.5;          // the chance that it stays
constexpr double kUncertaintyFloor = 0.5;  // of the mean: a whole region can be sure, and wrong
constexpr int kNearnessSteps = 4;          // of a walk that may meet a seed
constexpr std::size_t kSampledNeighbours = 63;
constexpr double kBesideOneTaken = 0.5;  // what is left of a node's utility then
constexpr std::size_t kLeastCandidates = 2000;
constexpr double kServedPerCorrection = 6;  // one more seed puts right one in so many of the nodes that it serves

// 0 for a sure label, and 1 where the two best classes tie. A real value has no scores, and counts as uncertain.
float uncertainty_of(const ResultRow& row) {
  if (row.scores.empty()) return 1;
  float second = 0;
  for (std::size_t k = 0; k < row.scores.size(); ++k)
    second = k == row.label ? second : std::max(second, row.scores[k]);
  return std::clamp(1 - row.scores[row.label] + second, 0.0F, 1.0F);
}

struct Candidate {
  double utility = 0;
  Node node = 0;
  std::uint16_t label = 0;

  bool beats(const Candidate& other) const {
    return utility != other.utility ? utility > other.utility : shuffled(node) < shuffled(other.node);
  }
};

class Scorer {
 public:
  Scorer(const Store& store, const GraphReader& graph, ResultReader& result, const Context& context)
      : graph_(graph),
        context_(context),
        degrees_(store.database(), graph.info().degrees),
        facts_(context),
        classes_(std::max<std::size_t>(result.classes().size(), 1)) {
    for (Node node = 0; node < graph.info().nodes; ++node) {
      const ResultRow row = result.row(node);
      const Fact fact = {row.status == NodeStatus::kLearned ? uncertainty_of(row) : 0, row.label, row.seed(),
                         row.status == NodeStatus::kLearned};
      facts_.push(fact);
      classes_[row.label].seeds += fact.seed ? 1 : 0;
      classes_[row.label].nodes += row.labelled() ? 1 : 0;
      seeds_ += fact.seed ? 1 : 0;
      learned_ += fact.learned ? 1 : 0;
      uncertainty_ += fact.uncertainty;
    }
  }

  struct Class {
    double nodes = 0;
    double seeds = 0;
  };
  const std::vector<Class>& classes() const { return classes_; }
  double seeds() const { return seeds_; }
  double learned() const { return learned_; }

  std::vector<Candidate> best(std::size_t count, const std::function<bool(Node)>& allowed) {
    if (learned_ == 0) return {};
    const Values arrivals = arriving_uncertainty();
    const Values nearness = nearness_to_seeds();
    double mean_nearness = 1e-30;
    for (SpillReader near = nearness.reader(); !near.done();) mean_nearness += near.get<float>() / (seeds_ + learned_);
    TopK<Candidate> candidates(count);
    SpillReader facts = facts_.reader();
    SpillReader arrived = arrivals.reader();
    SpillReader near = nearness.reader();
    for (Node node = 0; node < graph_.info().nodes; ++node) {
      const auto fact = facts.get<Fact>();
      const double utility =
          arrived.get<float>() * (degrees_[node] > 0 ? degrees_[node] : 1) / (1 + near.get<float>() / mean_nearness);
      if (fact.learned && allowed(node)) candidates.offer({utility, node, fact.label});
    }
    return candidates.take();
  }

 private:
  struct Fact {
    float uncertainty;
    std::uint16_t label;
    bool seed;
    bool learned;
  };

  // next(fact, degree) for each node, in order.
  template <class Next>
  Values for_each_node(const Next& next) {
    Values values(context_);
    SpillReader facts = facts_.reader();
    for (Node node = 0; node < graph_.info().nodes; ++node) {
      const double degree = degrees_[node];
      values.push(static_cast<float>(next(facts.get<Fact>(), degree > 0 ? degree : 1)));
    }
    return values;
  }

  // Moves each learned node's value that share of the way to its neighbours' mean.
  Values smooth(const Values& values, double share) {
    const Values sums = sum_over_neighbours(graph_, values, context_,
                                            [](float /*own*/, double other, float weight) { return weight * other; });
    SpillReader own = values.reader();
    SpillReader around = sums.reader();
    return for_each_node([&](const Fact& fact, double degree) {
      return std::lerp(own.get<float>(), around.get<float>() / degree, fact.learned ? share : 0);
    });
  }

  // For each unit of a node's degree. A walk ends at a seed.
  Values arriving_uncertainty() {
    const double floor = kUncertaintyFloor * uncertainty_ / learned_ + 1e-6;
    Values uncertainty = for_each_node(
        [&](const Fact& fact, double degree) { return fact.learned ? (fact.uncertainty + floor) / degree : 0; });
    for (int step = 0; step < kUncertaintySteps; ++step) uncertainty = smooth(uncertainty, 1 - kLaziness);
    return uncertainty;
  }

  // The chance that a short walk from the node meets a seed.
  Values nearness_to_seeds() {
    Values chance = for_each_node([](const Fact& fact, double /*degree*/) { return fact.seed ? 1 : 0; });
    for (int step = 0; step < kNearnessSteps; ++step) chance = smooth(chance, 1);
    return chance;
  }

  const GraphReader& graph_;
  const Context& context_;
  ColumnReader<double> degrees_;
  NodeFile<Fact> facts_;
  std::vector<Class> classes_;
  double seeds_ = 0;
  double learned_ = 0;
  double uncertainty_ = 0;
};

// Each candidate's neighbours, or a sample of them, and which nodes lie beside one that has been taken. Every sample
// prefers the same nodes, so two overlap as much as the whole neighbourhoods do.
class Neighbourhoods {
 public:
  Neighbourhoods(const GraphReader& graph, const std::vector<Candidate>& candidates, const Context& context)
      : members_(candidates.size()) {
    constexpr std::uint32_t kNone = ~std::uint32_t{0};
    std::vector<std::vector<std::uint32_t>> by_stripe(graph.layout().stripes.size());
    for (std::uint32_t i = 0; i < candidates.size(); ++i)
      by_stripe[graph.layout().stripe_of(candidates[i].node)].push_back(i);
    for (std::size_t index = 0; index < by_stripe.size(); ++index) {
      if (by_stripe[index].empty()) continue;
      context.throw_if_cancelled();
      const Stripe& stripe = graph.layout().stripes[index];
      std::vector<std::uint32_t> candidate_at(stripe.rows, kNone);
      for (const std::uint32_t i : by_stripe[index]) candidate_at[candidates[i].node - stripe.first] = i;
      graph.for_each_arc(stripe, [&](Node row, Node column, float /*weight*/) {
        if (candidate_at[row - stripe.first] == kNone) return;
        std::vector<std::uint32_t>& heap = members_[candidate_at[row - stripe.first]];
        heap.push_back(shuffled(column));
        std::push_heap(heap.begin(), heap.end());
        if (heap.size() <= kSampledNeighbours) return;
        std::pop_heap(heap.begin(), heap.end());
        heap.pop_back();
      });
    }
    for (std::size_t i = 0; i < candidates.size(); ++i) members_[i].push_back(shuffled(candidates[i].node));

    std::vector<std::uint32_t> all;
    all.reserve(members_.size() * (kSampledNeighbours + 1));
    for (const std::vector<std::uint32_t>& members : members_) all.insert(all.end(), members.begin(), members.end());
    std::sort(all.begin(), all.end());
    covered_.resize(all.size());
    for (std::vector<std::uint32_t>& members : members_) {
      for (std::uint32_t& member : members)
        member = static_cast<std::uint32_t>(std::lower_bound(all.begin(), all.end(), member) - all.begin());
    }
  }

  void take(std::size_t candidate) {
    for (const std::uint32_t member : members_[candidate]) covered_[member] = true;
  }
  bool beside_one_taken(std::size_t candidate) const { return covered_[members_[candidate].back()]; }
  // The share of the neighbourhood that is not yet covered; never quite 0.
  double fresh(std::size_t candidate) const {
    const std::vector<std::uint32_t>& members = members_[candidate];
    const auto open =
        std::count_if(members.begin(), members.end(), [&](std::uint32_t member) { return !covered_[member]; });
    return (static_cast<double>(open) + 0.1) / (static_cast<double>(members.size()) + 0.1);
  }

 private:
  std::vector<std::vector<std::uint32_t>> members_;  // places in covered_; the candidate itself is last
  std::vector<bool> covered_;
};

// Taking a candidate never raises another's utility, so one is weighed again only when it comes to the top.
void take_best(const std::vector<Candidate>& candidates, Neighbourhoods neighbourhoods,
               std::vector<Scorer::Class> classes, std::size_t count, std::vector<Suggestion>& taken) {
  const auto utility_of = [&](std::size_t i) {
    const Scorer::Class& its = classes[candidates[i].label];
    const double fresh = neighbourhoods.fresh(i);
    return candidates[i].utility * fresh * fresh * (neighbourhoods.beside_one_taken(i) ? kBesideOneTaken : 1) *
           its.nodes / std::max(its.seeds, 1.0);
  };
  std::priority_queue<std::pair<double, std::size_t>> queue;
  for (std::size_t i = 0; i < candidates.size(); ++i) queue.emplace(utility_of(i), i);
  while (taken.size() < count && !queue.empty()) {
    const std::size_t i = queue.top().second;
    queue.pop();
    if (const double utility = utility_of(i); !queue.empty() && utility < queue.top().first) {
      queue.emplace(utility, i);
      continue;
    }
    taken.push_back({candidates[i].node});
    neighbourhoods.take(i);
    ++classes[candidates[i].label].seeds;
  }
}

}  // namespace

std::vector<Suggestion> suggest(const Store& store, ResultReader& result, std::size_t count,
                                const std::optional<std::vector<Node>>& among, const Context& context) {
  const GraphReader graph(store.database(), store.graph());
  const auto allowed = [&](Node node) { return !among || std::ranges::binary_search(*among, node); };
  const std::vector<UnreachedComponent> unreached = find_unreached(store, result, count, context, allowed).largest;
  Scorer scorer(store, graph, result, context);

  // A component is large if its seed would do better, and also if it is a hundredth of a graph that is not tiny.
  const double served = (scorer.seeds() + scorer.learned()) / (scorer.seeds() + static_cast<double>(count));
  const double large =
      std::min(1 + served / kServedPerCorrection, std::max(static_cast<double>(graph.info().nodes) / 100, 10.0));
  std::vector<Suggestion> taken;
  auto component = unreached.begin();
  for (; component != unreached.end() && static_cast<double>(component->nodes) >= large; ++component)
    taken.push_back({component->hub, component->nodes});

  if (taken.size() < count) {
    const std::vector<Candidate> candidates = scorer.best(kLeastCandidates + 4 * count, allowed);
    take_best(candidates, Neighbourhoods(graph, candidates, context), scorer.classes(), count, taken);
  }
  for (; component != unreached.end() && taken.size() < count; ++component)
    taken.push_back({component->hub, component->nodes});
  return taken;
}

}  // namespace tvgraph

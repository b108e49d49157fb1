// Which labels to ask for next.
//
// A label helps the nodes around it, so each node's doubt takes a short random walk, and a node is worth the doubt that
// arrives there. That favours well-connected nodes in doubtful regions. Being near a seed lessens the worth. The best
// are then taken one at a time, each making its neighbourhood and its class less wanted.
#include "algorithms/analysis/suggest.h"

#include <algorithm>
#include <cmath>
#include <queue>

#include "algorithms/analysis/top_k.h"
#include "algorithms/analysis/unreached.h"
#include "storage/store/column.h"
#include "storage/store/node_file.h"

namespace tvgraph {
namespace {

using Values = NodeFile<float>;

// A fixed shuffle of the nodes, for sampling and for ties.
std::uint32_t scramble(Node node) {
  node = (node ^ node >> 16) * 0x7FEB352DU;
  node = (node ^ node >> 15) * 0x846CA68BU;
  return node ^ node >> 16;
}

// 0 for a sure label, and 1 where the two best classes tie. A real value has no scores, and counts as in doubt.
float doubt_of(const ResultRow& row) {
  if (row.scores.empty()) return 1;
  float second = 0;
  for (std::size_t k = 0; k < row.scores.size(); ++k)
    second = k == row.label ? second : std::max(second, row.scores[k]);
  return std::clamp(1 - row.scores[row.label] + second, 0.0F, 1.0F);
}

struct Candidate {
  double worth = 0;
  Node node = 0;
  std::uint16_t label = 0;

  bool beats(const Candidate& other) const {
    return worth != other.worth ? worth > other.worth : scramble(node) < scramble(other.node);
  }
};

class Appraiser {
 public:
  Appraiser(const Store& store, const GraphReader& graph, ResultReader& result, const Context& context)
      : graph_(graph),
        context_(context),
        degrees_(store.database(), graph.info().degrees),
        facts_(context),
        classes_(std::max<std::size_t>(result.classes().size(), 1)) {
    for (Node node = 0; node < graph.info().nodes; ++node) {
      const ResultRow row = result.row(node);
      const Fact fact = {row.status == NodeStatus::kLearned ? doubt_of(row) : 0, row.label, row.seed(),
                         row.status == NodeStatus::kLearned};
      facts_.push(fact);
      classes_[row.label].seeds += fact.seed ? 1 : 0;
      classes_[row.label].nodes += row.labelled() ? 1 : 0;
      seeds_ += fact.seed ? 1 : 0;
      learned_ += fact.learned ? 1 : 0;
      doubt_ += fact.doubt;
    }
  }

  struct Class {
    double nodes = 0;
    double seeds = 0;
  };
  const std::vector<Class>& classes() const { return classes_; }
  double seeds() const { return seeds_; }
  double learned() const { return learned_; }

  std::vector<Candidate> best(std::size_t count) {
    if (learned_ == 0) return {};
    const Values arrivals = arriving_doubt();
    const Values nearness = nearness_to_seeds();
    double mean_nearness = 1e-30;
    for (SpillReader near = nearness.reader(); !near.done();) mean_nearness += near.get<float>() / (seeds_ + learned_);
    Best<Candidate> candidates(count);
    SpillReader facts = facts_.reader();
    SpillReader arrived = arrivals.reader();
    SpillReader near = nearness.reader();
    for (Node node = 0; node < graph_.info().nodes; ++node) {
      const auto fact = facts.get<Fact>();
      const double worth = arrived.get<float>() * degrees_[node] / (1 + near.get<float>() / mean_nearness);
      if (fact.learned) candidates.offer({worth, node, fact.label});
    }
    return candidates.take();
  }

 private:
  struct Fact {
    float doubt;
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
  Values arriving_doubt() {
    constexpr int kSteps = 3;
    const double floor = 0.5 * doubt_ / learned_ + 1e-6;  // a whole region can be sure, and wrong
    Values doubt = for_each_node(
        [&](const Fact& fact, double degree) { return fact.learned ? (fact.doubt + floor) / degree : 0; });
    for (int step = 0; step < kSteps; ++step) doubt = smooth(doubt, 0.5);
    return doubt;
  }

  // The chance that a short walk from the node meets a seed.
  Values nearness_to_seeds() {
    constexpr int kSteps = 4;
    Values chance = for_each_node([](const Fact& fact, double /*degree*/) { return fact.seed ? 1 : 0; });
    for (int step = 0; step < kSteps; ++step) chance = smooth(chance, 1);
    return chance;
  }

  const GraphReader& graph_;
  const Context& context_;
  ColumnReader<double> degrees_;
  NodeFile<Fact> facts_;
  std::vector<Class> classes_;
  double seeds_ = 0;
  double learned_ = 0;
  double doubt_ = 0;
};

// Each candidate's neighbours, or a sample of them, and which nodes lie beside one that has been taken. Every sample
// prefers the same nodes, so two overlap as much as the whole neighbourhoods do.
class Neighbourhoods {
 public:
  Neighbourhoods(const GraphReader& graph, const std::vector<Candidate>& candidates, const Context& context)
      : members_(candidates.size()) {
    constexpr std::size_t kSample = 63;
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
        heap.push_back(scramble(column));
        std::push_heap(heap.begin(), heap.end());
        if (heap.size() <= kSample) return;
        std::pop_heap(heap.begin(), heap.end());
        heap.pop_back();
      });
    }
    for (std::size_t i = 0; i < candidates.size(); ++i) members_[i].push_back(scramble(candidates[i].node));

    std::vector<std::uint32_t> all;
    all.reserve(members_.size() * (kSample + 1));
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

// Taking a candidate never raises another's worth, so one is weighed again only when it comes to the top.
void take_best(const std::vector<Candidate>& candidates, Neighbourhoods neighbourhoods,
               std::vector<Appraiser::Class> classes, std::size_t count, std::vector<Suggestion>& taken) {
  const auto worth_of = [&](std::size_t i) {
    const Appraiser::Class& its = classes[candidates[i].label];
    const double fresh = neighbourhoods.fresh(i);
    return candidates[i].worth * fresh * fresh * (neighbourhoods.beside_one_taken(i) ? 0.5 : 1) * its.nodes /
           std::max(its.seeds, 1.0);
  };
  std::priority_queue<std::pair<double, std::size_t>> queue;
  for (std::size_t i = 0; i < candidates.size(); ++i) queue.emplace(worth_of(i), i);
  while (taken.size() < count && !queue.empty()) {
    const std::size_t i = queue.top().second;
    queue.pop();
    if (const double worth = worth_of(i); !queue.empty() && worth < queue.top().first) {
      queue.emplace(worth, i);
      continue;
    }
    taken.push_back({candidates[i].node});
    neighbourhoods.take(i);
    ++classes[candidates[i].label].seeds;
  }
}

}  // namespace

std::vector<Suggestion> suggest(const Store& store, ResultReader& result, std::size_t count, const Context& context) {
  const GraphReader graph(store.database(), store.graph());
  const std::vector<Island> islands = find_islands(store, result, count, context).largest;
  Appraiser appraiser(store, graph, result, context);

  // One more seed among the reached nodes is taken to put right a sixth of those that a seed there serves. A component
  // is large if its seed would do better, and also if it is a hundredth of a graph that is not tiny.
  const double served = (appraiser.seeds() + appraiser.learned()) / (appraiser.seeds() + static_cast<double>(count));
  const double large = std::min(1 + served / 6, std::max(static_cast<double>(graph.info().nodes) / 100, 10.0));
  std::vector<Suggestion> taken;
  auto island = islands.begin();
  for (; island != islands.end() && static_cast<double>(island->nodes) >= large; ++island)
    taken.push_back({island->hub, island->nodes});

  if (taken.size() < count) {
    constexpr std::size_t kLeastCandidates = 2000;
    const std::vector<Candidate> candidates = appraiser.best(kLeastCandidates + 4 * count);
    take_best(candidates, Neighbourhoods(graph, candidates, context), appraiser.classes(), count, taken);
  }
  for (; island != islands.end() && taken.size() < count; ++island) taken.push_back({island->hub, island->nodes});
  return taken;
}

}  // namespace tvgraph

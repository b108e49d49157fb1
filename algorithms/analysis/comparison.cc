#include "algorithms/analysis/comparison.h"

#include <utility>

#include "storage/base/text.h"

namespace tvgraph {
namespace {

using Measures = std::vector<std::pair<std::string, double>>;

Measures measures_of(const Evaluation& evaluation, const std::string& of_class) {
  Measures all;
  if (evaluation.classes) all.emplace_back("accuracy", evaluation.classes->accuracy);
  if (evaluation.label_sets) all.emplace_back("micro_f1", evaluation.label_sets->micro_f1);
  if (evaluation.values && evaluation.values->r2) all.emplace_back("r2", *evaluation.values->r2);
  if (const auto own = std::ranges::find(evaluation.rankings, of_class, &Ranking::name);
      own != evaluation.rankings.end())
    all.insert(all.end(), {{"average_precision", own->average_precision}, {"roc_auc", own->roc_auc}});
  return all;
}

// Student's quantile for 95%, by the first terms of its series in the inverse of the degrees of freedom.
double t_quantile(double freedom) {
  constexpr double kZ = 1.6448536;
  return kZ + (kZ * kZ * kZ + kZ) / (4 * freedom) +
         (5 * std::pow(kZ, 5) + 16 * kZ * kZ * kZ + 3 * kZ) / (96 * freedom * freedom);
}

// The cases that both have. Their nodes are numbered anew, from 0.
struct Pairs {
  Pairs(const Cases& one, const Cases& other, const Context& context) : ours(context), theirs(context) {
    Cases::Reader reader(other);
    std::optional<Case> match = reader.next();
    std::optional<Node> last;
    for (Cases::Reader own(one); std::optional<Case> each = own.next();) {
      while (match && std::tie(match->node, match->time) < std::tie(each->node, each->time)) match = reader.next();
      if (!match || match->node != each->node || match->time != each->time ||
          !std::ranges::equal(match->classes, each->classes)) {
        ++unmatched;
        continue;
      }
      nodes += std::exchange(last, each->node) == each->node ? 0 : 1;
      Case copy = *match;
      copy.node = each->node = nodes - 1;
      ours.add(*each);
      theirs.add(copy);
    }
  }

  Cases ours;
  Cases theirs;
  Node nodes = 0;
  std::uint64_t unmatched = 0;
};

}  // namespace

void require_comparable(const Store& store, const std::string& name, const std::string& other) {
  if (name == other) throw UsageError(phrase("{} names the result itself; name another", option("against")));
  const ResultReader ours(store.database(), store.result(name));
  const ResultReader theirs(store.database(), store.result(other));
  if (ours.classes() != theirs.classes() || ours.info().multilabel != theirs.info().multilabel ||
      ours.info().table != theirs.info().table)
    throw InputError(
        fmt::format("the results {} and {} have different tasks or classes, so their scores do not compare",
                    quote(name), quote(other)));
}

std::vector<Difference> compare(const Cases& ours, const Cases& theirs, const ResultInfo& result,
                                const std::vector<std::string>& classes, const std::string& of_class,
                                const Context& context) {
  constexpr Node kFewestNodes = 10;
  constexpr std::uint64_t kCheapBytes = 200 * kMiB;  // of cases, over all the groups
  const Pairs pairs(ours, theirs, context);
  if (pairs.nodes < kFewestNodes) {
    throw InputError(
        fmt::format("the two results share {} to score, and comparing takes ten", counted(pairs.nodes, "node")),
        {"learn both from the same seeds, with the same times", "give true labels of other nodes"});
  }
  if (pairs.unmatched > 0)
    context.note(fmt::format("the difference leaves out {} that the other result has no such score for",
                             counted(pairs.unmatched, "label")));
  const Node groups =
      std::min(pairs.nodes, static_cast<Node>(std::clamp<std::uint64_t>(kCheapBytes / pairs.ours.bytes(), 20, 200)));
  const auto differences = [&](Node left_out) {
    const auto counts = [&](const Case& one) { return one.node % groups != left_out; };
    Measures own = measures_of(score_cases(pairs.ours, result, classes, context, counts), of_class);
    const Measures other = measures_of(score_cases(pairs.theirs, result, classes, context, counts), of_class);
    own.resize(std::min(own.size(), other.size()));
    for (std::size_t m = 0; m < own.size(); ++m) own[m].second -= other[m].second;
    return own;
  };
  Measures whole = differences(groups);
  std::vector<double> sums(whole.size());
  std::vector<double> squares(whole.size());
  for (Node group = 0; group < groups; ++group) {
    const Measures without = differences(group);
    whole.resize(std::min(whole.size(), without.size()));  // one group may have all of a class
    for (std::size_t m = 0; m < whole.size(); ++m) {
      sums[m] += without[m].second - whole[m].second;
      squares[m] += std::pow(without[m].second - whole[m].second, 2);
    }
  }
  std::vector<Difference> all;
  for (std::size_t m = 0; m < whole.size(); ++m) {
    const double half = t_quantile(groups - 1) *
                        std::sqrt(std::max(0.0, squares[m] - sums[m] * sums[m] / groups) * (groups - 1) / groups);
    all.push_back({whole[m].first, whole[m].second, whole[m].second - half, whole[m].second + half});
  }
  return all;
}

}  // namespace tvgraph

#include "algorithms/problem/save_result.h"

#include <fmt/format.h>

#include <algorithm>

#include "algorithms/learn_options.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

// What the learned nodes came to.
struct Tally {
  std::vector<std::uint64_t> by_class;
  std::uint64_t undecided = 0;

  void warn(const std::vector<std::string>& classes, const std::vector<double>& seed_shares, Method method,
            const Context& context) const {
    if (undecided > 0) {
      context.warn(fmt::format("no label had spread to {} when the method stopped, so {} a guess",
                               counted(undecided, "node"), undecided == 1 ? "it has" : "they have"),
                   {phrase("raise {}", option("iterations")), phrase("use {}", option("method", "auto"))});
    }
    constexpr double kCollapsed = 0.9;  // of the nodes, in a class that has at most
    constexpr double kOfSeeds = 0.6;
    constexpr std::uint64_t kFewNodes = 50;
    const auto learned = std::accumulate(by_class.begin(), by_class.end(), std::uint64_t{0});
    if (method == Method::kAuto || learned < kFewNodes) return;
    const std::size_t top = std::max_element(by_class.begin(), by_class.end()) - by_class.begin();
    const double share = static_cast<double>(by_class[top]) / static_cast<double>(learned);
    if (share < kCollapsed || seed_shares[top] > kOfSeeds) return;
    context.warn(fmt::format("the result has collapsed: {} gave the class {} to {:.0f}% of the nodes, though it has "
                             "{:.0f}% of the seeds",
                             name_of(method), quote(classes[top]), 100 * share, 100 * seed_shares[top]),
                 {phrase("use {}", method == Method::kPoissonTv ? option("class_shares") : option("method", "auto"))});
  }
};

// Returns false when the row has no positive entry; the scores are then all equal.
template <class Real>
bool to_scores(std::span<const Real> row, std::vector<float>& scores) {
  scores.resize(row.size());
  double total = 0;
  for (const Real entry : row) total += std::max<Real>(entry, 0);
  for (std::size_t k = 0; k < row.size(); ++k) {
    scores[k] = static_cast<float>(total > 0 ? std::max<Real>(row[k], 0) / total : 1 / static_cast<double>(row.size()));
  }
  return total > 0;
}

}  // namespace

template <class Real>
ResultInfo save_result(Database& database, const Problem<Real>& problem, const Rows<Real>& x) {
  const std::vector<std::string>& classes = problem.seeds.classes();
  ResultWriter writer(database, classes, problem.sparse ? kSparseEntries : 0);
  Seeds::Cursor labels(problem.seeds);
  LabelledNodes labelled(problem);
  problem.summary.unreached = 0;
  std::vector<float> scores(classes.size());
  std::vector<std::uint16_t> scored;
  const bool multilabel = problem.seeds.task() == Task::kMultilabel;
  const bool independent = multilabel || problem.summary.ranking;  // the scores need not sum to 1
  Tally tally{std::vector<std::uint64_t>(classes.size())};
  x.scan([&](Node /*node*/, std::span<const Real> x_i) {
    const std::optional<double> given = labels.next();
    const bool reached = labelled.next();
    problem.summary.unreached += reached || !labelled.of_table() ? 0 : 1;
    ResultRow row{.status = given ? NodeStatus::kSeed : (reached ? NodeStatus::kLearned : NodeStatus::kUnreached)};
    if (!labelled.of_table()) row.status = NodeStatus::kOtherTable;
    if (!std::all_of(x_i.begin(), x_i.end(), [](Real entry) { return std::isfinite(entry); })) {
      throw InputError("the method's numbers overflowed", {phrase("use {}", option("precision", "double")),
                                                           phrase("scale the labels, weights or {}", option("mu"))});
    }
    if (classes.empty()) {
      // A seed that did not move keeps every digit that it was given.
      row.value = given && x_i[0] == static_cast<Real>(*given) ? *given : (reached ? x_i[0] : 0);
      return writer.push(row);
    }
    if (independent) {
      std::ranges::transform(x_i, scores.begin(), [](Real score) { return static_cast<float>(score); });
      row.label = static_cast<std::uint16_t>(std::ranges::max_element(scores) - scores.begin());
      row.scores = scores;
      return writer.push(row);
    }
    const ClassRow likely(x_i, problem.sparse);
    const bool decided = to_scores(likely.scores, scores) || classes.size() == 1;
    const std::size_t best = likely.scores.empty() ? 0 : likely.best_class();
    row.label = static_cast<std::uint16_t>(given ? static_cast<std::size_t>(*given) : best);
    row.scores = scores;
    scored.resize(problem.sparse ? scores.size() : 0);
    for (std::size_t i = 0; i < scored.size(); ++i) scored[i] = static_cast<std::uint16_t>(likely.class_at(i));
    if (given && likely.score_of(best) > likely.score_of(row.label)) {
      row.status = NodeStatus::kContradicted;
      ++problem.summary.contradicted;
    } else if (row.status == NodeStatus::kLearned) {
      ++(decided ? tally.by_class[best] : tally.undecided);
    }
    writer.push(row, scored);
  });
  tally.warn(classes, problem.given.mean, problem.options.method, problem.engine.context());
  ResultInfo result = writer.finish();
  result.multilabel = multilabel;
  result.may_have_none = problem.seeds.some_have_none();
  result.ranking = problem.summary.ranking;
  return result;
}

template ResultInfo save_result(Database&, const Problem<float>&, const Rows<float>&);
template ResultInfo save_result(Database&, const Problem<double>&, const Rows<double>&);

}  // namespace tvgraph

#include "algorithms/prediction/explanation.h"

#include "algorithms/model/attribution.h"
#include "algorithms/numerics/rows.h"
#include "algorithms/prediction/part_values.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

constexpr std::string_view kBase = "base";
constexpr std::string_view kWholeGraph = "the graph farther away";
constexpr std::string_view kRange = "the range of the seeds";
constexpr std::size_t kMostTerms = 1 << 20;

// One node's parts so far.
struct Account {
  struct Part {
    std::string value;
    double amount = 0;
  };

  std::optional<ResultRow> answer;                      // that predict() gives, unless it is a seed
  std::vector<float> scores;                            // that it points to
  std::vector<std::pair<std::size_t, double>> outputs;  // whose margins count, each times that
  const Stack* stack = nullptr;
  bool has_edges = true;
  double base = 0;
  std::map<std::string, Part, std::less<>> parts;
  std::string of;
};

class Explainer {
 public:
  Explainer(Predictor& predictor, std::optional<std::size_t> of_class, bool with_values)
      : predictor_(predictor), model_(predictor.model()), of_class_(of_class), with_values_(with_values) {
    const Encoder* encoder = model_.encoder ? &*model_.encoder : nullptr;
    for (const Member& member : model_.models) {
      auto& parts = inputs_.emplace_back();
      std::size_t input = 0;
      for (const Slice& slice : member.slices) {
        for (std::size_t j = slice.first; j < slice.first + slice.count; ++j) {
          Inputs& part = parts[name_of_part(slice.transform, j, encoder, model_.aggregates, model_.times)];
          if (part.places.empty()) part = {slice.transform, j};
          part.places.push_back(input++);
        }
      }
    }
  }

  // How many nodes' rows there is room for.
  std::size_t at_once() const {
    std::size_t inputs = 1;
    for (const Member& member : model_.models) inputs += member.needs() == Needs::kThisGraph ? 0 : member.inputs();
    return std::max<std::size_t>(kMostTerms / inputs, 1);
  }

  std::vector<Explanation> explain(std::span<const Node> nodes, std::span<const double> times) {
    accounts_.assign(nodes.size(), {});
    predictor_.predict(nodes, times, [&](std::size_t i, const ResultRow& row) {
      if (row.status != NodeStatus::kLearned) return;
      accounts_[i].scores.assign(row.scores.begin(), row.scores.end());
      accounts_[i].answer.emplace(row).scores = accounts_[i].scores;
    });
    rows_.assign(model_.models.size(), {});
    scored_.clear();
    predictor_.inspect(nodes, times, [&](std::size_t i, const Predictor::Working& working) { open(i, working); });
    for (std::size_t m = 0; m < model_.models.size(); ++m) add_member(m);
    std::vector<Explanation> all;
    all.reserve(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i) all.push_back(close(accounts_[i], nodes[i]));
    return all;
  }

 private:
  struct Inputs {
    Transform transform{};
    std::size_t column = 0;  // the first of them
    std::vector<std::size_t> places;
  };

  void choose_outputs(Account& account, std::span<const float> margins) const {
    if (model_.goal == Goal::kValues) {
      account.outputs = {{0, model_.scale}};
      account.base = model_.centre;
      account.of = "the value";
      return;
    }
    std::vector<float> scores = account.answer ? account.scores : std::vector<float>(margins.begin(), margins.end());
    const std::size_t top = of_class_.value_or(largest(scores));
    account.outputs = {{top, 1}};
    account.of = "the log-odds of " + quote(model_.classes[top]);
    if (model_.goal != Goal::kClasses || scores.size() < 2) return;
    scores[top] = -HUGE_VALF;
    account.outputs.emplace_back(largest(scores), -1);
    account.of += " over " + quote(model_.classes[largest(scores)]);
  }

  void open(std::size_t i, const Predictor::Working& working) {
    Account& account = accounts_[i];
    const Stack& stack = *(account.stack = &working.stack);
    const std::size_t outputs = model_.outputs();
    std::vector<float> margins(outputs);
    stack.combine(working.scores, margins);
    choose_outputs(account, margins);
    account.has_edges = working.degree.neighbours > 0;
    scored_.push_back(i);
    SparseRow row;
    for (std::size_t m = 0; m < stack.weights.size(); ++m) {
      const bool is_vote = m >= model_.models.size();
      if (!is_vote && model_.models[m].needs() != Needs::kThisGraph) {
        working.columns.assemble(model_.models[m].slices, row);
        rows_[m].append_row(row);
        for (const auto& [name, inputs] : inputs_[m]) {
          if (with_values_ && stack.weights[m] != 0 && account.parts[name].value.empty())
            account.parts[name].value = value_of_part(predictor_, working, inputs.transform, inputs.column);
        }
        continue;
      }
      // These are standardised about what is usual, and have no columns to tell apart.
      for (const auto& [k, factor] : account.outputs)
        account.parts[is_vote ? std::string(kNearbyLabels) : inputs_[m].begin()->first].amount +=
            factor * stack.weights[m] * working.scores[m * outputs + k];
    }
    for (const auto& [k, factor] : account.outputs) account.base += factor * stack.bias[k];
  }

  void add_member(std::size_t m) {
    const Member& member = model_.models[m];
    if (member.needs() == Needs::kThisGraph) return;
    std::map<std::size_t, std::vector<std::pair<std::size_t, double>>>
        by_output;  // the rows that it counts for, and how much
    for (std::size_t row = 0; row < scored_.size(); ++row) {
      const Account& account = accounts_[scored_[row]];
      for (const auto& [k, factor] : account.outputs) {
        if (account.stack->weights[m] != 0)
          by_output[k].emplace_back(row, factor * account.stack->weights[m] * member.scaler.factor[k]);
      }
    }
    for (const auto& [k, uses] : by_output) {
      SparseMatrix rows{.columns = member.inputs()};
      for (const auto& [row, factor] : uses) rows.append_row(rows_[m][row]);
      const Matrix terms = attribute(member, rows, k, Shares::kExact);
      for (std::size_t i = 0; i < uses.size(); ++i) {
        Account& account = accounts_[scored_[uses[i].first]];
        account.base += uses[i].second * (terms[i].back() - member.scaler.centre[k]);
        for (const auto& [name, inputs] : inputs_[m]) {
          double sum = 0;
          for (const std::size_t j : inputs.places) sum += terms[i][j];
          account.parts[name].amount += uses[i].second * sum;
        }
      }
    }
  }

  // What the parts must come to; not finite where a score is 0 or 1.
  double total_of(const Account& account, const ResultRow& answer) const {
    if (model_.goal == Goal::kValues) return answer.value;
    const double top = answer.scores[account.outputs[0].first];
    return std::log(top / (account.outputs.size() > 1 ? answer.scores[account.outputs[1].first] : 1 - top));
  }

  Explanation close(Account& account, Node node) {
    constexpr double kRounding = 1e-3;
    if (account.stack == nullptr && account.answer) choose_outputs(account, {});
    if (account.outputs.empty()) return {};
    double sum = account.base;
    for (const auto& [name, part] : account.parts) sum += part.amount;
    const double rest = account.answer ? total_of(account, *account.answer) - sum : 0;
    const bool values = model_.goal == Goal::kValues;
    if (std::isfinite(rest) && std::abs(rest) > kRounding * (values ? model_.scale : 1)) {
      const bool clamped = values && (sum < model_.lowest || sum > model_.highest);
      if (clamped || (!model_.timed && account.has_edges)) {
        account.parts[std::string(clamped ? kRange : kWholeGraph)].amount += rest;
      } else if (!model_.timed) {
        account.base += rest;  // what the graph says of any node that it does not reach
      }
    }
    if (const auto near = account.parts.find(kNearbyLabels); near != account.parts.end() && with_values_)
      near->second.value = describe_known_cases(predictor_, node, account.outputs[0].first);
    Explanation explanation{account.of};
    for (const auto& [name, part] : account.parts) {
      if (part.amount != 0) explanation.parts.push_back({name, part.value, part.amount});
    }
    std::ranges::stable_sort(explanation.parts, std::greater(),
                             [](const Contribution& each) { return std::abs(each.amount); });
    explanation.parts.push_back({std::string(kBase), "", account.base});
    return explanation;
  }

  Predictor& predictor_;
  const Model& model_;
  std::optional<std::size_t> of_class_;
  bool with_values_;
  std::vector<std::map<std::string, Inputs>> inputs_;  // for each member, by part
  std::vector<Account> accounts_;
  std::vector<std::size_t> scored_;  // the accounts that have rows
  std::vector<SparseMatrix> rows_;   // by member
};

template <class Visit>
void for_each_explanation(Explainer explainer, std::span<const Node> nodes, std::span<const double> times,
                          const Visit& visit) {
  for (std::size_t first = 0; first < nodes.size(); first += explainer.at_once()) {
    const std::size_t count = std::min(explainer.at_once(), nodes.size() - first);
    for (Explanation& each :
         explainer.explain(nodes.subspan(first, count), times.empty() ? times : times.subspan(first, count)))
      visit(each);
  }
}

}  // namespace

std::vector<Explanation> explain_nodes(Predictor& predictor, std::span<const Node> nodes, std::span<const double> times,
                                       std::optional<std::size_t> of_class) {
  std::vector<Explanation> all;
  for_each_explanation(Explainer(predictor, of_class, true), nodes, times,
                       [&](Explanation& each) { all.push_back(std::move(each)); });
  return all;
}

std::vector<Contribution> rank_parts(Predictor& predictor, std::optional<double> at,
                                     std::optional<std::size_t> of_class) {
  constexpr std::uint64_t kNodes = 400;
  std::vector<Node> nodes;
  std::vector<double> times;
  const std::span<const KnownLabels::Label> seeds = predictor.labels().all();
  if (predictor.model().timed && !at && !seeds.empty()) {
    for (std::size_t i = 0; i < seeds.size(); i += divide_up(seeds.size(), kNodes)) {
      nodes.push_back(seeds[i].node);
      times.push_back(predictor.labels().own_time(seeds[i]));
    }
  } else {
    const GraphView& view = predictor.view();
    std::uint64_t count = 0;
    for (Node node = 0; node < view.nodes(); ++node) count += view.is_of_table(node) ? 1 : 0;
    for (Node node = 0, place = 0; node < view.nodes(); ++node) {
      if (view.is_of_table(node) && place++ % divide_up(count, kNodes) == 0) nodes.push_back(node);
    }
    if (at) times.assign(nodes.size(), *at);
  }
  std::map<std::string, double> sizes;
  double count = 0;
  for_each_explanation(Explainer(predictor, of_class, false), nodes, times, [&](const Explanation& each) {
    for (std::size_t i = 0; i + 1 < each.parts.size(); ++i) sizes[each.parts[i].part] += std::abs(each.parts[i].amount);
    count += each.parts.empty() ? 0 : 1;
  });
  // A table's column that the model does not read matters least of all.
  for (const FeatureColumn& column : predictor.view().schema().columns) {
    if (count > 0 && !predictor.model().table.empty()) sizes.try_emplace(column.name);
  }
  std::vector<Contribution> parts;
  parts.reserve(sizes.size());
  for (const auto& [name, size] : sizes) parts.push_back({name, "", size / count});
  std::ranges::stable_sort(parts, std::greater(), &Contribution::amount);
  return parts;
}

}  // namespace tvgraph

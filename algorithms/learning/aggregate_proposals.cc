#include "algorithms/learning/aggregate_proposals.h"

#include "algorithms/learning/walk_survey.h"
#include "storage/base/text.h"

namespace tvgraph::learning {
namespace {

using enum Statistic;

constexpr std::size_t kMostProposals = 3000;

// How much is said of the nodes at some distance: the nearer, the more.
struct Detail {
  std::size_t walks;       // that get more than a count
  std::size_t values;      // of each
  std::size_t categories;  // of each column
  std::size_t windows;
  std::size_t steps;  // that are followed further
};
constexpr Detail kOwn{32, 48, 12, 3, 16};
constexpr Detail kParent{8, 24, 8, 2, 6};
constexpr Detail kFarther{6, 12, 4, 1, 3};

// Some nodes that a path leads to.
struct Reached {
  std::vector<Step> path;
  std::string table;
  std::vector<Question> questions;
  bool fanned_out = false;  // a node has several of them
  std::optional<std::size_t>
      row_of;  // the keyed relation whose rows they are, and whose columns were summed up already
};

class Proposer {
 public:
  Proposer(const Aggregator& aggregator, const Inputs& inputs, const Sample& sample)
      : aggregator_(aggregator),
        relations_(aggregator.view.relations()),
        inputs_(inputs),
        sample_(sample),
        targets_(telling_targets(sample)) {}

  std::vector<Aggregate> propose(const std::vector<Question>& questions) {
    std::vector<Reached> level = {{.table = inputs_.seeds.table(), .questions = questions}};
    if (inputs_.seeds.timed()) add_history(questions);
    while (!level.empty()) {
      std::vector<Reached> next;
      for (const Reached& nodes : level) describe(nodes, next);
      level = std::move(next);
    }
    for (const std::string& name : undated_) {
      aggregator_.context.warn(
          fmt::format("the table {} has no time but links to rows that have, so its own could be from the future; "
                      "it counts only from those rows",
                      quote(name)),
          {"give it a time in the schema"});
    }
    all_.resize(std::min(all_.size(), kMostProposals));
    return std::move(all_);
  }

 private:
  void add(Aggregate aggregate, std::initializer_list<Statistic> statistics) {
    for (const Statistic statistic : statistics) {
      aggregate.statistic = statistic;
      all_.push_back(aggregate);
    }
  }

  // The same as the greatest over the path, where that has several nodes.
  void add_greatest(Aggregate aggregate, Statistic statistic) {
    const auto step = std::ranges::find_if(aggregate.path, [](const Step& each) { return !each.from.empty(); });
    if (step == aggregate.path.end()) return;
    step->reduce = kGreatest;
    add(aggregate, {statistic});
  }

  Aggregate of_target(Aggregate aggregate, std::uint32_t k) const {
    aggregate.target = k;
    aggregate.prior = static_cast<float>(sample_.usual[k]);
    if (sample_.goal != Goal::kValues) aggregate.category = inputs_.seeds.classes()[k];
    return aggregate;
  }

  void add_history(const std::vector<Question>& questions) {
    add({}, {kTime});
    std::vector<double> ages;
    for (const Question& question : questions) {
      const auto labels = aggregator_.labels.of(question.node);
      if (!labels.empty() && labels[0].known <= question.time) ages.push_back(question.time - labels[0].known);
    }
    if (ages.empty()) return;
    add({.own_labels = true}, {kCount, kSinceLast});
    for (const std::uint32_t k : targets_) {
      Aggregate own = of_target({.own_labels = true}, k);
      add(own, {kMean, kLast});
      for (const double window : windows_for(ages, inputs_.seeds.times())) {
        own.window = window;
        add(own, {kMean});
      }
    }
  }

  // A row with no time that belongs to one with a time cannot be older than that.
  bool may_see_the_future(Walk walk) {
    const RelationInfo& relation = relations_.all[walk.relation];
    if (!inputs_.seeds.timed() || relation.timed || (relation.keyed && walk.end == 0)) return false;
    const auto is_dated = [&](const End& end) {
      const std::optional<std::size_t> table = end.table.empty() ? std::nullopt : relations_.find(end.table);
      return table && relations_.all[*table].timed && &end != &relation.ends[walk.end];
    };
    if (std::ranges::none_of(relation.ends, is_dated)) return false;
    undated_.insert(relation.name);
    return true;
  }

  void describe(const Reached& nodes, std::vector<Reached>& next) {
    const Detail& detail = nodes.path.empty() ? kOwn : (nodes.fanned_out || nodes.path.size() > 1 ? kFarther : kParent);
    std::vector<std::pair<double, Walk>> walks;  // the commonest first
    for (const Walk walk : walks_of(relations_)) {
      if (relations_.all[walk.relation].ends[walk.end].table != nodes.table || may_see_the_future(walk)) continue;
      aggregator_.poll();
      const double share = share_with_rows(aggregator_.view, walk, nodes.questions);
      if (share > 0) walks.emplace_back(is_own_row(walk) ? -2 : -share, walk);
    }
    std::ranges::sort(walks);
    std::size_t steps = 0;
    for (std::size_t rank = 0; rank < walks.size() && all_.size() < kMostProposals; ++rank) {
      const Walk walk = walks[rank].second;
      const RelationInfo& relation = relations_.all[walk.relation];
      const Aggregate rows{.path = nodes.path, .relation = relation.name, .end = relation.ends[walk.end].name};
      if (rank >= detail.walks) {
        if (nodes.path.empty() && rank < kMostProposals / 3) add(rows, {kCount});
        continue;
      }
      if (is_own_row(walk) && nodes.row_of == walk.relation) continue;
      WalkSurvey survey(aggregator_, walk, nodes.questions);
      const std::vector<WalkSurvey::Value> values = inputs_.options.no_features
                                                        ? std::vector<WalkSurvey::Value>()
                                                        : survey.values(detail.values, detail.categories);
      is_own_row(walk) ? describe_own_row(rows, relation, values) : describe_rows(rows, walk, survey, values, detail);
      for (std::size_t end = 0; end < relation.ends.size(); ++end) {
        if (end == walk.end || survey.reached[end].empty()) continue;
        if (survey.meets_labels[end]) add_known_cases(rows, relation.ends[end].name);
        // A path has two steps at most, and only the first may lead to several nodes.
        if (nodes.path.size() > (is_own_row(walk) ? 1 : 0) || steps++ >= detail.steps) continue;
        Reached& further =
            next.emplace_back(Reached{nodes.path, relation.ends[end].table, std::move(survey.reached[end]),
                                      nodes.fanned_out || !is_own_row(walk)});
        further.path.push_back({relation.name, rows.end, relation.ends[end].name});
        if (relation.keyed && end == 0) further.row_of = walk.relation;
      }
    }
  }

  bool is_own_row(Walk walk) const { return relations_.all[walk.relation].keyed && walk.end == 0; }

  // The seeds' own columns are their features, which every learner has.
  void describe_own_row(Aggregate row, const RelationInfo& relation, const std::vector<WalkSurvey::Value>& values) {
    if (relation.timed) add(row, {kSinceFirst});
    for (std::size_t i = 0; !row.path.empty() && i < values.size(); ++i) {
      row.column = values[i].column;
      row.category = values[i].category;
      add(row, {kLast});
    }
  }

  void describe_rows(const Aggregate& rows, Walk walk, const WalkSurvey& survey,
                     const std::vector<WalkSurvey::Value>& values, const Detail& detail) {
    const RelationInfo& relation = relations_.all[walk.relation];
    const bool own = rows.path.empty();
    add(rows, {kCount});
    add_greatest(rows, kCount);
    for (std::size_t end = relation.keyed ? 1 : 0; end < relation.ends.size(); ++end) {
      Aggregate ends = rows;
      ends.other_end = relation.ends[end].name;
      if (end != walk.end && survey.repeats[end]) add(ends, {kDistinctEnds});
    }
    if (relation.timed)
      own ? add(rows, {kSinceFirst, kSinceLast, kDistinctTimes, kMeanGap, kOverdue}) : add(rows, {kSinceLast});
    std::vector<double> windows = relation.timed ? windows_for(survey.ages, relations_.times) : std::vector<double>();
    if (windows.size() > detail.windows)
      windows.erase(windows.begin(), windows.end() - static_cast<std::ptrdiff_t>(detail.windows));
    for (const double window : windows) {
      Aggregate recent = rows;
      recent.window = window;
      own ? add(recent, {kCount, kShare}) : add(recent, {kCount});
    }
    for (const WalkSurvey::Value& value : values) {
      Aggregate column = rows;
      column.column = value.column;
      column.category = value.category;
      own ? add(column, {kMean, kSum}) : add(column, {kMean});
      if (own && !value.two_valued) add(column, {kLeast, kGreatest, kDeviation});
      if (relation.timed && !(&detail == &kFarther)) add(column, {kLast});
      for (std::size_t w = 0; w < windows.size() && value.category.empty(); ++w) {
        column.window = windows[w];
        add(column, {kMean});
        if (own && w == windows.size() / 2) add(column, {kSum, kTrend});
      }
    }
  }

  void add_known_cases(Aggregate rows, const std::string& end) {
    constexpr std::size_t kFewTargets = 4;
    rows.other_end = end;
    // How many labels are known by some time says more of the labelling than of the node, and does not last.
    if (!inputs_.seeds.timed()) add(rows, {kLabelledEnds});
    for (const std::uint32_t k : targets_) {
      add(of_target(rows, k), {kLabelMean});
      if (targets_.size() > kFewTargets) continue;
      add_greatest(of_target(rows, k), kLabelMean);
      if (sample_.goal == Goal::kValues) continue;
      add(of_target(rows, k), {kLabelSum});
      add_greatest(of_target(rows, k), kLabelSum);
    }
  }

  const Aggregator& aggregator_;
  const Relations& relations_;
  const Inputs& inputs_;
  const Sample& sample_;
  std::vector<std::uint32_t> targets_;
  std::set<std::string> undated_;
  std::vector<Aggregate> all_;
};

}  // namespace

std::vector<Aggregate> propose_aggregates(const Aggregator& aggregator, const Inputs& inputs, const Sample& sample,
                                          const std::vector<Question>& questions) {
  return Proposer(aggregator, inputs, sample).propose(questions);
}

}  // namespace tvgraph::learning

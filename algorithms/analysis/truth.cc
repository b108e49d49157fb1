#include "algorithms/analysis/truth.h"

#include "algorithms/prediction/stored_predictor.h"
#include "algorithms/problem/seeds.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/store/label_sets.h"

namespace tvgraph {
namespace {

void warn_of_unlearned(std::span<const std::string> unlearned, std::span<const std::string> learned,
                       const Context& context) {
  if (unlearned.empty()) return;
  const std::string count = counted(unlearned.size(), "class", "classes");
  constexpr std::size_t kMostCompared = 100;
  for (const std::string& name : unlearned.first(std::min(unlearned.size(), kMostCompared))) {
    const std::optional<std::string> other = find_respelled(name, learned);
    if (!other) continue;
    return context.warn(
        fmt::format("the truth has {} that no seed had: it spells {} as {}, so those nodes count as wrong", count,
                    quote(*other), quote(name)),
        {"spell each class one way"});
  }
  context.warn(fmt::format("the truth has {} that no seed had, such as {}", count, quote(unlearned.front())));
}

}  // namespace

Truth::Truth(const Store& store, const std::string& name, LabelSource* source, std::optional<std::vector<Node>> among,
             const Context& context)
    : classes(ResultReader(store.database(), store.result(name)).classes()),
      store_(store),
      source_(source),
      among_(std::move(among)),
      context_(context),
      labels_(context) {
  if (source == nullptr) return;
  const std::size_t learned = classes.size();
  for (std::uint32_t k = 0; k < learned; ++k) indices_[classes[k]] = k;
  const ResultInfo& result = store.result(name);
  result.ranking ? read_ranking() : read(result);
  warn_of_unlearned(std::span(classes).subspan(learned), std::span(classes).first(learned), context);
}

void Truth::add(Node node, Instant time, double value, std::span<const std::string> labels) {
  times_ = time.kind;
  if (!counts(node)) return;
  std::vector<std::uint32_t> indices;
  for (const std::string& label : labels) {
    const auto [entry, added] = indices_.emplace(label, classes.size());
    if (added) classes.push_back(label);
    indices.push_back(entry->second);
  }
  if (classes.size() > 2 * kMostClasses)
    throw InputError(Place(source_->name()), "the truth has too many classes", source_->wrong_column_remedies());
  labels_.add({node, time.value, value, indices});
}

void Truth::read(const ResultInfo& result) {
  if (result.multilabel) {
    return match_label_sets(
        store_, *source_, context_,
        [&](Node node, Instant time, std::span<const std::string> labels) { add(node, time, 0, labels); });
  }
  const LabelMatch match = match_labels(store_, *source_, context_, [&](const MatchedLabel& row) {
    if (result.classes > 0) return add(row.node, row.time, 0, std::array{std::string(row.label)});
    const std::optional<double> value = parse_number(row.label);
    if (!value || !std::isfinite(*value)) {
      throw InputError(
          Place(source_->name(), row.line),
          fmt::format("label {} is not a finite number, and the result has real values", quote(row.label)));
    }
    add(row.node, row.time, *value, {});
  });
  if (result.classes > 0 && match.respelled) throw InputError(*match.respelled);
}

// A truth of one class lists the positives, and every other node is a negative.
void Truth::read_ranking() {
  const std::string name = classes[0];
  std::string first;
  bool one_class = true;
  bool named = false;
  match_labels(store_, *source_, context_, [&](const MatchedLabel& row) {
    if (first.empty()) first = row.label;
    one_class = one_class && row.label == first;
    named = named || row.label == name;
    add(row.node, row.time, 0, std::span(&name, row.label == name ? 1 : 0));
  });
  if (!named) {
    throw InputError(Place(source_->name()),
                     fmt::format("the ranking is of the class {}, and the truth has only others, such as {}; call it "
                                 "the same in the seeds and the truth",
                                 quote(name), quote(first)));
  }
  if (!one_class) return;
  context_.note("the truth has one class, so every node that it does not list counts as a negative");
  const Cases listed = std::exchange(labels_, Cases(context_));
  Cases::Reader positives(listed);
  std::optional<Case> next = positives.next();
  for (Node node = 0; node < store_.graph().nodes; ++node) {
    const bool positive = next && next->node == node;
    if (counts(node)) labels_.add(positive ? *next : Case{node});
    while (next && next->node == node) next = positives.next();
  }
}

Cases Truth::predicted(const std::string& name) const {
  StoredPredictor model(store_, name, context_);
  const std::size_t at_once = context_.workspace() / 8 / (sizeof(float) * classes.size() + 128);
  Cases cases(context_);
  Cases::Reader ahead(labels_);
  Cases::Reader behind(labels_);
  for (std::vector<Node> nodes = {0}; !nodes.empty();) {
    nodes.clear();
    std::vector<double> times;
    for (std::optional<Case> one; nodes.size() <= at_once && (one = ahead.next());) {
      nodes.push_back(one->node);
      times.push_back(one->time == kAlways ? model.predictor.latest() : one->time);
    }
    std::vector<ResultRow> rows(nodes.size());
    Matrix scores(nodes.size(), model.model.classes.size());
    model.predictor.predict(nodes, times, [&](std::size_t i, const ResultRow& row) {
      std::ranges::copy(row.scores, scores[i].begin());
      (rows[i] = row).scores = scores[i];
    });
    for (const ResultRow& row : rows) {
      Case one = behind.next().value();
      one.row = row;
      if (row.labelled() && !model.predictor.labels().has(one.node, one.time)) cases.add(one);
    }
  }
  return cases;
}

Cases Truth::cases_of(const std::string& name) const {
  const ResultInfo& info = store_.result(name);
  Cases cases(context_);
  if (source_ == nullptr) {
    if (info.held_out.files == 0) {
      throw InputError(
          Place(store_.path()), fmt::format("the result {} has no held-out scores", quote(name)),
          {"give true labels", phrase("learn with {}, from thirty seeds or more", option("method", "auto"))});
    }
    const Cases stored(store_.database(), info.held_out, context_);
    for (Cases::Reader reader(stored); const std::optional<Case> one = reader.next();) {
      if (counts(one->node)) cases.add(*one);
    }
    if (cases.empty()) throw InputError("none of those nodes is a seed that was held out");
    return cases;
  }
  if (times_ != info.as_of.kind && times_ != TimeKind::kNone) {
    throw InputError(
        Place(source_->name()),
        info.as_of
            ? fmt::format("these times are {}, and the result's are {}", name_of(times_), name_of(info.as_of.kind))
            : fmt::format("the truth has times, and the result {} was learned from labels with none", quote(name)));
  }
  if (info.as_of && times_ == TimeKind::kNone) {
    context_.warn(
        "the truth has no times, so each node is scored as of the latest, where later rows may give its label away",
        {phrase("give them with {}", either_option("time_column", "at"))});
  }
  if (info.as_of) cases = predicted(name);
  ResultReader result(store_.database(), info);
  for (Cases::Reader reader(labels_); std::optional<Case> one = info.as_of ? std::nullopt : reader.next();) {
    one->row = result.row(one->node);
    if (!one->row.seed() && one->row.status != NodeStatus::kOtherTable) cases.add(*one);
  }
  if (cases.empty()) {
    throw InputError(Place(source_->name()),
                     info.table.empty()
                         ? "every node here was a seed; score on other nodes"
                         : fmt::format("every node here was a seed, or is not of the table {}; score on other nodes",
                                       quote(info.table)));
  }
  return cases;
}

}  // namespace tvgraph

// A node's events are read once, in order of time, beside its questions. The running totals are copied when they pass
// the start of a question's window, and turned into a row when they pass the question's time.
#include "algorithms/relations/walk_statistics.h"

#include "algorithms/relations/ends_labels.h"
#include "storage/base/random.h"
#include "storage/store/feature_table.h"

namespace tvgraph {
namespace {

using enum Statistic;

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

// Counts different nodes, up to a limit.
class DistinctNodes {
 public:
  static constexpr std::uint32_t kMost = 4096;

  void clear() {
    ++generation_;
    count = 0;
  }
  void add(Node node) {
    if (count == kMost || node == kNoNode) return;
    for (std::size_t slot = quick_hash(node);; ++slot) {
      std::uint64_t& entry = slots_[slot % (2 * kMost)];
      if (entry >> 32 == generation_ && static_cast<Node>(entry) != node) continue;
      count += entry >> 32 == generation_ ? 0 : 1;
      entry = generation_ << 32 | node;
      return;
    }
  }

  std::uint32_t count = 0;

 private:
  std::vector<std::uint64_t> slots_ = std::vector<std::uint64_t>(2 * kMost);
  std::uint64_t generation_ = 0;
};

// A node's own labels as events, whose columns are the targets.
class LabelCursor final : public EventCursor {
 public:
  LabelCursor(const KnownLabels& labels, std::vector<std::uint32_t> targets)
      : labels_(labels), targets_(std::move(targets)) {}

  void seek(Node node) override { rest_ = labels_.of(node); }
  bool next(Event& event) override {
    if (rest_.empty()) return false;
    const auto set = KnownLabels::take_set(rest_);
    row_.clear();
    for (const std::uint32_t k : targets_) row_.push_back({k, labels_.target(set, k)});
    encode_feature_row(row_, bytes_);
    event = {.time = set[0].known, .columns = bytes_};
    return true;
  }

 private:
  const KnownLabels& labels_;
  std::vector<std::uint32_t> targets_;
  std::span<const KnownLabels::Label> rest_;
  std::vector<FeatureEntry> row_;
  std::string bytes_;
};

// Of one column, over the values that are not missing.
struct Totals {
  void add(double value, bool is_later) {
    if (is_later) last_sum = last_count = 0;
    if (std::isnan(value)) return;
    if (count++ == 0) origin = least = greatest = value;
    sum += value;
    squares += (value - origin) * (value - origin);
    least = std::min(least, value);
    greatest = std::max(greatest, value);
    last_sum += value;
    last_count += 1;
  }

  double count = 0, sum = 0;
  double origin = 0, squares = 0;  // about the first value, so that little cancels
  double least = 0, greatest = 0;
  double last_count = 0, last_sum = 0;
};

template <class T>
std::size_t place_in(std::vector<T>& all, const T& item) {
  const auto found = std::ranges::find(all, item);
  if (found != all.end()) return found - all.begin();
  all.push_back(item);
  return all.size() - 1;
}

class WalkStatistics {
 public:
  WalkStatistics(const Aggregator& aggregator, std::span<const Aggregate* const> columns, bool hides)
      : view_(aggregator.view), labels_(aggregator.labels, hides), row_(columns.size()) {
    const Aggregate& first = *columns[0];
    walk_ = first.own_labels ? std::nullopt : view_.find(first.relation, first.end);
    for (const Aggregate* each : columns) {
      if (const std::optional<std::uint32_t> index = each->reads_column() ? index_of(*each) : std::nullopt)
        place_in(indices_, *index);
    }
    std::ranges::sort(indices_);
    for (const Aggregate* each : columns) outputs_.push_back(bind(*each));
    distinct_.resize(distinct_ends_.size());
    totals_.resize(indices_.size());
    next_start_.resize(windows_.size());
    if (walk_) events_ = view_.open(*walk_);
    if (first.own_labels) events_ = std::make_unique<LabelCursor>(aggregator.labels, indices_);
  }

  std::size_t bytes_a_question() const {
    return sizeof(Question) + (windows_.size() * copy_size() + labels_.width()) * sizeof(double);
  }

  // They are of one node.
  void answer(std::span<const Question> questions, Spill& out) {
    start(questions);
    double checkpoint = kAlways;
    for (Event event; events_ && events_->next(event) && event.time <= questions.back().time;) {
      if (event.time > checkpoint) checkpoint = pass_checkpoints_before(event.time, out);
      add(event);
    }
    pass_checkpoints_before(HUGE_VAL, out);
  }

 private:
  static constexpr std::uint32_t kWeight = ~std::uint32_t{0};
  static constexpr std::uint32_t kNoCategory = kWeight - 1;  // an index that no row has

  struct Output {
    const Aggregate& aggregate;
    bool bound = true;
    std::size_t slot = 0;  // among the columns, the ends that are counted, or the ends' labels
    std::optional<std::size_t> window;
  };

  std::optional<std::uint32_t> index_of(const Aggregate& aggregate) const {
    if (aggregate.own_labels) return aggregate.target;
    if (!walk_ || aggregate.column.empty()) return walk_ ? std::optional(kWeight) : std::nullopt;
    const FeatureSchema& schema = view_.columns_of(walk_->relation);
    if (aggregate.category.empty()) return schema.find_number(aggregate.column);
    const auto column = std::ranges::find(schema.columns, aggregate.column, &FeatureColumn::name);
    if (column == schema.columns.end() || column->kind != FeatureColumn::Kind::kCategories) return std::nullopt;
    const auto category = std::ranges::find(column->categories, aggregate.category);
    return category == column->categories.end()
               ? kNoCategory
               : column->first + static_cast<std::uint32_t>(category - column->categories.begin());
  }

  Output bind(const Aggregate& aggregate) {
    Output output{aggregate, walk_ || aggregate.own_labels || aggregate.statistic == kTime};
    if (aggregate.window > 0) output.window = place_in(windows_, aggregate.window);
    if (aggregate.reads_column()) {
      const std::optional<std::uint32_t> index = index_of(aggregate);
      output.bound = index.has_value();
      if (index) output.slot = place_in(indices_, *index);
    } else if (aggregate.statistic == kDistinctEnds || aggregate.reads_ends_labels()) {
      const std::optional<std::size_t> end =
          walk_ ? view_.find_end(walk_->relation, aggregate.other_end) : std::nullopt;
      output.bound = end && walk_ && *end != walk_->end;
      if (end && output.bound)
        output.slot = aggregate.statistic == kDistinctEnds ? place_in(distinct_ends_, *end)
                                                           : labels_.watch(*end, aggregate.target);
    }
    return output;
  }

  std::size_t copy_size() const { return 1 + 2 * totals_.size(); }
  double* copy_for(std::size_t question, std::size_t window) {
    return &copies_[(question * windows_.size() + window) * copy_size()];
  }

  void start(std::span<const Question> questions) {
    questions_ = questions;
    answered_ = 0;
    count_ = times_ = 0;
    std::ranges::fill(totals_, Totals());
    std::ranges::fill(next_start_, 0);
    for (DistinctNodes& each : distinct_) each.clear();
    copies_.resize(questions.size() * windows_.size() * copy_size());
    labels_.start(questions);
    if (events_) events_->seek(questions[0].node);
  }

  void add(const Event& event) {
    const bool is_later = count_++ == 0 || event.time > last_time_;
    if (count_ == 1) first_time_ = event.time;
    last_time_ = event.time;
    times_ += is_later ? 1 : 0;
    for (std::size_t i = 0; i < distinct_.size(); ++i) distinct_[i].add(event.node_at(distinct_ends_[i]));
    if (labels_.width() > 0) labels_.add(event, answered_);
    if (indices_.empty()) return;
    event.columns.empty() ? entries_.clear() : decode_feature_row(event.columns, entries_);
    auto entry = entries_.begin();
    for (std::size_t i = 0; i < indices_.size(); ++i) {
      while (entry != entries_.end() && entry->index < indices_[i]) ++entry;
      const float value = entry != entries_.end() && entry->index == indices_[i] ? entry->value : 0;
      totals_[i].add(indices_[i] == kWeight ? event.weight : value, is_later);
    }
  }

  // Returns the next.
  double pass_checkpoints_before(double time, Spill& out) {
    double next = HUGE_VAL;
    for (std::size_t w = 0; w < windows_.size(); ++w) {
      std::size_t& question = next_start_[w];
      for (; question < questions_.size() && questions_[question].time - windows_[w] < time; ++question) {
        double* copy = copy_for(question, w);
        *copy++ = count_;
        for (const Totals& totals : totals_) {
          *copy++ = totals.count;
          *copy++ = totals.sum;
        }
      }
      if (question < questions_.size()) next = std::min(next, questions_[question].time - windows_[w]);
    }
    for (; answered_ < questions_.size() && questions_[answered_].time < time; ++answered_) {
      labels_.reach(answered_);
      for (std::size_t j = 0; j < row_.size(); ++j)
        row_[j] = static_cast<float>(outputs_[j].bound ? value_of(outputs_[j]) : kNaN);
      out.append(row_.data(), row_.size() * sizeof(float));
    }
    return answered_ < questions_.size() ? std::min(next, questions_[answered_].time) : next;
  }

  double value_of(const Output& output) {
    const Aggregate& aggregate = output.aggregate;
    const Question& question = questions_[answered_];
    const double* const before = output.window ? copy_for(answered_, *output.window) : nullptr;
    if (aggregate.reads_column())
      return value_of(aggregate.statistic, totals_[output.slot],
                      before != nullptr ? before + 1 + 2 * output.slot : nullptr);
    if (aggregate.reads_ends_labels()) return labels_.value_of(aggregate, output.slot, question);
    const double count = count_ - (before != nullptr ? *before : 0);
    const bool dated = count_ > 0 && first_time_ > kAlways;
    const double gap = times_ > 1 ? (last_time_ - first_time_) / (times_ - 1) : kNaN;
    switch (aggregate.statistic) {
      case kCount:
        return count;
      case kShare:
        return count_ > 0 ? count / count_ : kNaN;
      case kDistinctEnds:
        return distinct_[output.slot].count;
      case kDistinctTimes:
        return times_;
      case kSinceFirst:
        return dated ? question.time - first_time_ : kNaN;
      case kSinceLast:
        return dated ? question.time - last_time_ : kNaN;
      case kMeanGap:
        return gap;
      case kOverdue:
        return (question.time - last_time_) / gap;
      default:
        return question.time;
    }
  }

  // `before` has the count and the sum at the start of the window, if there is one.
  static double value_of(Statistic statistic, const Totals& totals, const double* before) {
    const double count = totals.count - (before != nullptr ? before[0] : 0);
    const double sum = totals.sum - (before != nullptr ? before[1] : 0);
    if (statistic == kSum || count == 0) return statistic == kSum ? sum : kNaN;
    const double shift = totals.sum / totals.count - totals.origin;
    switch (statistic) {
      case kLeast:
        return totals.least;
      case kGreatest:
        return totals.greatest;
      case kDeviation:
        return std::sqrt(std::max(0.0, totals.squares / totals.count - shift * shift));
      case kLast:
        return totals.last_count > 0 ? totals.last_sum / totals.last_count : kNaN;
      case kTrend:
        return sum / count - totals.sum / totals.count;
      default:
        return sum / count;
    }
  }

  const RelationView& view_;
  std::optional<Walk> walk_;
  std::unique_ptr<EventCursor> events_;
  std::vector<Output> outputs_;
  std::vector<std::uint32_t> indices_;  // of the columns that are read, rising
  std::vector<double> windows_;
  std::vector<std::size_t> distinct_ends_;
  EndsLabels labels_;

  std::span<const Question> questions_;
  std::size_t answered_ = 0;
  std::vector<std::size_t> next_start_;  // for each window, the first question whose start is still to come
  std::vector<double> copies_;
  double count_ = 0, times_ = 0, first_time_ = 0, last_time_ = 0;
  std::vector<Totals> totals_;
  std::vector<DistinctNodes> distinct_;
  std::vector<FeatureEntry> entries_;
  std::vector<float> row_;
};

}  // namespace

void sum_up_walk(const Aggregator& aggregator, std::span<const Aggregate* const> columns,
                 const QuestionRange& questions, bool hides, std::size_t memory, Spill& out) {
  constexpr std::uint64_t kPollEvery = 1024;
  WalkStatistics statistics(aggregator, columns, hides);
  const std::size_t most = std::max<std::size_t>(memory / 3 / statistics.bytes_a_question(), 1);
  std::vector<Question> some;
  std::uint64_t done = 0;
  for (SpillReader reader = questions.reader(); !reader.done();) {
    const auto question = reader.get<Question>();
    if (!some.empty() && (some[0].node != question.node || some.size() == most)) {
      statistics.answer(some, out);
      some.clear();
    }
    some.push_back(question);
    if (++done % kPollEvery == 0) aggregator.poll();
  }
  if (!some.empty()) statistics.answer(some, out);
}

}  // namespace tvgraph

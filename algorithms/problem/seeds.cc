#include "algorithms/problem/seeds.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <tuple>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/label_match.h"
#include "storage/store/label_sets.h"

namespace tvgraph {
namespace {

// Squares of differences, summed over billions of arcs, must stay finite.
constexpr double kLargestValue = 1e100;
constexpr std::size_t kManyClasses = 20;
constexpr std::size_t kMostNameBytes = 10 * kMiB;
constexpr Node kNoMoreSeeds = ~Node{0};
constexpr std::uint32_t kNoLabel = ~std::uint32_t{0};  // the name in the record of a seed that is known to have none

std::optional<double> finite_number(std::string_view text) {
  const std::optional<double> number = parse_number(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

// What the labels are like, which decides the task.
struct Survey {
  std::map<std::string, std::uint32_t, std::less<>> names;  // up to one past the limit
  std::optional<Message> not_a_value;                       // the first label that cannot be regressed, as an error
  bool all_numbers = true;
  bool all_whole = true;
  std::size_t name_bytes = 0;

  std::uint32_t name(std::string_view label) {
    const auto found = names.find(label);
    if (found != names.end()) return found->second;
    const auto index = static_cast<std::uint32_t>(names.size());
    if (index > kMostClasses) return index;
    name_bytes += label.size();
    if (name_bytes > kMostNameBytes) throw InputError("the names of the classes take more than the limit of 10 MiB");
    names.emplace(label, index);
    return index;
  }

  double value(std::string_view label, const LabelSource& source, std::uint64_t line) {
    const std::optional<double> number = finite_number(label);
    all_numbers = all_numbers && number;
    all_whole = all_whole && number && *number == std::floor(*number);
    if (not_a_value) return number.value_or(0);
    if (!number) {
      not_a_value = {Place(source.name(), line),
                     fmt::format("label {} is not a finite number", quote(label)),
                     {phrase("use {} for classes", option("task", "classify"))}};
    } else if (std::abs(*number) > kLargestValue) {
      not_a_value = {Place(source.name(), line),
                     fmt::format("label {} is over the limit of 1e100 for values", quote(label)),
                     {"scale the labels down"}};
    }
    return number.value_or(0);
  }

  // A name that would lose a leading zero as a number, or become the same as another.
  std::optional<std::string> find_code() const {
    std::set<double> values;
    for (const auto& [name, index] : names) {
      const double number = finite_number(name).value_or(0);
      const bool padded = name.size() > 1 && name[0] == '0' && name[1] >= '0' && name[1] <= '9';
      if (padded || (number != 0 && !values.insert(number).second)) return name;
    }
    return std::nullopt;
  }

  std::vector<Phrase> remedies_for_many_classes(const LabelSource& source) const {
    if (!all_numbers) return source.wrong_column_remedies();
    return {phrase("if the labels are amounts, use {}", option("task", "regress"))};
  }
};

// Numbers that name classes are few, or are counted from 0 or 1. `classes` are whole numbers, rising.
bool look_like_amounts(const std::vector<std::string>& classes, std::uint64_t seeds) {
  const double least = finite_number(classes.front()).value_or(0);
  const double spacing = (finite_number(classes.back()).value_or(0) - least) / static_cast<double>(classes.size());
  if (classes.size() >= kManyClasses) return least >= 10 || spacing > 5;
  return 2 * classes.size() > seeds && spacing > 10;
}

void warn_of_doubtful_classes(const std::vector<std::string>& classes, const Survey& survey, std::uint64_t seeds,
                              bool guessed, const LabelSource& source, const Context& context) {
  if (const auto alike = find_alike(classes)) {
    const auto& [one, other] = *alike;
    Message message{
        .fault = fmt::format("the classes {} and {} are nearly the same; if they are one class, spell it one way",
                             quote(one), quote(other))};
    if (source.has_columns() && plainly_spelled(one) == plainly_spelled(other))
      message.remedies = {phrase("{} does that for numbers", option("plain_numbers"))};
    context.say(Severity::kWarning, message);
  }
  const bool mostly_different = classes.size() >= kManyClasses && 2 * classes.size() >= seeds;
  if (!guessed || !(mostly_different || (survey.all_numbers && look_like_amounts(classes, seeds)))) return;
  context.warn(fmt::format("{} make {}", counted(seeds, "seed"), counted(classes.size(), "class", "classes")),
               survey.remedies_for_many_classes(source));
}

// A class that is other classes with a separator between them.
void warn_of_lists(const std::vector<std::string>& classes, const Context& context) {
  for (const std::string& name : classes) {
    const std::string first = name.substr(0, name.find_first_of("|;,"));
    const bool list =
        first != name && (name.starts_with('[') || std::ranges::binary_search(classes, first, class_before));
    if (!list) continue;
    return context.warn(fmt::format("the label {} looks like a list, and is taken as one class", quote(name)),
                        {phrase("if a node may have several, use {}", option("task", "multilabel"))});
  }
}

}  // namespace

bool class_before(std::string_view a, std::string_view b) {
  const auto key = [](std::string_view name) {
    return std::pair(finite_number(name).value_or(std::numeric_limits<double>::infinity()), name);
  };
  return key(a) < key(b);
}

Seeds::Seeds(const Store& store, LabelSource& source, Task task, const Context& context)
    : records_(context.temp_dir()) {
  task == Task::kMultilabel ? read_label_sets(store, source, context) : read_labels(store, source, task, context);
  for (const std::string& name : classes_) fingerprint_ = XXH3_64bits_withSeed(name.data(), name.size(), fingerprint_);
  for (SpillReader reader(records_); !reader.done();) {
    auto record = reader.get<Record>();
    if (!classes_.empty()) record.value = class_of(record);
    record.name = 0;
    fingerprint_ = XXH3_64bits_withSeed(&record, timed() ? sizeof record : offsetof(Record, time), fingerprint_);
    last_time_ = std::max(last_time_, record.time);
  }
  find_table(store, source);
}

void Seeds::find_table(const Store& store, const LabelSource& source) {
  const std::optional<Relations>& relations = store.catalog().relations;
  if (!relations || !relations->has_schema()) return;
  ColumnReader<std::uint16_t> tables(store.database(), relations->node_tables);
  const Node first = SpillReader(records_).get<Record>().node;
  const std::uint16_t table = tables[first];
  table_ = relations->tables.at(table).name;
  for_each([&](const Row& seed) {
    if (tables[seed.node] == table) return;
    Dictionary dictionary(store.database(), store.graph());
    const std::string one = quote(dictionary.id(first));
    throw InputError(
        Place(source.name()),
        fmt::format("the labels are of several tables, as {} and {} show", one, quote(dictionary.id(seed.node))),
        {phrase("learn each table's by itself, with {}", option("name"))});
  });
}

void Seeds::for_each(const std::function<void(const Row&)>& visit) const {
  std::optional<Row> row;
  for (SpillReader reader(records_); !reader.done();) {
    const auto record = reader.get<Record>();
    const double label = classes_.empty() ? record.value : std::max(class_of(record), 0.0);
    if (row && (row->node != record.node || row->time != record.time)) visit(std::exchange(row, std::nullopt).value());
    if (!row) row = {record.node, record.time, label};
    row->label = std::min(row->label, label);
    if (!classes_.empty() && record.name != kNoLabel) row->classes.push_back(static_cast<std::uint32_t>(label));
  }
  if (row) visit(*row);
}

double Seeds::class_of(const Record& record) const {
  return record.name == kNoLabel ? -1.0 : class_of_name_[record.name];
}

void Seeds::sort_classes(const std::map<std::string, std::uint32_t, std::less<>>& names) {
  for (const auto& [name, index] : names) classes_.push_back(name);
  std::sort(classes_.begin(), classes_.end(), class_before);
  class_of_name_.resize(classes_.size());
  for (std::uint32_t i = 0; i < classes_.size(); ++i) class_of_name_[names.at(classes_[i])] = i;
}

void Seeds::read_label_sets(const Store& store, LabelSource& source, const Context& context) {
  Survey survey;
  match_label_sets(store, source, context, [&](Node node, Instant time, std::span<const std::string> labels) {
    times_ = time.kind;
    for (const std::string& label : labels) records_.put(Record{node, survey.name(label), 0, time.value});
    if (labels.empty()) records_.put(Record{node, kNoLabel, 0, time.value});
    some_have_none_ = some_have_none_ || labels.empty();
    ++count_;
    if (survey.names.size() <= kMostLabels) return;
    throw InputError(
        Place(source.name()),
        fmt::format("there are more than the limit of {} different labels; learn them in groups", kMostLabels),
        source.wrong_column_remedies());
  });
  sort_classes(survey.names);
  if (some_have_none_ || !one_class()) task_ = Task::kMultilabel;
  warn_of_doubtful_classes(classes_, survey, count_, /*guessed=*/false, source, context);
}

void Seeds::read_labels(const Store& store, LabelSource& source, Task task, const Context& context) {
  Survey survey;
  const LabelMatch match = match_labels(store, source, context, [&](const MatchedLabel& row) {
    const Record record{row.node, task == Task::kRegress ? 0 : survey.name(row.label),
                        survey.value(row.label, source, row.line), row.time.value};
    times_ = row.time.kind;
    records_.put(record);
    lowest_ = count_ == 0 ? record.value : std::min(lowest_, record.value);
    highest_ = count_++ == 0 ? record.value : std::max(highest_, record.value);
  });

  const bool guessed = task == Task::kAuto;
  const std::optional<std::string> code = survey.find_code();
  const bool codes = source.declares_classes() || (source.label_type() == ValueType::kText && code);
  if (guessed) task = survey.all_numbers && !survey.all_whole && !codes ? Task::kRegress : Task::kClassify;
  task_ = task;
  if (task == Task::kRegress) {
    if (survey.not_a_value) throw InputError(*survey.not_a_value);
    if (guessed)
      context.note(fmt::format("the labels are {}numbers, not all whole, so the task is to regress",
                               source.label_type() == ValueType::kText ? "text that spells " : ""),
                   {phrase("see {}", option("task"))});
    if (guessed && code) {
      context.warn(Place(source.name()),
                   fmt::format("the label {} is read as a number, but is spelled like a code", quote(*code)),
                   {phrase("say which with {} or {}", option("task", "classify"), option("task", "regress"))});
    }
  } else {
    if (match.respelled) throw InputError(*match.respelled);
    if (survey.names.size() > kMostClasses) {
      throw InputError(Place(source.name()),
                       fmt::format("the labels make more than the limit of {} classes", with_commas(kMostClasses)),
                       survey.remedies_for_many_classes(source));
    }
    sort_classes(survey.names);
    if (guessed) {
      // Names can be nothing but classes.
      context.say(survey.all_numbers ? Severity::kNote : Severity::kDetail,
                  {.fault = fmt::format("the labels are {}, so the task is to classify",
                                        !survey.all_numbers ? "names" : (survey.all_whole ? "whole numbers" : "codes")),
                   .remedies = {phrase("see {}", option("task"))}});
    }
    warn_of_doubtful_classes(classes_, survey, count_, guessed && !source.declares_classes(), source, context);
    warn_of_lists(classes_, context);
  }
}

void Seeds::Cursor::advance() {
  if (reader_.done()) {
    next_seed_ = kNoMoreSeeds;
    return;
  }
  const auto record = reader_.get<Record>();
  next_seed_ = record.node;
  label_ = seeds_.classes_.empty() ? record.value : seeds_.class_of(record);
}

double Seeds::Cursor::take_seed() {
  double label = label_;
  for (classes_.clear(); next_seed_ == node_ - 1; advance()) {
    label = std::min(label, label_);
    if (!seeds_.classes_.empty() && label_ >= 0) classes_.push_back(static_cast<std::uint32_t>(label_));
  }
  return seeds_.classes_.empty() ? label : std::max(label, 0.0);
}

}  // namespace tvgraph

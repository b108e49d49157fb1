#include "storage/store/label_match.h"

#include <fmt/format.h>

#include <unordered_map>

#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/ingest/edge_source.h"
#include "storage/sort/record_sorter.h"
#include "storage/store/dictionary.h"

namespace tvgraph {
namespace {

// The labelled nodes that the graph lacks.
class Misses {
 public:
  void add(std::string_view id, std::uint64_t line) {
    if (count_++ == 0 || line < first_line_) {
      first_ = id;
      first_line_ = line;
    }
    if (sample_.size() < kSample) sample_.emplace(fold_spelling(id), id);
  }
  std::uint64_t count() const { return count_; }

  // `lead` is followed by an example, and by the likely cause where the graph has nearly the same id.
  Message explain(const std::string& lead, const LabelSource& source, Dictionary& dictionary) const {
    Message message{Place(source.name()),
                    fmt::format("{}the first is {} on line {}", lead, quote(first_), first_line_)};
    bool explained = false;
    dictionary.for_each([&](std::string_view id, Node /*number*/) {
      if (explained) return;
      if (const auto near = sample_.find(fold_spelling(id)); near != sample_.end()) {
        explained = true;
        message.fault += Phrase(fmt::format(
            "; the graph has {} where the labels have {}, and ids must match in case, blanks, accents and the spelling "
            "of numbers",
            quote(id), quote(near->second)));
        if (source.has_columns() && plainly_spelled(id) == plainly_spelled(near->second))
          message.remedies = {phrase("read both the graph and the labels with {}", option("plain_numbers"))};
      } else if (is_on_a_side(id, first_)) {
        explained = true;
        message.fault += Phrase(fmt::format("; the graph has {}", quote(id)));
        message.remedies = {"write each id with its table or side, or name the column of nodes after that"};
      }
    });
    return message;
  }

 private:
  static constexpr std::size_t kSample = 256;

  static bool is_on_a_side(std::string_view id, std::string_view bare) {
    if (!id.ends_with(bare)) return false;
    id.remove_suffix(bare.size());
    return id == "L" || id == "R" || id.ends_with(':');
  }

  std::uint64_t count_ = 0;
  std::string first_;
  std::uint64_t first_line_ = 0;
  std::unordered_map<std::string, std::string> sample_;
};

void require_same_kind(TimeKind kind, TimeKind earlier, std::string_view whose, const Place& place) {
  if (kind == earlier) return;
  if (kind == TimeKind::kNone || earlier == TimeKind::kNone)
    throw InputError(place, "some labels have a time, and some have none");
  throw InputError(place,
                   fmt::format("this time is among {}, and those of {} are {}", name_of(kind), whose, name_of(earlier)),
                   {"write all the times one way"});
}

// Fills `by_id` with records whose value is the line, the time and the label. Returns the kind of the times.
TimeKind read_rows(const Store& store, LabelSource& source, LabelsPerNode allowed, RecordSorter& by_id,
                   const Context& context) {
  const TimeKind stored = store.catalog().relations ? store.catalog().relations.value().times : TimeKind::kNone;
  std::optional<TimeKind> kind;
  std::string key;
  std::string value;
  source.read(context, [&](const LabelRow& row) {
    if (row.label.empty() || (row.label == "[]" && allowed != LabelsPerNode::kSeveral)) return;
    if (const char* fault = id_fault(row.node)) {
      throw InputError(Place(source.name(), row.line), fmt::format("node id {} {}", quote(row.node), fault));
    }
    if (row.label.size() > kLongestLabel) {
      throw InputError(Place(source.name(), row.line),
                       fmt::format("label {} is longer than the limit of 4,096 bytes", quote(row.label)),
                       source.wrong_column_remedies());
    }
    if (kind != row.time.kind) {
      if (kind) require_same_kind(row.time.kind, *kind, "the earlier labels", Place(source.name(), row.line));
      if (row.time && stored != TimeKind::kNone)
        require_same_kind(row.time.kind, stored, "the store", Place(source.name(), row.line));
      kind = row.time.kind;
    }
    key = row.node;
    if (row.time) key.append(1, '\0').append(bytes_of(big_endian(time_key(row.time.value))));
    by_id.add(key, value.assign(bytes_of(row.line)).append(bytes_of(row.time.value)).append(row.label));
  });
  return kind.value_or(TimeKind::kNone);
}

}  // namespace

LabelMatch match_labels(const Store& store, LabelSource& source, const Context& context, const MatchedLabelSink& sink,
                        LabelsPerNode allowed) {
  Dictionary dictionary(store.database(), store.graph());
  RecordSorter by_id(context, context.workspace() / 3);
  source.compare_with([&](std::string_view id) { return dictionary.number(id).has_value(); });
  const TimeKind kind = read_rows(store, source, allowed, by_id, context);
  source.compare_with({});

  LabelMatch match;
  Misses misses;
  RecordSorter by_number(context, context.workspace() / 3);
  std::string last_key;
  std::string last_label;
  std::uint64_t last_line = 0;
  by_id.drain([&](std::string_view key, std::string_view value) {
    const std::string_view id = key.substr(0, key.size() - (kind == TimeKind::kNone ? 0 : 1 + sizeof(double)));
    std::string_view label = value;
    const auto line = take<std::uint64_t>(label);
    const Instant time{take<double>(label), kind};
    if (key == last_key) {
      if (label == last_label) return;
      if (allowed == LabelsPerNode::kSeveral) {
        if (const std::optional<Node> number = dictionary.number(id))
          by_number.add(bytes_of(big_endian(*number)), value);
        return;
      }
      Message conflict{Place(source.name(), line),
                       fmt::format("node {} is labelled {} here and {} on line {}{}; keep one", quote(id), quote(label),
                                   quote(last_label), last_line, time ? ", both as of " + spelled(time) : ""),
                       {phrase("if a node may have several, use {}", option("task", "multilabel"))}};
      if (!time && source.has_columns())
        conflict.remedies.push_back(phrase("if they are of different times, use {}", option("time_column")));
      if (!parse_number(label) || parse_number(label) != parse_number(last_label)) throw InputError(conflict);
      conflict.remedies = {"spell it one way"};
      if (!match.respelled) match.respelled = std::move(conflict);
      return;
    }
    last_key = key;
    last_label = label;
    last_line = line;
    if (const std::optional<Node> number = dictionary.number(id)) {
      by_number.add(bytes_of(big_endian(*number)), value);
      ++match.matched;
    } else {
      misses.add(id, line);
    }
  });

  if (match.matched == 0 && misses.count() == 0) {
    throw InputError(Place(source.name()), "no node has a label; each row needs a node and its label");
  }
  if (match.matched == 0) {
    throw InputError(misses.explain(
        fmt::format("no labelled node is in the graph; of {}, ", with_commas(misses.count())), source, dictionary));
  }
  if (misses.count() > 0) {
    const std::string lead = counted(misses.count(), "labelled node is", "labelled nodes are") + " not in the graph; ";
    context.say(Severity::kWarning, misses.explain(lead, source, dictionary));
  }
  by_number.drain([&](std::string_view key, std::string_view label) {
    const auto line = take<std::uint64_t>(label);
    const Instant time{take<double>(label), kind};
    sink({big_endian(load<Node>(key.data())), label, line, time});
  });
  return match;
}

}  // namespace tvgraph

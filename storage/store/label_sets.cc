#include "storage/store/label_sets.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "storage/base/lists.h"
#include "storage/base/phrase.h"
#include "storage/base/spill.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

constexpr std::size_t kMostLabelsOfANode = 10000;

// Whether every label is a list such as [1, 0, 1], with a place for each label.
class IndicatorWatch {
 public:
  void observe(std::string_view text) {
    std::size_t length = 0;
    all_ = all_ && is_bracketed(text);
    if (!all_) return;
    for_each_item(text, 0, [&](std::string_view item) { all_ = all_ && parse(item) && ++length > 0; });
    all_ = all_ && length > 1 && (length_ == 0 || length == length_);
    length_ = length;
  }
  bool all() const { return all_; }

  static std::optional<bool> parse(std::string_view item) {
    if (item == "true" || item == "True" || parse_number(item) == 1) return true;
    return item == "false" || item == "False" || parse_number(item) == 0 ? std::optional(false) : std::nullopt;
  }

 private:
  bool all_ = true;
  std::size_t length_ = 0;
};

}  // namespace

void match_label_sets(const Store& store, LabelSource& source, const Context& context, const LabelSetSink& sink) {
  Spill rows(context.temp_dir());
  std::size_t rank = kListSeparators.size();
  std::optional<std::pair<Node, double>> last;
  TimeKind kind = TimeKind::kNone;
  bool repeats = false;
  IndicatorWatch indicators;
  const auto note_row = [&](const MatchedLabel& row) {
    const std::string_view text = row.label;
    rows.put(row.node);
    rows.put(row.time.value);
    rows.put_text(text);
    repeats = repeats || last == std::pair(row.node, row.time.value);
    last = {row.node, row.time.value};
    kind = row.time.kind;
    indicators.observe(text);
    if (!is_bracketed(text)) rank = std::min(rank, kListSeparators.find_first_of(text));
  };
  match_labels(store, source, context, note_row, LabelsPerNode::kSeveral);
  // Where a node has several rows, a row is one label, and its commas are its own.
  const bool lists = rank < kListSeparators.size() && (rank == 0 || !repeats);
  const char separator = lists ? kListSeparators[rank] : kLabelSeparator;
  if (lists) {
    context.note(Place(source.name()),
                 fmt::format(R"(a label is read as a list, split at {}; write ["a{}b"] to keep one whole)",
                             quote(std::string(1, separator)), separator));
  }

  if (indicators.all())
    context.note(Place(source.name()),
                 "each list has a 0 or a 1 for every label, so the labels are their places, from 0");

  std::vector<std::string> labels;
  std::uint64_t nodes = 0;
  std::uint64_t with_none = 0;
  last.reset();
  const auto flush = [&] {
    std::ranges::sort(labels);
    labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
    if (!last) return;
    sink(last->first, {last->second, kind}, labels);
    ++nodes;
    with_none += labels.empty() ? 1 : 0;
    labels.clear();
  };
  for (SpillReader reader(rows); !reader.done();) {
    const std::pair<Node, double> next{reader.get<Node>(), reader.get<double>()};
    if (next != last) flush();
    last = next;
    std::size_t place = 0;
    for_each_item(reader.get_text(), separator, [&](std::string_view item) {
      if (!indicators.all()) return void(labels.emplace_back(item));
      if (IndicatorWatch::parse(item) == true) labels.push_back(std::to_string(place));
      ++place;
    });
    if (labels.size() > kMostLabelsOfANode)
      throw InputError(Place(source.name()),
                       "a node has more than the limit of " + counted(kMostLabelsOfANode, "label"),
                       source.wrong_column_remedies());
  }
  flush();
  if (with_none == nodes) throw InputError(Place(source.name()), "no node has a label; every list is empty");
  if (with_none == 0) return;
  context.say(2 * with_none > nodes ? Severity::kWarning : Severity::kNote,
              {Place(source.name()),
               fmt::format("{} of {} have an empty list, so they are known to have no label", with_commas(with_none),
                           counted(nodes, "node")),
               {"if their labels are unknown, leave them out or make them empty cells"}});
}

}  // namespace tvgraph

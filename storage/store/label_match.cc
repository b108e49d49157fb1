#include "storage/store/label_match.h"

#include <fmt/core.h>

#include <cctype>
#include <cmath>
#include <unordered_map>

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

  std::string describe(Dictionary& dictionary) const {
    std::string hint;
    dictionary.for_each([&](std::string_view id, Node /*number*/) {
      if (!hint.empty()) return;
      const auto near = sample_.find(fold_spelling(id));
      if (near == sample_.end()) return;
      hint = fmt::format(
          "; the graph has {} where the labels have {}, and ids must match in case, blanks, accents and the spelling "
          "of numbers",
          quote(id), quote(near->second));
    });
    return fmt::format("the first is {} on line {}{}", quote(first_), first_line_, hint);
  }

 private:
  static constexpr std::size_t kSample = 256;

  std::uint64_t count_ = 0;
  std::string first_;
  std::uint64_t first_line_ = 0;
  std::unordered_map<std::string, std::string> sample_;
};

// Fills `by_id` with records whose value is the line and then the label.
void read_rows(LabelSource& source, RecordSorter& by_id, const Context& context) {
  std::string value;
  source.read(context, [&](const LabelRow& row) {
    if (row.label.empty()) return;
    if (const char* fault = id_fault(row.node)) {
      throw InputError(Place(source.name(), row.line), fmt::format("node id {} {}", quote(row.node), fault));
    }
    if (row.label.size() > kLongestLabel) {
      throw InputError(Place(source.name(), row.line),
                       fmt::format("label {} is longer than the limit of 1,024 bytes", quote(row.label)),
                       source.wrong_column_remedies());
    }
    by_id.add(row.node, value.assign(bytes_of(row.line)).append(row.label));
  });
}

}  // namespace

std::string fold_spelling(std::string_view text) {
  constexpr std::string_view kBlanks = " \t";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  text = text.substr(0, text.find_last_not_of(kBlanks) + 1);
  constexpr double kMostExact = 1e15;
  if (const auto number = parse_number(text); number && std::abs(*number) < kMostExact)
    return fmt::format("{}", *number);
  if (text.ends_with(".0")) text.remove_suffix(2);
  // The letters of U+00C0 to U+00FF without their accents; those that have none stay as they are.
  constexpr std::string_view kBare = "aaaaaa.ceeeeiiii.nooooo..uuuuy..aaaaaa.ceeeeiiii.nooooo..uuuuy.y";
  std::string folded;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const unsigned code =
        (byte & 0xE0) == 0xC0 && i + 1 < text.size() ? (byte & 0x1FU) << 6 | (text[i + 1] & 0x3FU) : 0;
    if (code >= 0xC0 && code <= 0xFF && kBare[code - 0xC0] != '.') {
      folded += kBare[code - 0xC0];
      ++i;
    } else if (code == 0xA0 || (code >= 0x300 && code < 0x370)) {  // a no-break space, or an accent written apart
      ++i;
    } else if (byte != ' ') {
      folded += static_cast<char>(std::tolower(byte));
    }
  }
  return folded;
}

LabelMatch match_labels(const Store& store, LabelSource& source, const Context& context, const MatchedLabelSink& sink,
                        LabelsPerNode allowed) {
  RecordSorter by_id(context, context.workspace() / 3);
  read_rows(source, by_id, context);

  LabelMatch match;
  Misses misses;
  Dictionary dictionary(store.database(), store.graph());
  RecordSorter by_number(context, context.workspace() / 3);
  std::string last_id;
  std::string last_label;
  std::uint64_t last_line = 0;
  by_id.drain([&](std::string_view id, std::string_view value) {
    std::string_view label = value;
    const auto line = take<std::uint64_t>(label);
    if (id == last_id) {
      if (label == last_label) return;
      if (allowed == LabelsPerNode::kSeveral) {
        if (const std::optional<Node> number = dictionary.number(id))
          by_number.add(bytes_of(big_endian(*number)), value);
        return;
      }
      Message conflict{Place(source.name(), line),
                       fmt::format("node {} is labelled {} here and {} on line {}; keep one", quote(id), quote(label),
                                   quote(last_label), last_line),
                       {phrase("if a node may have several, use {}", option("task", "multilabel"))}};
      if (!parse_number(label) || parse_number(label) != parse_number(last_label)) throw InputError(conflict);
      if (!match.respelled) match.respelled = std::move(conflict);
      return;
    }
    last_id = id;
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
    throw InputError(Place(source.name()), fmt::format("no labelled node is in the graph; of {}, {}",
                                                       with_commas(misses.count()), misses.describe(dictionary)));
  }
  if (misses.count() > 0) {
    context.warn(Place(source.name()), fmt::format("{} not in the graph; {}",
                                                   counted(misses.count(), "labelled node is", "labelled nodes are"),
                                                   misses.describe(dictionary)));
  }
  by_number.drain([&](std::string_view key, std::string_view label) {
    const auto line = take<std::uint64_t>(label);
    sink(big_endian(load<Node>(key.data())), label, line);
  });
  return match;
}

}  // namespace tvgraph

#include "storage/store/label_sets.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "storage/base/spill.h"
#include "storage/base/text.h"

namespace tvgraph {
namespace {

constexpr std::string_view kSeparators = "|;,";  // the first that any label has is the one
constexpr std::size_t kMostLabelsOfANode = 10000;

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

// As Python, JSON and PostgreSQL write a list.
bool is_bracketed(std::string_view text) {
  return text.size() >= 2 &&
         ((text.front() == '[' && text.back() == ']') || (text.front() == '{' && text.back() == '}'));
}

// NumPy leaves out the commas between quoted items.
void split_bracketed(std::string_view text, std::vector<std::string>& labels) {
  for (text = trimmed(text.substr(1, text.size() - 2)); !text.empty(); text = trimmed(text)) {
    std::size_t end = 1;
    if (text[0] == '"' || text[0] == '\'') {
      std::string& label = labels.emplace_back();
      for (; end < text.size() && text[end] != text[0]; ++end)
        label += text[text[end] == '\\' && end + 1 < text.size() ? ++end : end];
      ++end;
    } else if (text[0] != ',') {
      end = text.find(',');
      labels.emplace_back(trimmed(text.substr(0, end)));
    }
    text.remove_prefix(std::min(end, text.size()));
  }
}

void split(std::string_view text, char separator, std::vector<std::string>& labels) {
  if (is_bracketed(text)) return split_bracketed(text, labels);
  for (std::size_t begin = 0, end = 0; end != std::string_view::npos; begin = end + 1) {
    end = text.find(separator, begin);
    labels.emplace_back(trimmed(text.substr(begin, end - begin)));
  }
}

}  // namespace

void match_label_sets(const Store& store, LabelSource& source, const Context& context, const LabelSetSink& sink) {
  Spill rows(context.temp_dir());
  std::size_t rank = kSeparators.size();
  std::optional<Node> last;
  bool repeats = false;
  const auto note_row = [&](Node node, std::string_view text, std::uint64_t /*line*/) {
    rows.put(node);
    rows.put_text(text);
    repeats = repeats || last == node;
    last = node;
    if (!is_bracketed(text)) rank = std::min(rank, kSeparators.find_first_of(text));
  };
  match_labels(store, source, context, note_row, LabelsPerNode::kSeveral);
  // Where a node has several rows, a row is one label, and its commas are its own.
  const bool lists = rank < kSeparators.size() && (rank == 0 || !repeats);
  const char separator = lists ? kSeparators[rank] : kLabelSeparator;
  if (lists) {
    context.note(Place(source.name()),
                 fmt::format(R"(a label is read as a list, split at {}; write ["a{}b"] to keep one whole)",
                             quote(std::string(1, separator)), separator));
  }

  std::vector<std::string> labels;
  bool any = false;
  const auto flush = [&] {
    std::erase(labels, "");
    std::ranges::sort(labels);
    labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
    if (last && !labels.empty()) sink(*last, labels);
    any = any || !labels.empty();
    labels.clear();
  };
  for (SpillReader reader(rows); !reader.done();) {
    const auto node = reader.get<Node>();
    if (node != last) flush();
    last = node;
    split(reader.get_text(), separator, labels);
    if (labels.size() > kMostLabelsOfANode)
      throw InputError(Place(source.name()),
                       "a node has more than the limit of " + counted(kMostLabelsOfANode, "label"),
                       source.wrong_column_remedies());
  }
  flush();
  if (!any) throw InputError(Place(source.name()), "no node has a label; every list is empty");
}

}  // namespace tvgraph

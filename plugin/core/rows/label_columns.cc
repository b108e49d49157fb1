#include "plugin/core/rows/label_columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "plugin/core/output_file.h"
#include "storage/base/text.h"

namespace tvgraph::cli {
namespace {

constexpr int kConfidenceDigits = 4;
// In the order of NodeStatus.
constexpr std::array<std::string_view, 5> kStatusNames = {"unreached", "learned", "seed", "seed", "new"};

std::uint64_t classes_shown(const TableStyle& style, std::size_t classes) {
  if (style.top > 1 && classes == 0) throw UsageError("--top is for classes, and this result has real values");
  return std::clamp<std::uint64_t>(classes, 1, style.top);
}

std::vector<std::string> columns(std::uint64_t top, const std::vector<std::string>& more) {
  std::vector<std::string> names = {"node", "label", "confidence", "status"};
  for (std::uint64_t rank = 2; rank <= top; ++rank) {
    names.push_back(fmt::format("label_{}", rank));
    names.push_back(fmt::format("confidence_{}", rank));
  }
  names.insert(names.end(), more.begin(), more.end());
  return names;
}

}  // namespace

ResultReader open_result(const Store& store, const std::string& name, const Context& context) {
  const ResultInfo& result = store.result(name);
  if (result.stale)
    context.warn(fmt::format("the result {} is stale: the graph has grown since; learn again", quote(name)));
  return {store.database(), result};
}

std::string_view name_of(NodeStatus status) { return kStatusNames.at(static_cast<std::size_t>(status)); }

float confidence_of(const ResultRow& row) { return row.seed() ? 1 : std::round(row.scores[row.label] * 1e4F) / 1e4F; }

void add_label(RowWriter& line, const std::vector<std::string>& classes, const ResultRow& row) {
  if (!row.labelled()) {
    line.none().none();
  } else if (classes.empty()) {
    line.number(row.value).none();
  } else {
    line.text(classes[row.label]).number(row.seed() ? 1 : row.scores[row.label], kConfidenceDigits);
  }
}

TableStyle read_style(const Arguments& arguments) {
  arguments.forbid_together("json", "format");
  if (arguments.has("json")) return {RowFormat::kJsonLines, read_top(arguments), true};
  return {static_cast<RowFormat>(arguments.choice("format", {"tsv", "csv", "jsonl"})), read_top(arguments)};
}

LabelTable::LabelTable(const std::vector<std::string>& classes, const TableStyle& style,
                       const std::vector<std::string>& more_columns)
    : RowPrinter(style, columns(classes_shown(style, classes.size()), more_columns)),
      classes_(classes),
      top_(classes_shown(style, classes.size())) {}

std::string_view LabelTable::spell(std::string_view id, const ResultRow& row,
                                   const std::function<void(RowWriter&)>& more) {
  RowWriter& line = begin_line().text(id);
  add_label(line, classes_, row);
  line.text(name_of(row.status));

  if (top_ > 1 && row.labelled()) {
    ranking_.clear();
    for (std::size_t k = 0; k < classes_.size(); ++k) {
      if (k != row.label) ranking_.push_back(static_cast<std::uint16_t>(k));
    }
    const auto shown = ranking_.begin() + static_cast<std::ptrdiff_t>(top_ - 1);
    std::partial_sort(ranking_.begin(), shown, ranking_.end(), [&](std::uint16_t a, std::uint16_t b) {
      return row.scores[a] != row.scores[b] ? row.scores[a] > row.scores[b] : a < b;
    });
    for (auto k = ranking_.begin(); k != shown; ++k) line.text(classes_[*k]).number(row.scores[*k], kConfidenceDigits);
  } else {
    for (std::uint64_t rank = 2; rank <= top_; ++rank) line.none().none();
  }
  if (more) more(line);
  line.end_row();
  return line.buffer();
}

RowPrinter::RowPrinter(const TableStyle& style, std::vector<std::string> columns)
    : one_object_(style.one_object), writer_(style.format, std::move(columns)) {
  writer_.header();
  pending_ = one_object_ ? "{\"rows\":[" : writer_.buffer();
}

RowWriter& RowPrinter::begin_line() {
  writer_.clear();
  return writer_;
}

void RowPrinter::print_line(std::string_view line) {
  if (one_object_) {
    line.remove_suffix(1);
    if (!empty_) pending_ += ',';
  }
  empty_ = false;
  if (pending_.append(line).size() < 64 * kKiB) return;
  print(pending_);
  pending_.clear();
}

void RowPrinter::finish() { print(one_object_ ? pending_ + "]}\n" : pending_); }

}  // namespace tvgraph::cli

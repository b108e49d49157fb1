#include "plugin/core/rows/label_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "algorithms/problem/seeds.h"
#include "storage/base/option_values.h"
#include "storage/base/phrase.h"

namespace tvgraph::core {
namespace {

using Type = Column::Type;

// A row's likeliest classes after its own. The columns of one row share the sort.
class RunnersUp {
 public:
  explicit RunnersUp(std::size_t count) : count_(count) {}

  std::uint16_t at(const NodeRow& row, std::size_t index) {
    if (position_ != row.position) sort(row.result);
    position_ = row.position;
    return order_[index];
  }

 private:
  void sort(const ResultRow& row) {
    order_.clear();
    for (std::size_t k = 0; k < row.scores.size(); ++k) {
      if (k != row.label) order_.push_back(static_cast<std::uint16_t>(k));
    }
    std::partial_sort(order_.begin(), order_.begin() + static_cast<std::ptrdiff_t>(count_), order_.end(),
                      [&](std::uint16_t a, std::uint16_t b) {
                        return row.scores[a] != row.scores[b] ? row.scores[a] > row.scores[b] : a < b;
                      });
  }

  std::size_t count_;
  std::optional<std::size_t> position_;
  std::vector<std::uint16_t> order_;
};

void add_runners_up(const std::vector<std::string>& classes, std::uint64_t top,
                    std::vector<ColumnDefinition>& columns) {
  require_within("top", top, 1, kMostClasses);
  if (top > 1 && classes.empty())
    throw UsageError(phrase("{} is for classes, and this result has real values", option("top")));
  const std::size_t shown = std::clamp<std::size_t>(classes.size(), 1, top);
  const auto order = std::make_shared<RunnersUp>(shown - 1);
  for (std::size_t rank = 2; rank <= shown; ++rank) {
    columns.push_back({fmt::format("label_{}", rank), "The next likeliest class", Type::kText,
                       [&classes, order, rank](const NodeRow& row) {
                         return row.result.labelled() ? Cell(classes[order->at(row, rank - 2)]) : Cell();
                       },
                       Digits::kAll, Holds::kClass});
    columns.push_back({fmt::format("confidence_{}", rank), "How likely that class is", Type::kNumber,
                       [order, rank](const NodeRow& row) {
                         return row.result.labelled() ? Cell(double{row.result.scores[order->at(row, rank - 2)]})
                                                      : Cell();
                       },
                       Digits::kFour});
  }
}

}  // namespace

ColumnDefinition node_column() {
  return {"node",       "The node's id", Type::kText, [](const NodeRow& row) { return Cell(row.id); },
          Digits::kAll, Holds::kId};
}

ColumnDefinition label_column(std::string name, const Labelling& labelling) {
  const bool values = labelling.classes.empty();
  return {std::move(name),
          "Its class or its value, if it has one",
          values ? Type::kNumber : Type::kText,
          [&labelling, values](const NodeRow& row) {
            if (!row.result.labelled()) return Cell();
            return values ? Cell(row.result.value) : Cell(labelling.label_of(row.result));
          },
          Digits::kAll,
          Holds::kClass};
}

ColumnDefinition time_column(TimeKind times, std::string& text) {
  const bool dates = times == TimeKind::kDates;
  return {"time", "The time that it is as of", dates ? Type::kText : Type::kNumber,
          [times, dates, &text](const NodeRow& row) {
            return dates ? Cell(text = spelled({row.time, times})) : Cell(row.time);
          }};
}

ColumnDefinition confidence_column() {
  return {"confidence", "From 0 to 1, how likely its class is to be right", Type::kNumber,
          [](const NodeRow& row) {
            return row.result.labelled() && !row.result.scores.empty() ? Cell(double{row.result.confidence()}) : Cell();
          },
          Digits::kFour};
}

std::vector<ColumnDefinition> label_columns(const Labelling& labelling, const QueryOptions& options) {
  const std::vector<std::string>& classes = labelling.classes;
  std::vector<ColumnDefinition> columns = {
      node_column(),
      label_column("label", labelling),
      confidence_column(),
      {"status", "seed, learned, unreached or new", Type::kText,
       [](const NodeRow& row) { return Cell(name_of(row.result.public_status())); }},
  };
  add_runners_up(classes, options.top.value_or(1), columns);
  if (classes.empty() && (options.scores || options.ranked_class))
    throw UsageError(
        phrase("{} is for classes, and this result has real values", option(options.scores ? "scores" : "class")));
  for (std::size_t k = 0; k < classes.size(); ++k) {
    if (!options.scores && options.ranked_class != classes[k]) continue;
    columns.push_back(
        {"score:" + classes[k], "How likely that class is", Type::kNumber,
         [k](const NodeRow& row) { return row.result.labelled() ? Cell(double{row.result.scores[k]}) : Cell(); },
         Digits::kOfFloat});
  }
  return columns;
}

}  // namespace tvgraph::core

#include "plugin/core/operations/explain.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <tuple>

#include "algorithms/analysis/top_k.h"
#include "plugin/core/rows/label_columns.h"
#include "storage/base/text.h"
#include "storage/sort/number_sorter.h"
#include "storage/store/dictionary.h"
#include "storage/store/graph_reader.h"

namespace tvgraph::cli {
namespace {

// Of two that weigh the same, a seed says more than a learned label, and a sure label more than a doubtful one.
struct Neighbour {
  float weight;
  float certainty;
  Node node;

  bool beats(const Neighbour& other) const {
    return std::tie(other.weight, other.certainty, node) < std::tie(weight, certainty, other.node);
  }
};

float certainty_of(const ResultRow& row) {
  if (!row.labelled()) return -1;
  return row.seed() ? 2 : (row.scores.empty() ? 0 : row.scores[row.label]);
}

// The labels of all the neighbours, by weight.
class Vote {
 public:
  explicit Vote(const std::vector<std::string>& classes) : classes_(classes), by_class_(classes.size()) {}

  void add(const ResultRow& row, double weight) {
    ++neighbours_;
    total_ += weight;
    if (!row.labelled()) return;
    seeds_ += row.seed() ? 1 : 0;
    labelled_ += weight;
    if (classes_.empty()) {
      values_ += weight * row.value;
    } else {
      by_class_[row.label] += weight;
    }
  }

  double total() const { return total_; }

  std::string describe() const {
    if (labelled_ == 0) return counted(neighbours_, "neighbour") + (neighbours_ > 0 ? ", with no label" : "");
    std::string text =
        fmt::format("{} ({}); ", counted(neighbours_, "neighbour"), seeds_ > 0 ? counted(seeds_, "seed") : "no seed");
    if (classes_.empty()) return text + fmt::format("their weighted mean is {:.6g}", values_ / labelled_);
    constexpr int kMostNamed = 3;
    std::vector<double> left = by_class_;
    for (int i = 0; i < kMostNamed; ++i) {
      const auto top = std::max_element(left.begin(), left.end());
      if (*top == 0) break;
      text += fmt::format("{}{:.0f}% {}", i == 0 ? "by weight, " : ", ", 100 * std::exchange(*top, 0) / total_,
                          quote(classes_[top - left.begin()]));
    }
    return text;
  }

 private:
  const std::vector<std::string>& classes_;
  std::vector<double> by_class_;
  std::uint64_t neighbours_ = 0;
  std::uint64_t seeds_ = 0;
  double total_ = 0;
  double labelled_ = 0;
  double values_ = 0;
};

// By rising number, which is the order that a result is quick to read in. A hub's neighbours need not fit in memory.
template <class Visit>
void for_each_neighbour(const Store& store, Node node, const Context& context, const Visit& visit) {
  const GraphReader graph(store.database(), store.graph());
  NumberSorter<std::uint64_t> sorter(context, context.workspace() / 2);
  graph.for_each_arc(graph.layout().stripes[graph.layout().stripe_of(node)], [&](Node row, Node column, float weight) {
    if (row == node) sorter.add(std::uint64_t{column} << 32 | std::bit_cast<std::uint32_t>(weight));
  });
  sorter.drain([&](std::span<const std::uint64_t> arcs) {
    context.throw_if_cancelled();
    for (const std::uint64_t arc : arcs)
      visit(static_cast<Node>(arc >> 32), std::bit_cast<float>(static_cast<std::uint32_t>(arc)));
  });
}

}  // namespace

void explain(const Store& store, const std::string& name, const std::string& id, const TableStyle& style,
             const Context& context) {
  constexpr int kShareDigits = 4;
  Dictionary dictionary(store.database(), store.graph());
  ResultReader result = open_result(store, name, context);
  const std::optional<Node> node = dictionary.number(id);
  if (!node) throw InputError(fmt::format("the graph has no node {}", quote(id)));

  Best<Neighbour> heaviest(style.top);
  Vote vote(result.classes());
  for_each_neighbour(store, *node, context, [&](Node neighbour, float weight) {
    const ResultRow row = result.row(neighbour);
    heaviest.offer({weight, certainty_of(row), neighbour});
    vote.add(row, weight);
  });
  context.note(fmt::format("{} has {}", quote(id), vote.describe()));

  LabelTable table(result.classes(), {style.format, 1, style.one_object}, {"weight", "share"});
  table.print_line(table.spell(id, result.row(*node), [](RowWriter& row) { row.none().none(); }));
  for (const Neighbour& each : heaviest.take()) {
    table.print_line(table.spell(dictionary.id(each.node), result.row(each.node), [&](RowWriter& row) {
      row.number(each.weight).number(each.weight / vote.total(), kShareDigits);
    }));
  }
  table.finish();
}

}  // namespace tvgraph::cli

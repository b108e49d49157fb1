

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <tuple>

#include "algorithms/analysis/top_k.h"
#include "algorithms/problem/seeds.h"
#include "plugin/core/rows/label_columns.h"
#include "storage/base/option_values.h"
#include "storage/base/text.h"
#include "storage/sort/number_sorter.h"
#include "storage/store/column.h"
#include "storage/store/graph_reader.h"

namespace tvgraph {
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
  explicit Vote(const ResultReader& result)
      : info_(result.info()), classes_(result.classes()), by_class_(classes_.size()) {}

  void add(const ResultRow& row, double weight) {
    ++neighbours_;
    total_ += weight;
    if (!row.labelled()) return;
    seeds_ += row.seed() ? 1 : 0;
    labelled_ += weight;
    if (classes_.empty() || info_.ranking) {
      values_ += weight * (info_.ranking ? row.scores[0] : row.value);
    } else if (info_.multilabel) {
      for (std::size_t k = 0; k < by_class_.size(); ++k) by_class_[k] += row.has_label(k) ? weight : 0;
    } else {
      by_class_[row.label] += weight;
    }
  }

  double total() const { return total_; }

  std::string describe() const {
    if (labelled_ == 0) return counted(neighbours_, "neighbour") + (neighbours_ > 0 ? ", with no label" : "");
    std::string text =
        fmt::format("{} ({}); ", counted(neighbours_, "neighbour"), seeds_ > 0 ? counted(seeds_, "seed") : "no seed");
    if (classes_.empty() || info_.ranking)
      return text + fmt::format("their weighted mean is {:.6g}", values_ / labelled_);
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
  const ResultInfo& info_;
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

// A column for each source of evidence that counted.
void add_votes(const core::StoredRows& stream, const std::vector<Node>& nodes,
               std::vector<core::ColumnDefinition>& columns) {
  const std::vector<std::string>& classes = stream.result.classes();
  for (const Votes& source : stream.result.info().votes) {
    ColumnReader<float> stored(stream.snapshot.store.database(), source.table);
    std::vector<float> votes(nodes.size());
    for (std::size_t i = 0; i < nodes.size(); ++i)
      votes[i] = nodes[i] < stream.result.info().nodes ? stored[nodes[i]] : 0;
    columns.push_back({"vote:" + source.source, "What that source of evidence alone says",
                       classes.size() < 2 ? Column::Type::kNumber : Column::Type::kText,
                       [votes, &classes](const core::NodeRow& row) {
                         if (row.result.status != NodeStatus::kLearned) return core::Cell();
                         const float vote = votes[row.position];
                         return classes.size() < 2 ? core::Cell(double{vote})
                                                   : core::Cell(classes.at(static_cast<std::size_t>(vote)));
                       },
                       core::Digits::kOfFloat, core::Holds::kClass});
  }
}

}  // namespace

RowStream GraphStore::explain(std::string_view id, const ExplainOptions& options) const {
  require_within("top", options.top, 1, kMostClasses);
  auto stream = std::make_unique<core::StoredRows>(*impl_, options.name);
  const std::optional<Node> node = stream->dictionary.number(id);
  if (!node) throw NotFound("the graph has no node " + quote(id));

  TopK<Neighbour> heaviest(options.top);
  Vote vote(stream->result);
  for_each_neighbour(stream->snapshot.store, *node, stream->context, [&](Node neighbour, float weight) {
    const ResultRow row = stream->result.row(neighbour);
    heaviest.offer({weight, certainty_of(row), neighbour});
    vote.add(row, weight);
  });
  stream->context.note(fmt::format("{} has {}", quote(id), vote.describe()));

  std::vector<Node> nodes = {*node};
  std::vector<double> weights = {0};
  for (const Neighbour& each : heaviest.take()) {
    nodes.push_back(each.node);
    weights.push_back(each.weight);
  }
  const auto weight_over = [&](double whole) {
    return [weights, whole](const core::NodeRow& row) {
      return row.position == 0 ? core::Cell() : weights[row.position] / whole;
    };
  };
  std::vector<core::ColumnDefinition> columns = core::label_columns(stream->labelling);
  columns.push_back({"weight", "The weight of the edge to this neighbour", Column::Type::kNumber, weight_over(1),
                     core::Digits::kOfFloat});
  columns.push_back({"share", "Its share of all the node's weight", Column::Type::kNumber, weight_over(vote.total()),
                     core::Digits::kFour});
  add_votes(*stream, nodes, columns);
  stream->define(std::move(columns));
  stream->list(std::move(nodes));
  return RowStream(std::move(stream));
}

}  // namespace tvgraph

#include "plugin/core/rows/listing.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "algorithms/analysis/ranking.h"
#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/files.h"
#include "storage/sort/record_sorter.h"

namespace tvgraph::core {
namespace {

// The rows of nodes in the order asked. It looks many up at once, by id and then by number, so that a long list reads
// each block of the store once a round and not once a node.
class Answers {
 public:
  Answers(RowStream::Impl& stream, NodeSource source, Spill ids)
      : stream_(stream), source_(std::move(source)), ids_(std::move(ids)), reader_(ids_) {}

  std::optional<NodeRow> next() {
    for (;;) {
      if (next_ == asked_.size() && !look_up_more()) return finish();
      const Asked& each = asked_[next_++];
      if (each.number) return NodeRow{.id = each.id, .result = rows_[each.place], .time = each.time};
      if (++stream_.unknown_nodes <= kMostNamed) stream_.context.note("the graph has no node " + quote(each.id));
    }
  }

 private:
  static constexpr std::uint64_t kMostNamed = 100;

  struct Asked {
    double time;
    std::string id;
    std::optional<Node> number;
    std::size_t place = 0;  // of its row
  };

  bool look_up_more() {
    stream_.context.throw_if_cancelled();
    asked_.clear();
    next_ = 0;
    const std::size_t classes = stream_.labelling.classes.size();
    const std::size_t row_bytes = 5 * sizeof(Asked) + 2 * classes * sizeof(float);
    for (std::size_t bytes = 0; !reader_.done() && bytes < stream_.context.workspace() / 4;)
      bytes += row_bytes + asked_
                               .emplace_back(Asked{std::max(reader_.get<double>(), source_.at.value_or(kAlways)),
                                                   std::string(reader_.get_text())})
                               .id.size();

    std::vector<Asked*> order;
    order.reserve(asked_.size());
    for (Asked& each : asked_) order.push_back(&each);
    std::sort(order.begin(), order.end(), [](const Asked* a, const Asked* b) { return a->id < b->id; });
    for (Asked* each : order) each->number = source_.number(each->id);
    std::sort(order.begin(), order.end(), [](const Asked* a, const Asked* b) {
      return std::tie(a->number, a->time) < std::tie(b->number, b->time);
    });
    std::vector<Node> nodes;
    std::vector<double> times;
    for (Asked* each : order) {
      if (!each->number) continue;
      if (nodes.empty() || nodes.back() != *each->number || times.back() != each->time) {
        nodes.push_back(*each->number);
        times.push_back(each->time);
      }
      each->place = nodes.size() - 1;
    }
    rows_.resize(nodes.size());
    scores_.resize(nodes.size() * classes);
    if (!times.empty() && times[0] == kAlways) times.clear();
    source_.rows(nodes, times, [&](std::size_t place, const ResultRow& row) {
      const std::span<float> scores = std::span(scores_).subspan(place * classes, row.scores.size());
      std::ranges::copy(row.scores, scores.begin());
      rows_[place] = {row.status, row.value, row.label, scores, row.may_have_none};
    });
    return !asked_.empty();
  }

  std::nullopt_t finish() {
    if (!std::exchange(finished_, true) && stream_.unknown_nodes > kMostNamed)
      stream_.context.note("and " + counted(stream_.unknown_nodes - kMostNamed, "more unknown node"));
    return std::nullopt;
  }

  RowStream::Impl& stream_;
  NodeSource source_;
  Spill ids_;
  SpillReader reader_;
  std::vector<Asked> asked_;
  std::vector<ResultRow> rows_;
  std::vector<float> scores_;  // that the rows point to
  std::size_t next_ = 0;
  bool finished_ = false;
};

}  // namespace

bool picks_nodes(const QueryOptions& options) {
  // A class may be ranked among some nodes.
  const int named = (options.ids ? 1 : 0) + (options.node_list.empty() ? 0 : 1);
  const int ways =
      std::max(named, options.ranked_class ? 1 : 0) + (options.contradicted ? 1 : 0) + (options.held_out ? 1 : 0);
  if (options.ranked_class && !options.time_column.empty()) refuse_together("class", "time_column");
  if (ways > 1) {
    throw UsageError(phrase("say which nodes in one way: by their ids, {}, {}, {} or {}", option("node_list"),
                            option("held_out"), option("contradicted"), option("class")));
  }
  if (options.first && !options.ranked_class)
    throw UsageError(phrase("{} is for {}", option("first"), option("class", "CLASS")));
  if (!options.time_column.empty() && !options.at.empty()) refuse_together("time_column", "at");
  if (!options.time_column.empty() && options.node_list.empty())
    throw UsageError(phrase("{} is for {}", option("time_column"), option("node_list", "FILE")),
                     {phrase("give one time for all with {}", option("at"))});
  return ways == 1;
}

void list_ids(RowStream::Impl& stream, NodeSource source, AskedNodes asked) {
  stream.next_row = [answers = std::make_shared<Answers>(stream, std::move(source), std::move(asked.spill))] {
    return answers->next();
  };
}

void list_asked(RowStream::Impl& stream, NodeSource source, const QueryOptions& options) {
  AskedNodes ids(stream.context);
  if (options.ids) {
    for (const std::string& id : *options.ids) ids.add(id);
  } else {
    NodeFileOptions reading{options.node_list_text, options.time_column};
    if (!source.table.empty()) reading.sides = {source.table + ":"};
    read_node_file(
        options.node_list, stream.context,
        [&](std::string_view id, Instant time) {
          if (time && time.kind != source.times)
            throw InputError(Place(options.node_list), fmt::format("these times are {}, and the model's are {}",
                                                                   name_of(time.kind), name_of(source.times)));
          ids.add(id, time.value);
        },
        reading);
  }
  list_ids(stream, std::move(source), std::move(ids));
}

std::optional<std::vector<Node>> listed_nodes(const std::function<std::optional<Node>(std::string_view)>& number,
                                              const std::string& table, const QueryOptions& options,
                                              const Context& context) {
  if (!options.ids && options.node_list.empty()) return std::nullopt;
  RecordSorter ids(context, context.workspace() / 4);
  for (const std::string& id : options.ids.value_or(std::vector<std::string>()))
    ids.add(id.substr(0, kLongestId + 1), "");
  if (!options.node_list.empty()) {
    NodeFileOptions reading{options.node_list_text};
    if (!table.empty()) reading.sides = {table + ":"};
    read_node_file(
        options.node_list, context, [&](std::string_view id, Instant /*time*/) { ids.add(id, ""); }, reading);
  }
  std::vector<Node> nodes;
  std::uint64_t unknown = 0;
  std::string example;
  ids.drain([&](std::string_view id, std::string_view /*nothing*/) {
    const std::optional<Node> node = number(id);
    if (node && (nodes.empty() || nodes.back() != *node)) nodes.push_back(*node);
    if (!node && unknown++ == 0) example = quote(id);
  });
  if (nodes.empty())
    throw InputError(Place(options.node_list),
                     unknown > 0 ? "the graph has none of the listed nodes, such as " + example : "no node is listed");
  if (unknown > 0)
    context.warn(Place(options.node_list),
                 fmt::format("the graph lacks {}, such as {}", counted(unknown, "listed node"), example));
  std::ranges::sort(nodes);
  return nodes;
}

void list_ranked(RowStream::Impl& stream, NodeSource source, const QueryOptions& options,
                 std::optional<std::vector<Node>> among) {
  const std::vector<std::string>& classes = stream.labelling.classes;
  const std::string& name = options.ranked_class.value();
  const std::size_t label = std::ranges::find(classes, name) - classes.begin();
  if (label == classes.size())
    throw InputError(fmt::format("the result has no class {}; it has {}, such as {}", quote(name),
                                 counted(classes.size(), "class", "classes"), quote(classes[0])));
  if (auto listed = listed_nodes(source.number, source.table, options, stream.context)) among = std::move(listed);
  if (among) std::ranges::sort(*among);
  NumberSorter<std::uint64_t> sorter(stream.context, stream.context.workspace() / 4);
  const std::uint64_t count = among ? among->size() : source.nodes;
  const std::uint64_t most_at_once = std::max<std::size_t>(stream.context.workspace() / 32 / (classes.size() + 8), 1);
  std::vector<Node> nodes;
  for (std::uint64_t first = 0; first < count; first += nodes.size()) {
    stream.context.throw_if_cancelled();
    nodes.resize(std::min(most_at_once, count - first));
    for (std::size_t i = 0; i < nodes.size(); ++i)
      nodes[i] = among ? (*among)[first + i] : static_cast<Node>(first + i);
    source.rows(nodes, std::vector(source.at ? nodes.size() : 0, source.at.value_or(0)),
                [&](std::size_t i, const ResultRow& row) {
                  if (row.status == NodeStatus::kLearned)
                    sorter.add(std::uint64_t{falling(row.scores[label])} << 32 | nodes[i]);
                });
  }
  AskedNodes ids(stream.context);
  std::uint64_t most = options.first.value_or(kMostNodes);
  sorter.drain([&](std::span<const std::uint64_t> keys) {
    stream.context.throw_if_cancelled();
    for (std::size_t i = 0; i < keys.size() && most > 0; ++i, --most) ids.add(source.id(static_cast<Node>(keys[i])));
  });
  list_ids(stream, std::move(source), std::move(ids));
}

}  // namespace tvgraph::core

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "algorithms/analysis/ranking.h"
#include "plugin/core/rows/label_columns.h"
#include "storage/base/phrase.h"
#include "storage/base/spill.h"
#include "storage/base/text.h"
#include "storage/formats/files.h"

namespace tvgraph {
namespace {

using core::NodeRow;

// The rows of nodes in the order asked. It looks many up at once, by id and then by number, so that a long list reads
// each block of the store once a round and not once a node.
class Answers {
 public:
  Answers(RowStream::Impl& stream, Spill ids) : stream_(stream), ids_(std::move(ids)), reader_(ids_) {}

  std::optional<NodeRow> next() {
    for (;;) {
      if (next_ == asked_.size() && !look_up_more()) return finish();
      const Asked& each = asked_[next_++];
      if (each.number) return NodeRow{each.id, each.row};
      if (++stream_.unknown_nodes <= kMostNamed) stream_.context.note("the graph has no node " + quote(each.id));
    }
  }

 private:
  static constexpr std::uint64_t kMostNamed = 100;

  struct Asked {
    std::string id;
    std::optional<Node> number;
    ResultRow row;
    std::vector<float> scores;  // that the row points to
  };

  bool look_up_more() {
    stream_.context.throw_if_cancelled();
    asked_.clear();
    next_ = 0;
    const std::size_t row_bytes = 3 * sizeof(Asked) + stream_.result.classes().size() * sizeof(float);
    for (std::size_t bytes = 0; !reader_.done() && bytes < stream_.context.workspace() / 4;)
      bytes += row_bytes + asked_.emplace_back(Asked{std::string(reader_.get_text())}).id.size();

    std::vector<Asked*> order;
    order.reserve(asked_.size());
    for (Asked& each : asked_) order.push_back(&each);
    std::sort(order.begin(), order.end(), [](const Asked* a, const Asked* b) { return a->id < b->id; });
    for (Asked* each : order) each->number = stream_.dictionary.number(each->id);
    std::sort(order.begin(), order.end(), [](const Asked* a, const Asked* b) { return a->number < b->number; });
    for (Asked* each : order) {
      if (!each->number) continue;
      each->row = stream_.result.row(*each->number);
      each->scores.assign(each->row.scores.begin(), each->row.scores.end());
      each->row.scores = each->scores;
    }
    return !asked_.empty();
  }

  std::nullopt_t finish() {
    if (!std::exchange(finished_, true) && stream_.unknown_nodes > kMostNamed)
      stream_.context.note("and " + counted(stream_.unknown_nodes - kMostNamed, "more unknown node"));
    return std::nullopt;
  }

  RowStream::Impl& stream_;
  Spill ids_;
  SpillReader reader_;
  std::vector<Asked> asked_;
  std::size_t next_ = 0;
  bool finished_ = false;
};

void list_asked(RowStream::Impl& stream, const QueryOptions& options) {
  Spill ids(stream.context.temp_dir());
  const auto ask = [&](std::string_view id) { ids.put_text(id); };
  if (options.ids) {
    std::for_each(options.ids->begin(), options.ids->end(), ask);
  } else {
    read_node_file(options.node_list, stream.context, ask, options.node_list_text);
  }
  stream.next_row = [answers = std::make_shared<Answers>(stream, std::move(ids))] { return answers->next(); };
}

void list_all(RowStream::Impl& stream, bool only_contradicted) {
  stream.next_row = [&stream, only_contradicted, next = Node{0}]() mutable -> std::optional<NodeRow> {
    constexpr Node kReportEvery = 4096;
    const std::uint64_t nodes = stream.snapshot.store.graph().nodes;
    for (; next < nodes; ++next) {
      if (next % kReportEvery == 0) {
        stream.context.throw_if_cancelled();
        stream.context.progress({"writing", "rows", next, nodes});
      }
      if (!only_contradicted || stream.result.row(next).status == NodeStatus::kContradicted)
        return stream.row_of(next++);
    }
    return std::nullopt;
  };
}

void list_ranked(RowStream::Impl& stream, const std::string& name, std::uint64_t most) {
  const std::vector<std::string>& classes = stream.result.classes();
  const std::size_t label = std::ranges::find(classes, name) - classes.begin();
  if (label == classes.size())
    throw InputError(fmt::format("the result has no class {}; it has {}, such as {}", quote(name),
                                 counted(classes.size(), "class", "classes"), quote(classes[0])));
  NumberSorter<std::uint64_t> sorter(stream.context, stream.context.workspace() / 2);
  for (Node node = 0; node < stream.result.info().nodes; ++node) {
    const ResultRow row = stream.result.row(node);
    if (row.status == NodeStatus::kLearned) sorter.add(std::uint64_t{falling(row.scores[label])} << 32 | node);
  }
  Spill ids(stream.context.temp_dir());
  sorter.drain([&](std::span<const std::uint64_t> keys) {
    stream.context.throw_if_cancelled();
    for (std::size_t i = 0; i < keys.size() && most > 0; ++i, --most)
      ids.put_text(stream.dictionary.id(static_cast<Node>(keys[i])));
  });
  stream.next_row = [answers = std::make_shared<Answers>(stream, std::move(ids))] { return answers->next(); };
}

}  // namespace

RowStream GraphStore::query(const QueryOptions& options) const {
  const bool from_file = !options.node_list.empty();
  if ((options.ids ? 1 : 0) + (from_file ? 1 : 0) + (options.contradicted ? 1 : 0) + (options.ranked_class ? 1 : 0) >
      1) {
    throw UsageError(phrase("say which nodes in one way: by their ids, {}, {} or {}", option("node_list"),
                            option("contradicted"), option("class")));
  }
  if (options.first && !options.ranked_class)
    throw UsageError(phrase("{} is for {}", option("first"), option("class", "CLASS")));
  auto stream = std::make_unique<RowStream::Impl>(*impl_, options.name);
  stream->define(core::label_columns(stream->result, options));
  if (options.ranked_class) {
    list_ranked(*stream, *options.ranked_class, options.first.value_or(kMostNodes));
  } else {
    options.ids || from_file ? list_asked(*stream, options) : list_all(*stream, options.contradicted);
  }
  return RowStream(std::move(stream));
}

}  // namespace tvgraph

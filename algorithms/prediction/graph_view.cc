#include "algorithms/prediction/graph_view.h"

#include <fmt/format.h>

#include <algorithm>

#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"
#include "storage/ingest/distances.h"
#include "storage/ingest/relation_log.h"

namespace tvgraph {
GraphView::GraphView(const Store* store, std::string table, FeatureSchema expected, const Context& context)
    : store_(store),
      context_(context),
      table_(std::move(table)),
      stored_features_(store != nullptr ? store->catalog().features_of(table_) : std::nullopt),
      relations_(store != nullptr
                     ? RelationView(&store->database(), store->graph(), store->catalog().relations, stored_features_)
                     : RelationView(nullptr, {}, {}, {})),
      features_(stored_features_ ? read_feature_schema(store->database(), *stored_features_) : std::move(expected),
                context) {
  if (store == nullptr) return;
  table_nodes_.emplace(store->database(), store->catalog().relations,
                       relations_.relations().has_schema() ? table_ : "");
  stored_nodes_ = store->graph().nodes;
  id_type_ = store->catalog().id_type;
  reading_ = store->catalog().reading;
  graph_.emplace(store->database(), store->graph());
  dictionary_.emplace(store->database(), store->graph());
}

bool GraphView::has_features() const { return shows_features() || stored_features_; }

bool GraphView::is_of_table(Node node) const {
  if (node < stored_nodes_) return table_nodes_.value().has(node);
  return !relations_.relations().has_schema() || new_ids_[node - stored_nodes_]->starts_with(table_ + ":");
}

std::optional<Node> GraphView::number(std::string_view id) {
  if (const auto found = numbers_.find(id); found != numbers_.end()) return found->second;
  return dictionary_ ? dictionary_->number(id) : std::nullopt;
}

std::string_view GraphView::id(Node node) const {
  return node < stored_nodes_ ? dictionary_.value().id(node) : *new_ids_[node - stored_nodes_];
}

void GraphView::take_room(std::size_t bytes) {
  bytes_ += 2 * bytes;  // as a vector may have
  if (bytes_ <= context_.workspace() / 4) return;
  throw InputError("the rows that are shown are too many for this much memory",
                   {"show them in parts", phrase("raise {}", option("memory")),
                    phrase("store them first, by {} with {}", operation("ingest"), option("append"))});
}

Node GraphView::add_node(std::string_view id) {
  if (const auto found = numbers_.find(id); found != numbers_.end()) return found->second;
  take_room(id.size() + sizeof(std::string) + 16);
  const std::optional<Node> stored = number(id);
  const auto added = numbers_.emplace(id, stored.value_or(nodes())).first;
  if (stored) return *stored;
  if (nodes() >= kMostNodes) throw InputError("there are more than the limit of " + counted(kMostNodes, "node"));
  if (id_type_ == ValueType::kUnsigned ? !parse_plain_unsigned(id) : !parse_plain_whole(id))
    id_type_ = ValueType::kText;
  new_ids_.push_back(&added->first);
  return added->second;
}

void GraphView::show(EdgeSource& source, const ColumnOptions& columns, std::optional<bool> directed) {
  const std::optional<double> scale = store_ != nullptr ? store_->catalog().distance_scale : std::nullopt;
  features_.only_shown = true;
  features_.set_options(columns, reading_);
  source.join_store(reading_, {});
  RelationLog log(store_ != nullptr ? &store_->database() : nullptr, store_ != nullptr ? &store_->catalog() : nullptr,
                  directed, context_);
  log.options = columns;
  log.only_shown = true;
  log.weights_are_distances = scale.has_value();
  source.declare_relations(log);
  log.require_tables_if_stored();
  if (log.has_tables() && !stored_features_) log.columns_of(table_).schema = features_.schema;
  std::vector<Node> ends;  // of every edge in turn
  std::vector<std::uint32_t> places;
  source.read_features(context_, features_);
  source.read(context_, [&](const EdgeBatch& batch) {
    batch.for_each([&](std::string_view one, std::string_view other, double weight) {
      const Node from = add_node(one);
      const Node to = add_node(other);
      take_room(2 * sizeof(Node));
      ends.insert(ends.end(), {from, to});
      const auto similarity = static_cast<float>(scale && weight >= 0 ? similarity_of(weight, *scale) : weight);
      if (from == to || !(similarity > 0)) return;
      take_room(2 * sizeof(Arc));
      arcs_.insert(arcs_.end(), {{from, to, similarity}, {to, from, similarity}});
    });
    places.resize(2 * batch.size());
    const std::size_t first = ends.size() - places.size();
    for (std::size_t i = 0; i < places.size(); ++i)
      places[i] = static_cast<std::uint32_t>(first + (ends[first + i] == ends[first + (i & ~1U)] ? i & ~1U : i));
    log.record(batch, places);
  });
  log.end_epoch(static_cast<std::uint32_t>(ends.size()));
  show_relations(log, ends);
  if (source.id_type() == ValueType::kText) id_type_ = ValueType::kText;
  if (!log.reads_columns()) features_.refuse_unused_options();
  merge_arcs();
  index_rows();
  if (!log.has_tables()) show_plain_graph();
  relations_.finish_showing();
}

void GraphView::show_relations(const RelationLog& log, const std::vector<Node>& nodes) {
  relations_.declare(log.relations);
  shows_relations_ = log.has_rows();
  for (std::size_t r = 0; r < log.relations.all.size(); ++r) {
    if (const FeatureLog* columns = log.find_columns(log.relations.all[r].name))
      relations_.declare_columns(r, columns->schema);
  }
  const std::optional<std::size_t> own = log.has_tables() ? log.relations.find(table_) : std::nullopt;
  if (const FeatureLog* columns = own ? log.find_columns(table_) : nullptr) {
    features_.schema = columns->schema;
    features_.name = columns->name;
  }
  const std::optional<double> scale = store_ != nullptr ? store_->catalog().distance_scale : std::nullopt;
  std::vector<FeatureEntry> entries;
  log.replay([next = nodes.begin()]() mutable { return *next++; },
             [&](const RelationLog::Row& row) {
               constexpr std::size_t kBytesAnEnd = 96;
               take_room(row.nodes.size() * (kBytesAnEnd + row.columns.size()));
               const double weight = scale ? similarity_of(row.event.weight, *scale) : row.event.weight;
               relations_.show(row.event.relation,
                               {.time = row.event.time, .weight = static_cast<float>(weight), .columns = row.columns},
                               row.nodes);
               if (row.event.relation != own || row.columns.empty()) return;
               decode_feature_row(row.columns, entries);
               features_.add(id(row.nodes[0]), row.event.line, entries);
             });
}

// Aggregates read the features, and plain edges, as relations too.
void GraphView::show_plain_graph() {
  const std::optional<std::size_t> features = relations_.features_relation();
  if (!features) return;
  relations_.declare_columns(*features, features_.schema);
  Reader reader(*this);
  for (const Row& row : rows_) {
    take_room(2 * row.bytes);
    relations_.show(*features, {.columns = reader.encoded_features(row.node).value()}, std::array{row.node});
  }
  for (std::size_t i = 0; relations_.is_plain() && i < arcs_.size(); ++i) {
    if (arcs_[i].is_new && arcs_[i].from < arcs_[i].to)
      relations_.show(0, {.weight = arcs_[i].weight}, std::array{arcs_[i].from, arcs_[i].to});
  }
}

// Of repeated edges the heaviest counts, as it does by default in an append.
void GraphView::merge_arcs() {
  const auto ends = [](const Arc& arc) { return std::pair(arc.from, arc.to); };
  std::ranges::sort(arcs_, {}, [](const Arc& arc) { return std::tuple(arc.from, arc.to, -arc.weight); });
  arcs_.erase(std::ranges::unique(arcs_, {}, ends).begin(), arcs_.end());
  std::vector<Node> old;  // that have a shown edge to another stored node
  for (const Arc& arc : arcs_) {
    if (std::max(arc.from, arc.to) < stored_nodes_ && (old.empty() || old.back() != arc.from)) old.push_back(arc.from);
  }
  for_each_stored_arc(old, [&](std::uint32_t index, Node to, float weight) {
    const auto arc = std::ranges::lower_bound(arcs_, std::pair(old[index], to), {}, ends);
    if (arc != arcs_.end() && ends(*arc) == std::pair(old[index], to))
      *arc = {arc->from, to, arc->weight - weight, false};
  });
  std::erase_if(arcs_, [](const Arc& arc) { return arc.weight <= 0; });
}

void GraphView::index_rows() {
  features_.for_each([&](const FeatureLog::Record& record) {
    take_room(sizeof(Row) + sizeof(Node));
    rows_.push_back({add_node(record.id), record.line, record.offset, record.bytes});
  });
  std::vector<Row> as_given = rows_;
  const RepeatedRows rule = features_.options.repeated_rows.value_or(RepeatedRows::kRefuse);
  if (rule == RepeatedRows::kLast) std::ranges::reverse(rows_);
  std::ranges::stable_sort(rows_, {}, &Row::node);
  const auto first_of = [&](Node node) { return std::ranges::lower_bound(rows_, node, {}, &Row::node); };
  const auto bytes_in = [&](const Row& row) {
    std::string bytes(row.bytes, '\0');
    features_.rows().read(row.offset, bytes.data(), bytes.size());
    return bytes;
  };
  for (const Row& row : as_given) {
    const Row& first = *first_of(row.node);
    if (first.offset == row.offset) {
      shown_nodes_.push_back(row.node);
    } else if (rule == RepeatedRows::kRefuse && bytes_in(first) != bytes_in(row)) {
      throw features_.repeated_row(id(row.node), row.line, first.line);
    }
  }
  for (auto node = static_cast<Node>(stored_nodes_); node < nodes(); ++node) {
    if ((first_of(node) == rows_.end() || first_of(node)->node != node) && is_of_table(node))
      shown_nodes_.push_back(node);
  }
}

void GraphView::for_each_stored_arc(std::span<const Node> nodes,
                                    const std::function<void(std::uint32_t, Node, float)>& visit) const {
  std::vector<std::uint32_t> places;  // one more than the index of each of a stripe's rows
  for (std::size_t next = 0; next < nodes.size() && nodes[next] < stored_nodes_;) {
    context_.throw_if_cancelled();
    const GraphReader& graph = graph_.value();
    const Stripe& stripe = graph.layout().stripes[graph.layout().stripe_of(nodes[next])];
    places.assign(stripe.rows, 0);
    for (; next < nodes.size() && nodes[next] < stripe.end(); ++next)
      places[nodes[next] - stripe.first] = static_cast<std::uint32_t>(next + 1);
    graph.for_each_arc(stripe, [&](Node row, Node column, float weight) {
      if (const std::uint32_t place = places[row - stripe.first]; place > 0) visit(place - 1, column, weight);
    });
  }
}

void GraphView::for_each_arc(std::span<const Node> nodes,
                             const std::function<void(std::uint32_t, Node, float)>& visit) const {
  for_each_stored_arc(nodes, visit);
  for (std::uint32_t i = 0; i < nodes.size() && !arcs_.empty(); ++i) {
    for (const Arc& arc : std::ranges::equal_range(arcs_, nodes[i], {}, &Arc::from)) visit(i, arc.to, arc.weight);
  }
}

GraphView::Reader::Reader(const GraphView& view) : view_(view) {
  if (view.store_ == nullptr) return;
  const Store& store = *view.store_;
  counts_.emplace(store.database(), store.graph().neighbours);
  degrees_.emplace(store.database(), store.graph().degrees);
  if (view.stored_features_) stored_.emplace(store.database(), *view.stored_features_);
}

GraphView::Links GraphView::Reader::links(Node node) {
  Links links;
  if (node < view_.stored_nodes_) links = {counts_.value()[node], degrees_.value()[node]};
  for (const Arc& arc : std::ranges::equal_range(view_.arcs_, node, {}, &Arc::from)) {
    links.neighbours += arc.is_new ? 1 : 0;
    links.weight += arc.weight;
  }
  return links;
}

std::optional<std::string_view> GraphView::Reader::encoded_features(Node node) {
  const auto shown = std::ranges::lower_bound(view_.rows_, node, {}, &Row::node);
  if (shown == view_.rows_.end() || shown->node != node) return stored_ ? stored_->encoded_row(node) : std::nullopt;
  bytes_.resize(shown->bytes);
  view_.features_.rows().read(shown->offset, bytes_.data(), bytes_.size());
  return bytes_;
}

FeatureRow GraphView::Reader::features(Node node) {
  const std::optional<std::string_view> bytes = encoded_features(node);
  if (!bytes) return std::nullopt;
  decode_feature_row(*bytes, entries_);
  return entries_;
}

}  // namespace tvgraph

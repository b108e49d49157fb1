#include "algorithms/relations/relation_view.h"

#include "storage/base/context.h"
#include "storage/store/feature_table.h"
#include "storage/store/neighbour_cache.h"

namespace tvgraph {

// Merges the stored list with the shown one.
class RelationView::Cursor final : public EventCursor {
 public:
  Cursor(const RelationView& view, Walk walk)
      : view_(view), walk_(walk), relation_(view.relations_.all.at(walk.relation)) {
    constexpr std::size_t kCacheBytes = 4 * kMiB;
    if (view.database_ == nullptr) return;
    if (view.stored_ && walk.relation < view.stored_->all.size()) events_.emplace(*view.database_, *view.stored_, walk);
    if (view.plain_ && walk.relation == 0) arcs_.emplace(*view.database_, view.graph_, kCacheBytes);
    if (relation_.keyed && walk.end == 0 && relation_.has_columns())
      features_.emplace(*view.database_, relation_.columns);
  }

  void seek(Node node) override {
    node_ = node;
    rank_ = 0;
    waiting_ = false;
    if (events_) events_->seek(node);
    const auto list = std::ranges::equal_range(view_.shown_, std::pair(walk_.number(), node), {}, &Shown::list);
    shown_ = {list.begin(), list.end()};
  }

  bool next(Event& event) override {
    if (shown_.empty() && !waiting_) return next_stored(event);
    waiting_ = waiting_ || next_stored(stored_);
    if (waiting_ && (shown_.empty() || stored_.time <= shown_[0].time)) {
      event = stored_;
      waiting_ = false;
    } else {
      event = {shown_[0].time, shown_[0].weight, walk_.end, shown_[0].others, shown_[0].columns};
      shown_ = shown_.subspan(1);
    }
    return true;
  }

 private:
  bool next_stored(Event& event) {
    if (arcs_) {
      if (node_ >= view_.graph_.nodes || rank_ == arcs_->count(node_)) return false;
      arc_ = arcs_->at(node_, rank_++);
      event = {.weight = arc_.weight, .others = bytes_of(arc_.to)};
      return true;
    }
    do {
      if (events_ ? !events_->next(event) : !(features_ && rank_++ == 0 && features_->encoded_row(node_))) return false;
      if (!events_) event = {};
    } while (relation_.keyed && !view_.replaced_.empty() &&
             view_.replaced_.contains({walk_.relation, walk_.end == 0 ? node_ : event.node_at(0)}));
    if (features_) event.columns = features_->encoded_row(node_).value_or("");
    return true;
  }

  const RelationView& view_;
  Walk walk_;
  const RelationInfo& relation_;
  std::optional<EventReader> events_;
  std::optional<FeatureReader> features_;
  std::optional<NeighbourCache> arcs_;
  NeighbourCache::Arc arc_{};
  Node node_ = 0;
  std::uint64_t rank_ = 0;
  std::span<const Shown> shown_;
  Event stored_;
  bool waiting_ = false;  // `stored_` has been read, and not yet given
};

RelationView::RelationView(const Database* database, const GraphInfo& graph, std::optional<Relations> stored,
                           std::optional<FeatureInfo> features)
    : database_(database), graph_(graph), stored_(std::move(stored)), features_(features) {
  declare(stored_.value_or(Relations()));
}

void RelationView::declare(const Relations& relations) {
  relations_ = relations;
  if (relations_.has_schema()) return;
  plain_ = relations_.all.empty();
  if (plain_)
    relations_.all.push_back(
        {.name = "edge", .ends = {{"source"}, {"target"}}, .symmetric = true, .weighted = graph_.weighted()});
  relations_.all.push_back({.ends = {{}}, .keyed = true, .columns = features_.value_or(FeatureInfo())});
}

void RelationView::declare_columns(std::size_t relation, FeatureSchema schema) {
  shown_columns_[relation] = std::move(schema);
}

void RelationView::show(std::size_t relation, const Event& event, std::span<const Node> nodes) {
  RelationInfo& info = relations_.all.at(relation);
  if (info.keyed && !replaced_.emplace(relation, nodes[0]).second) return;
  if (info.timed) info.last_time = info.rows++ == 0 ? event.time : std::max(info.last_time, event.time);
  for (std::size_t end = 0; end < nodes.size(); ++end) {
    if (nodes[end] == kNoNode) continue;
    std::string others(bytes_of(nodes.data(), nodes.size()));
    others.erase(end * sizeof(Node), sizeof(Node));
    shown_.push_back({{Walk{relation, info.symmetric ? 0 : end}.number(), nodes[end]},
                      event.time,
                      event.weight,
                      std::move(others),
                      std::string(event.columns)});
  }
}

void RelationView::finish_showing() {
  std::ranges::stable_sort(shown_, {}, [](const Shown& each) { return std::pair(each.list, each.time); });
}

std::optional<std::size_t> RelationView::find_end(std::size_t relation, std::string_view end) const {
  const std::vector<End>& ends = relations_.all[relation].ends;
  const auto found = std::ranges::find(ends, end, &End::name);
  return found == ends.end() ? std::nullopt : std::optional<std::size_t>(found - ends.begin());
}

std::optional<Walk> RelationView::find(std::string_view relation, std::string_view end) const {
  const std::optional<std::size_t> place = relations_.find(relation);
  const std::optional<std::size_t> from = place ? find_end(*place, end) : std::nullopt;
  if (!place || !from || (relations_.all[*place].symmetric && *from > 0)) return std::nullopt;
  return Walk{*place, *from};
}

const FeatureSchema& RelationView::columns_of(std::size_t relation) const {
  if (const auto shown = shown_columns_.find(relation); shown != shown_columns_.end()) return shown->second;
  const RelationInfo& info = relations_.all[relation];
  const std::lock_guard lock(reading_columns_);
  const auto [entry, added] = columns_.try_emplace(info.columns.schema.id);
  if (added && info.has_columns()) entry->second = read_feature_schema(*database_, info.columns);
  return entry->second;
}

std::vector<std::string_view> RelationView::shown_columns(std::size_t relation) const {
  std::vector<std::string_view> rows;
  for (const Shown& each : shown_) {
    if (each.list.first == Walk{relation, 0}.number() && !each.columns.empty()) rows.push_back(each.columns);
  }
  return rows;
}

std::unique_ptr<EventCursor> RelationView::open(Walk walk) const { return std::make_unique<Cursor>(*this, walk); }

}  // namespace tvgraph

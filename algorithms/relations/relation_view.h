#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <set>

#include "storage/store/events.h"
#include "storage/store/feature_schema.h"

namespace tvgraph {

// The events of one walk, a node at a time and by time. Nodes must not fall. For one thread.
class EventCursor {
 public:
  virtual ~EventCursor() = default;
  virtual void seek(Node node) = 0;
  // The event is valid until the next call.
  virtual bool next(Event& event) = 0;
};

// A store's relations, with any rows that are only shown laid over them. A graph that has none is given one for its
// edges, and its nodes' features are a keyed relation with no name. Once all is shown, any thread may read it.
class RelationView {
 public:
  // Without a database, nothing is stored.
  RelationView(const Database* database, const GraphInfo& graph, std::optional<Relations> stored,
               std::optional<FeatureInfo> features);

  // These come first: the stored relations and any further ones, and then how each one's shown columns were read.
  void declare(const Relations& relations);
  void declare_columns(std::size_t relation, FeatureSchema schema);
  // `nodes` has one for each end, or kNoNode. A keyed row stands in for its stored one; of repeats, the first counts.
  void show(std::size_t relation, const Event& event, std::span<const Node> nodes);
  void finish_showing();

  const Relations& relations() const { return relations_; }
  // Whether the first relation stands for the undirected graph.
  bool is_plain() const { return plain_; }
  // The relation of a graph's features; none under a schema.
  std::optional<std::size_t> features_relation() const { return relations_.find(""); }
  // Empty where there is none of those names.
  std::optional<Walk> find(std::string_view relation, std::string_view end) const;
  std::optional<std::size_t> find_end(std::size_t relation, std::string_view end) const;
  const FeatureSchema& columns_of(std::size_t relation) const;
  // Those of each shown row that has any.
  std::vector<std::string_view> shown_columns(std::size_t relation) const;
  // A keyed row's own event has its features.
  std::unique_ptr<EventCursor> open(Walk walk) const;

 private:
  class Cursor;
  struct Shown {
    std::pair<std::uint16_t, Node> list;  // the walk's number, and the node
    double time;
    float weight;
    std::string others;
    std::string columns;
  };

  const Database* database_;
  GraphInfo graph_;
  std::optional<Relations> stored_;
  std::optional<FeatureInfo> features_;
  Relations relations_;
  bool plain_ = false;
  std::vector<Shown> shown_;
  std::set<std::pair<std::size_t, Node>> replaced_;
  std::map<std::size_t, FeatureSchema> shown_columns_;
  mutable std::mutex reading_columns_;
  mutable std::map<std::uint64_t, FeatureSchema> columns_;  // by their table
};

}  // namespace tvgraph

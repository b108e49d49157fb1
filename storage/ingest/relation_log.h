#pragma once

#include <map>

#include "storage/ingest/feature_log.h"
#include "storage/store/events.h"

namespace tvgraph {

// The relations that an input declares, and their rows until the nodes have their numbers.
class RelationLog {
 public:
  // One row. `nodes` has one for each end, or kNoNode.
  struct Row {
    EdgeBatch::Event event;
    std::span<const Node> nodes;
    std::string_view columns;
  };
  // What messages need to know of where a relation's rows came from.
  struct Origin {
    struct Example {
      std::string id;
      std::uint64_t line = 0;
    };
    std::string file;
    std::string key;                   // its columns
    std::vector<Example> first_links;  // by end
  };

  // `stored` is what the rows must go with, or null for a new graph. `directed` is the user's choice, if any. Throws
  // UsageError where that does not go with the store.
  RelationLog(const Database* database, const Catalog* stored, std::optional<bool> directed, const Context& context);

  // These throw InputError or UsageError for what is past a limit, or does not go with the store or the earlier input.
  //
  // A table of a schema. Returns its relation's place.
  std::uint32_t declare_table(const RelationInfo& table);
  // The edges of one type, or with an empty `type` those of none.
  std::uint32_t declare_edges(std::string_view type, bool timed);
  // Whether edges may have types, columns or times. They may not where the stored ones are plain.
  bool has_room() const { return stored_ == nullptr || extends(); }
  // That they will, by that option.
  void require_room_for(std::string_view option_name) const;
  // After the input has declared its relations.
  void require_tables_if_stored() const;
  // Whether the edges that follow have a direction by their own account.
  void declare_direction(bool declared);
  void declare_times(TimeKind kind, const Place& place);

  // Reads a table's other columns. The edges share one, under any name. It starts from the stored schema.
  FeatureLog& columns_of(std::string_view table);
  // Null unless the input has rows for it.
  const FeatureLog* find_columns(std::string_view table) const;

  // `numbers` has the number of each of the batch's keys, within the current epoch.
  void record(const EdgeBatch& batch, std::span<const std::uint32_t> numbers);
  void end_epoch(std::uint32_t nodes) { epochs_.push_back({nodes, rows_.size()}); }
  // Visits the rows in order. next_node() gives the node of each number of each epoch in turn.
  void replay(const std::function<Node()>& next_node, const std::function<void(const Row&)>& visit) const;

  bool has_rows() const { return rows_.size() > 0; }
  bool reads_columns() const { return !columns_.empty(); }
  // Whether the input is a schema.
  bool has_tables() const { return has_tables_; }
  // Whether it is added to relations that are stored.
  bool extends() const { return stored_ != nullptr && stored_->relations; }

  Relations relations;  // the stored ones first
  std::map<std::uint32_t, Origin> origins;
  ColumnOptions options;  // for every table's columns
  std::vector<std::string> kept_columns;
  bool weights_are_distances = false;
  bool only_shown = false;  // to a model, and not to be stored

 private:
  struct Epoch {
    std::uint32_t nodes;
    std::uint64_t end;
  };

  std::uint32_t add(RelationInfo relation);
  void add_node_table(const std::string& name);
  void record_plain(const EdgeBatch& batch, std::span<const std::uint32_t> numbers);
  void keep(const EdgeBatch::Event& event, std::span<const std::uint32_t> ends, std::string_view columns);

  const Database* database_;
  const Catalog* stored_;
  const Context& context_;
  std::optional<bool> chosen_;  // the direction, by the user or the store
  bool directed_ = false;       // of the edges that come now
  bool has_tables_ = false;
  bool dropped_direction_ = false;
  std::map<std::string, std::uint32_t, std::less<>> places_;
  std::map<std::string, FeatureLog, std::less<>> columns_;
  Spill rows_;
  std::vector<Epoch> epochs_;
};

}  // namespace tvgraph

#pragma once

#include "storage/ingest/numbering.h"
#include "storage/ingest/relation_log.h"

namespace tvgraph {

struct RelationJob {
  Database& database;
  const GraphInfo& ids;  // the dictionaries, which have all the rows' nodes
  const Numbering& numbering;
  const RelationLog& log;
  const std::optional<Relations>& old;
  std::optional<double> distance_scale;
  const Context& context;
};

// Writes the log's rows among the old ones. A keyed row replaces the stored row of its key. Throws InputError for a key
// that the input repeats, and for a link that matches nothing.
Relations store_relations(const RelationJob& job);

}  // namespace tvgraph

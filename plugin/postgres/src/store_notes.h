#pragma once

#include <string>
#include <vector>

#include "plugin/postgres/src/table_plan.h"

namespace tvgraph::postgres {

// The columns of a query for edges that options name.
struct EdgeColumns {
  bool any() const { return !type.empty() || !time.empty() || !others.empty(); }

  std::string type;
  std::string time;
  std::vector<std::string> others;
};

// How a named store's rows were read from SQL, so that later ones are read the same way. It is a file in the store.
struct StoreNotes {
  // A store of version 1.0 or of the command line has none, and gets those with `raw_bytes`.
  static StoreNotes read(const std::string& store);

  Plan plan;  // with no tables for a store of edges
  EdgeColumns edges;
  bool raw_bytes = false;
};

// Notes that are written beside the store before an ingest, so that little can fail once that has succeeded.
class NewNotes {
 public:
  NewNotes(std::string store, const StoreNotes& notes);
  NewNotes(const NewNotes&) = delete;
  NewNotes& operator=(const NewNotes&) = delete;
  ~NewNotes();

  void commit() const;

  // No store can have such a name.
  static std::string draft_of(const std::string& store) { return store + ".notes"; }

 private:
  std::string store_;
};

}  // namespace tvgraph::postgres

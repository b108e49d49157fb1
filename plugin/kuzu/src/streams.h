#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "plugin/host/table_stream.h"
#include "plugin/kuzu/src/projection.h"
#include "plugin/kuzu/src/warnings.h"

namespace tvgraph::cypher {

// A table that tvgraph reads, with the rows of some of the projection's tables of nodes, or of some of its relations.
struct StreamPlan {
  enum class Role { kNode, kTarget, kRelation, kWeight, kProperty };  // kNode is also a relationship's source

  struct Column {
    TableColumn shape;
    Role role = Role::kProperty;
    Properties from;       // the rows of another table have NULL
    bool unasked = false;  // the call did not name it, so a number that tvgraph would refuse counts as NULL
  };

  // Puts a column of its own before the properties, and returns a name for it that none of them has.
  std::string add_own(std::string wanted, Role role, TableColumn::Type type, Properties from = {});

  std::string name;
  std::vector<const Table*> tables;
  std::vector<const Relation*> relations;
  std::vector<Column> columns;
  bool bare_keys = false;    // in place of ids
  bool only_filled = false;  // a row none of whose properties has a value is left out
};

// The tables of one ingest.
class Streams {
 public:
  Streams(const Projection& projection, Warnings& warnings) : projection_(projection), warnings_(warnings) {}

  // Returns its path.
  std::string add(StreamPlan plan);
  // Calls tvgraph_ingest_files. Throws BadValue too.
  void ingest(tvgraph_store* store, const std::vector<std::string>& paths) const;

 private:
  const Projection& projection_;
  Warnings& warnings_;
  std::deque<TableStream> streams_;
};

}  // namespace tvgraph::cypher

#pragma once

#include <memory>
#include <string>

#include "plugin/postgres/src/table.h"

namespace tvgraph::postgres {

// The columns that a query must have.
struct Shape {
  const char* name;
  std::size_t ids;  // it starts with so many
  Use rest;
  std::size_t least;
  std::size_t most;
  const char* hint;
};

inline constexpr Shape kEdges = {"edges", 2, Use::kWeight, 2, 3, "Select the two ends, and perhaps a weight."};
inline constexpr Shape kNodes = {"nodes", 1, Use::kId, 1, 1, "Select the node's id alone."};
inline constexpr Shape kFeatures = {"features", 1,        Use::kFeature,
                                    2,          SIZE_MAX, "Select the node's id, then its features."};
inline constexpr Shape kSeeds = {"seeds", 1, Use::kLabel,
                                 1,       2, "Select the node's id and its label, or the id alone for a ranking."};
inline constexpr Shape kTruth = {"truth", 1, Use::kLabel, 1, 2, "Select the node's id and its true label."};

// A call's queries, as read-only cursors with the caller's rights and snapshot. After an error, PostgreSQL closes them.
class Queries {
 public:
  Queries();
  Queries(const Queries&) = delete;
  Queries& operator=(const Queries&) = delete;
  ~Queries();

  // Plans the query and checks its columns. `sql` is in the database's encoding.
  Input* open(const Shape& shape, const std::string& sql);
  void close();

 private:
  class Cursor;

  std::vector<std::unique_ptr<Cursor>> cursors_;
};

}  // namespace tvgraph::postgres

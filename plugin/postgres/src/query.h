#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plugin/postgres/src/table.h"

namespace tvgraph::postgres {

// The columns that a query must have, beside those that options name.
struct Shape {
  const char* name;
  std::size_t ids;  // it starts with so many
  Use rest;
  std::size_t least;
  std::size_t most;
  const char* hint;
};

inline constexpr Shape kEdges = {
    "edges", 2, Use::kWeight, 2, 3, "Select the two ends, and perhaps a weight. Options name any other columns."};
inline constexpr Shape kNodes = {"nodes", 1, Use::kId, 1, 1, "Select the node's id alone."};
inline constexpr Shape kFeatures = {"features", 1,        Use::kFeature,
                                    2,          SIZE_MAX, "Select the node's id, then its features."};
inline constexpr Shape kSeeds = {
    "seeds",
    1,
    Use::kLabel,
    1,
    2,
    "Select the node's id and its label, or the id alone for a ranking. \"time_column\" names a column of times."};
inline constexpr Shape kTruth = {
    "truth", 1, Use::kLabel, 1, 2, "Select the node's id and its true label. \"time_column\" names a column of times."};
inline constexpr Shape kAsked = {"asked", 1, Use::kFeature, 1, 2, "Select the node's id, and perhaps a time."};

// A column of a query that an option names, wherever it stands after the ids.
struct NamedColumn {
  const char* option;
  std::string name;
  Use use;
  int place = -1;  // from 0, where the extension wrote the query and knows it
};

// A call's queries, as read-only cursors with the caller's rights and snapshot. After an error, PostgreSQL closes them.
class Queries {
 public:
  Queries();
  Queries(const Queries&) = delete;
  Queries& operator=(const Queries&) = delete;
  ~Queries();

  // Plans the query and checks its columns. `sql` is in the database's encoding.
  Input* open(const Shape& shape, const std::string& sql, const std::vector<NamedColumn>& named = {});
  // The same for one that the extension wrote, in UTF-8. It may have $1, which is then the jsonb `parameter`.
  Input* open_own(const Shape& shape, const std::string& sql, const std::string& parameter,
                  const std::vector<NamedColumn>& named = {});
  // The text of the one value that such a query gives, or "null". Its names are those of pg_catalog, whatever the
  // caller's search path is.
  std::string ask_catalog(const std::string& sql) const;
  void close();

 private:
  class Cursor;

  std::vector<std::unique_ptr<Cursor>> cursors_;
};

// For the extension's own queries.
std::string quoted_name(const std::string& name);
std::string quoted_text(const std::string& text);

}  // namespace tvgraph::postgres

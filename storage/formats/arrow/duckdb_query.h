#pragma once

#include <string>
#include <vector>

#include "storage/formats/arrow/duckdb.h"
#include "tvgraph/message.h"

namespace tvgraph::formats {

// A handle, with the function that ends it.
template <class Value>
struct Held {
  explicit Held(void (*destroy)(Value*), Value first = {}) : value(first), destroy_(destroy) {}
  Held(const Held&) = delete;
  Held& operator=(const Held&) = delete;
  ~Held() { destroy_(&value); }

  Value value;

 private:
  void (*destroy_)(Value*);
};

// An empty database in memory, which starts no thread of its own, spills nothing and fetches nothing. Throws
// InputError, about `name`, when there is no library.
class Connection {
 public:
  Connection(std::string file_name, const Context& context);

  // Returns the error, if any.
  std::string run(const std::string& sql) const;
  DuckDb::Handle handle() const { return connection_.value; }

  std::string name;
  const DuckDb& api;
  std::size_t memory;  // that it may use

 private:
  Held<DuckDb::Handle> database_;
  Held<DuckDb::Handle> connection_;
};

// The rows of a query of Parquet files, as Arrow's batches. A connection has one at a time. Throws InputError.
class Query {
 public:
  Query(const Connection& connection, const std::string& sql);

  // False at the end.
  bool next();

 private:
  void describe();
  void check(const char* failure) const;

  const Connection& connection_;
  const DuckDb& api_ = connection_.api;
  Held<DuckDb::Handle> statement_{api_.destroy_prepare};
  Held<DuckDb::Result> result_{api_.destroy_result};
  Held<DuckDb::Handle> options_{api_.destroy_arrow_options};

 public:
  // Last, so that they are released first.
  Owned<ArrowSchema> schema;
  Owned<ArrowArray> batch;
};

// A path for SQL: absolute, so that DuckDB takes it for no URL, and with the marks of a pattern made plain if it will
// be taken as one.
std::string path_literal(const std::string& path, bool as_pattern);

// The way out of a failure of DuckDB's.
std::vector<Phrase> remedies_for(const std::string& failure, Phrase otherwise);

}  // namespace tvgraph::formats

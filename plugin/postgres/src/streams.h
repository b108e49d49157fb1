#pragma once

#include <memory>
#include <string>
#include <vector>

#include "plugin/postgres/src/job.h"
#include "plugin/postgres/src/table.h"

namespace tvgraph::postgres {

// One column of a stream, and the query's columns that it is made of.
struct Field {
  enum class Kind {
    kId,    // is never NULL
    kNode,  // as Rows::node
    kKey,   // of `count` columns, and may be NULL
    kWeight,
    kValue
  };

  std::string name;
  Kind kind = Kind::kValue;
  std::size_t first = 0;
  std::size_t count = 1;
};

// A job's queries as Arrow streams, which the library reads wherever it would read a table from a file.
class Streams {
 public:
  explicit Streams(Job& job);
  Streams(const Streams&) = delete;
  Streams& operator=(const Streams&) = delete;
  ~Streams();

  // Each returns what stands for the stream's path while this object lasts.
  std::string add(Input& input, std::vector<Field> fields);
  // Of the columns "node" and, where the query has a column after its ids, "time". Empty if the query has no rows.
  std::string add_asked(Input& input);
  std::string add_nodes(const std::vector<std::string>& keys);

  // Returns the status of the operation that read them, unless a query is why it failed: that failure is thrown.
  [[nodiscard]] tvgraph_status explain(tvgraph_status status) const;

 private:
  class Stream;

  Job& job_;
  std::vector<std::unique_ptr<Stream>> streams_;
};

// `name`, or the first like it that is not among the fields.
std::string free_name(const std::vector<Field>& fields, const std::string& name);

}  // namespace tvgraph::postgres

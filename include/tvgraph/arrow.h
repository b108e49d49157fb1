// Tables in and out through Arrow's C stream interface, which needs no library.
#pragma once

#include <memory>
#include <string>

#include "tvgraph/monitor.h"
#include "tvgraph/rows.h"

struct ArrowArrayStream;

namespace tvgraph {

// An Arrow stream of edges, labels, features or ids, which can be read once.
class TVGRAPH_API ArrowInput {
 public:
  // Takes over `stream`. Messages call it `name`, and give a row's number as its line.
  ArrowInput(ArrowArrayStream* stream, std::string name);
  ArrowInput(const ArrowInput&) = delete;
  ArrowInput& operator=(const ArrowInput&) = delete;
  ~ArrowInput();

  // While this object lasts, the path stands wherever that of a file of a table can, with the same options.
  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

// The rows that are left of a table, for any number of readers. Ids and classes come as int64 where all are plain whole
// numbers and none was given as text, and classes that were given as floats or booleans come as those.
class TVGRAPH_API ArrowOutput {
 public:
  // The streams keep `monitor` alive, for rows whose monitor would not last otherwise.
  explicit ArrowOutput(RowStream rows, std::shared_ptr<Monitor> monitor = nullptr);

  // Each stream has all the rows, may be read on any thread, and may outlive this object.
  void open(ArrowArrayStream* stream) const;

  // As RowStream's, for the rows that some stream has read.
  std::uint64_t unknown_nodes() const;

  struct Shared;

 private:
  std::shared_ptr<Shared> shared_;
};

}  // namespace tvgraph

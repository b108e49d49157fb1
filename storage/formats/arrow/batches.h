#pragma once

#include <memory>
#include <string>

#include "storage/formats/arrow/abi.h"
#include "storage/formats/bytes/members.h"
#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {

// A table that comes as Arrow's batches of columns. Both methods throw InputError.
class ArrowBatches {
 public:
  virtual ~ArrowBatches() = default;

  virtual void describe(ArrowSchema& schema) = 0;
  // Leaves `batch` released at the end.
  virtual void next(ArrowArray& batch) = 0;
};

// The table as tab-separated text with typed columns, so that it is read as every other table is. For features, a list
// of numbers becomes a column for each element.
StreamPtr as_text(std::string name, std::unique_ptr<ArrowBatches> batches, Content content, const Context& context);

}  // namespace tvgraph::formats

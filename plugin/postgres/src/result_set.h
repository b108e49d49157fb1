#pragma once

#include "plugin/postgres/src/table.h"
// Last.
#include "plugin/postgres/src/backend.h"

struct ReturnSetInfo;

namespace tvgraph::postgres {

// The rows of a set-returning function, in a tuple store, which goes to disk past work_mem. Its columns are those that
// the SQL declares, of the types text, bigint, double precision and jsonb.
class ResultSet final : public Output {
 public:
  explicit ResultSet(FunctionCallInfo call);

  void append(const Batch& batch) override;

 private:
  ReturnSetInfo* set_;
  MemoryContext scratch_ = nullptr;
};

// Needs a guard.
Datum jsonb_of(std::string_view json);

}  // namespace tvgraph::postgres

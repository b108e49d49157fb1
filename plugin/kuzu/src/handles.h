#pragma once

#include <common/exception/interrupt.h>
#include <common/exception/runtime.h>

#include <string>

#include "plugin/host/handles.h"
#include "plugin/host/options.h"

// The C interface, with Kuzu's exceptions.
namespace tvgraph::cypher {

using namespace host;

[[noreturn]] inline void fail(const std::string& message) {
  throw kuzu::common::RuntimeException("tvgraph: " + message);
}

inline void check(tvgraph_status status) {
  if (status == TVGRAPH_INTERRUPTED) throw kuzu::common::InterruptException();
  if (status != TVGRAPH_OK) fail(tvgraph_error());
}

inline ResultPtr open_result(const tvgraph_store* store) {
  tvgraph_result* result = nullptr;
  check(tvgraph_result_open(store, &result));
  return ResultPtr(result);
}

}  // namespace tvgraph::cypher

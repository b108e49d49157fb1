#pragma once

#include <common/exception/interrupt.h>
#include <common/exception/runtime.h>

#include <exception>
#include <string>

#include "plugin/host/handles.h"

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

// Runs tvgraph_ingest or tvgraph_learn with write(sink) as its source. What that throws is rethrown here.
template <class Sink, class Write>
void run_job(tvgraph_status (*job)(tvgraph_store*, tvgraph_status (*)(void*, Sink*), void*), tvgraph_store* store,
             const Write& write) {
  struct Call {
    const Write& write;
    std::exception_ptr failure;
  } call{write};
  const auto source = [](void* user, Sink* sink) {
    Call& running = *static_cast<Call*>(user);
    try {
      running.write(sink);
      return TVGRAPH_OK;
    } catch (...) {
      running.failure = std::current_exception();
      return TVGRAPH_OTHER_ERROR;
    }
  };
  const tvgraph_status status = job(store, source, &call);
  if (call.failure) std::rethrow_exception(call.failure);
  check(status);
}

}  // namespace tvgraph::cypher

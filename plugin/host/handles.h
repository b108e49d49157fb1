#pragma once

#include <exception>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "tvgraph/c_api.h"

// The C interface, which is all that a database knows of tvgraph, made easy to use from C++.
namespace tvgraph::host {

struct Closer {
  void operator()(tvgraph_store* store) const { tvgraph_store_close(store); }
  void operator()(tvgraph_result* result) const { tvgraph_result_close(result); }
  void operator()(tvgraph_rows* rows) const { tvgraph_rows_close(rows); }
};
using StorePtr = std::unique_ptr<tvgraph_store, Closer>;
using ResultPtr = std::unique_ptr<tvgraph_result, Closer>;
using RowsPtr = std::unique_ptr<tvgraph_rows, Closer>;

// A value of the database that tvgraph could only misread.
struct BadValue : std::runtime_error {
  BadValue(const std::string& fault, const char* way_out) : std::runtime_error(fault), remedy(way_out) {}
  const char* remedy;
};

inline tvgraph_text text(std::string_view bytes) { return {bytes.data(), bytes.size()}; }
inline std::string_view view(tvgraph_text bytes) { return {bytes.data, bytes.size}; }
inline std::string_view text_at(const tvgraph_column& column, std::size_t row) {
  return {column.bytes + column.offsets[row], static_cast<std::size_t>(column.offsets[row + 1] - column.offsets[row])};
}

// The columns of scores are named so, with the class after it.
inline constexpr std::string_view kScorePrefix = "score:";

// A JSON object that is not empty, with one more member at its start. `key` needs no escaping.
inline std::string with_member(std::string object, const std::string& key, const std::string& json) {
  return object.insert(object.find('{') + 1, '"' + key + "\":" + json + ',');
}

// The summary of the run that made a result, and the size of its graph.
inline std::string summary_of(const tvgraph_result* result) {
  const tvgraph_result_info& info = *tvgraph_result_describe(result);
  return with_member(with_member(info.summary_json, "edges", std::to_string(info.edges)), "nodes",
                     std::to_string(info.nodes));
}

// Runs a job such as tvgraph_ingest or tvgraph_learn with write(sink) as its source. What that throws is rethrown here.
template <class Sink, class Start, class Write>
[[nodiscard]] tvgraph_status run_job(const Start& job, tvgraph_store* store, const Write& write) {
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
  return status;
}

}  // namespace tvgraph::host

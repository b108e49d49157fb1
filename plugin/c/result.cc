// A result, a row at a time.
#include <limits>

#include "plugin/c/store.h"
#include "storage/base/text.h"
#include "storage/store/result_table.h"

using namespace tvgraph;
using namespace tvgraph::c;

namespace {

tvgraph_text text_of(const std::string& text) { return {text.c_str(), text.size()}; }

}  // namespace

struct tvgraph_result {
  const tvgraph_row* hold(NodeLabel next) {
    constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
    held = std::move(next);
    row = {text_of(held.node), name_of(held.status), held.label.empty() ? tvgraph_text{} : text_of(held.label),
           held.confidence.value_or(kNone), held.value.value_or(kNone)};
    return &row;
  }

  Result result;
  tvgraph_result_info info{result.node_count(), result.edge_count(), result.task() != Task::kRegress, result.stale(),
                           result.summary_json().c_str()};
  NodeLabel held;
  tvgraph_row row{};
};

tvgraph_status tvgraph_result_open(const tvgraph_store* store, tvgraph_result** result) {
  if (result != nullptr) *result = nullptr;
  return with_store(store, [&](const tvgraph_store& handle) {
    required(result, "result");
    *result = new tvgraph_result{handle.store.result(handle.options.query.name)};
  });
}

void tvgraph_result_close(tvgraph_result* result) { delete result; }

const tvgraph_result_info* tvgraph_result_describe(const tvgraph_result* result) {
  return result != nullptr ? &result->info : nullptr;
}

tvgraph_status tvgraph_result_at(tvgraph_result* result, uint64_t index, const tvgraph_row** row) {
  return guarded([&] {
    *required(row, "row") = nullptr;
    required(result, "result");
    *row = result->hold(result->result.at(index));
  });
}

tvgraph_status tvgraph_result_find(tvgraph_result* result, tvgraph_text id, const tvgraph_row** row) {
  return guarded([&] {
    *required(row, "row") = nullptr;
    std::optional<NodeLabel> found = required(result, "result")->result.find(view(id));
    if (!found) throw NotFound("the graph has no node " + quote(view(id)));
    *row = result->hold(std::move(*found));
  });
}

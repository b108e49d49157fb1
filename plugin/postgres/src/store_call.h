#pragma once

#include <functional>
#include <optional>
#include <string>

#include "plugin/postgres/src/named_store.h"
// Last.
#include "plugin/postgres/src/calls.h"

namespace tvgraph::postgres {

// A call of a function whose first argument is a named store.
class StoreCall {
 public:
  using Access = NamedStore::Access;

  // `options` is the position of that argument, if there is one.
  StoreCall(FunctionCallInfo call, Access access, std::vector<std::string> offered, std::optional<int> options);

  const CallOptions& options() const { return request_.options; }
  // Those of a store that the call makes or replaces are empty.
  const StoreNotes& notes() const { return notes_; }
  // What the library calls the node that SQL knows by `key`.
  std::string id_of(const std::string& key) const { return request_.prefix + key; }
  // Throws Error unless the store holds linked tables, or unless it does not. `given` is what the call has.
  void require_tables(bool wanted, const std::string& given) const;

  // Each of these runs one job.
  void run(const std::function<void(Job&)>& work) const;
  std::string summarise(const std::function<std::string(Job&)>& work) const;
  Datum summary_of(const std::function<tvgraph_status(tvgraph_store*)>& operation) const;
  void deliver_to(Output& output, const std::function<tvgraph_status(Job&, tvgraph_rows**)>& open) const;
  // Returns the summary. Once the rows are stored, `notes` are the store's.
  std::string ingest(Job& job, const GraphInputs& graph, const StoreNotes& notes) const;

  const Arguments arguments;

 private:
  NamedStore store_;
  Request request_;
  StoreNotes notes_;
  RawBytes raw_bytes_;
};

}  // namespace tvgraph::postgres

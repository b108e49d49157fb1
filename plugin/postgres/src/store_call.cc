#include "plugin/postgres/src/deliver.h"
#include "plugin/postgres/src/kept_store.h"
// Last.
#include "plugin/postgres/src/store_call.h"

namespace tvgraph::postgres {
namespace {

StoreNotes notes_of(const NamedStore& store, NamedStore::Access access, const CallOptions& options) {
  const bool is_new =
      access == NamedStore::Access::kCreate && !(options.is_on("append") && std::filesystem::exists(store.path()));
  return is_new ? StoreNotes() : StoreNotes::read(store.path());
}

}  // namespace

StoreCall::StoreCall(FunctionCallInfo call, Access access, std::vector<std::string> offered, std::optional<int> options)
    : arguments(call),
      store_(arguments.required_text(0, "store"), access),
      request_{
          {options ? arguments.json(*options) : "{}", std::move(offered)}, allowance(), store_.name(), store_.path()},
      notes_(notes_of(store_, access, request_.options)),
      raw_bytes_(notes_.raw_bytes) {
  request_.prefix = notes_.plan.prefix();
}

void StoreCall::require_tables(bool wanted, const std::string& given) const {
  if (notes_.plan.tables.empty() != wanted) return;
  refuse("the store " + in_quotes(store_.name()) + (wanted ? " was not made" : " was made") +
             " by tvgraph_store_ingest_table(), so it takes no " + given,
         wanted ? "Give it queries for edges and features, and one for the seeds."
                : "Give it new_rows, as in tvgraph_store_append().");
}

void StoreCall::run(const std::function<void(Job&)>& work) const {
  host::StorePtr handle = take_kept_store(store_.path());
  postgres::run([&](Worker& worker) {
    Job job(worker, request_, std::move(handle));
    work(job);
    if (store_.only_reads()) handle = job.release();
  });
  if (handle) keep_store(store_.path(), std::move(handle));
  store_.release();
}

std::string StoreCall::summarise(const std::function<std::string(Job&)>& work) const {
  std::string summary;
  run([&](Job& job) { summary = work(job); });
  return summary;
}

Datum StoreCall::summary_of(const std::function<tvgraph_status(tvgraph_store*)>& operation) const {
  return jsonb_result(summarise([&](const Job& job) {
    job.check(operation(job.store()));
    return std::string(tvgraph_summary(job.store()));
  }));
}

void StoreCall::deliver_to(Output& output, const std::function<tvgraph_status(Job&, tvgraph_rows**)>& open) const {
  run([&](Job& job) {
    deliver(
        job, [&](tvgraph_rows** opened) { return open(job, opened); }, output);
  });
}

std::string StoreCall::ingest(Job& job, const GraphInputs& graph, const StoreNotes& notes) const {
  const NewNotes draft(store_.path(), notes);
  std::string summary = postgres::ingest(job, graph);
  draft.commit();
  return summary;
}

}  // namespace tvgraph::postgres

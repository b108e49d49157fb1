// The functions that the extension's scripts declare, and docs/reference/postgresql.md describes.
#include "plugin/host/options.h"
#include "plugin/postgres/src/deliver.h"
#include "plugin/postgres/src/feed.h"
#include "plugin/postgres/src/named_store.h"
#include "plugin/postgres/src/query.h"
// Last.
#include "plugin/postgres/src/arguments.h"
#include "plugin/postgres/src/result_set.h"

extern "C" {
#include <miscadmin.h>
}

namespace tvgraph::postgres {
namespace {

using Access = NamedStore::Access;

// Of the session's latest call that learned. It tells of the rows that the role could read, so it is that role's alone.
struct {
  Oid role = InvalidOid;
  std::string json;
} latest_summary;

Datum jsonb_result(const std::string& json) {
  Datum result = 0;
  guard([&] { result = jsonb_of(json); });
  return result;
}

void run_job(const Request& request, const std::function<void(Job&)>& work) {
  run([&](Worker& worker) {
    Job job(worker, request);
    work(job);
  });
}

Input* open_query(Queries& queries, const Arguments& arguments, const Shape& shape, int position) {
  const std::optional<std::string> sql = arguments.query(position);
  return sql ? queries.open(shape, *sql) : nullptr;
}

GraphInputs open_graph(Queries& queries, const Arguments& arguments, int edges, int features, int nodes) {
  const GraphInputs graph{open_query(queries, arguments, kEdges, edges),
                          open_query(queries, arguments, kFeatures, features),
                          open_query(queries, arguments, kNodes, nodes)};
  if (graph.edges != nullptr || graph.features != nullptr || graph.nodes != nullptr) return graph;
  throw Error(sqlstate::kNullValueNotAllowed, "the call has neither edges nor features",
              "Give a query for one of them, or for both.");
}

// ---- On a temporary store: (edges, seeds, features, options, nodes)

Datum learn_and_deliver(FunctionCallInfo call, const char* operation,
                        tvgraph_status (*open)(tvgraph_store*, tvgraph_rows**)) {
  const Arguments arguments(call);
  Request request{arguments.options(3), host::options_for({"ingest", "learn", operation}), allowance(), "",
                  temporary_directory()};
  std::erase_if(request.offered, host::needs_lasting_store);
  ResultSet rows(call);
  Queries queries;
  const GraphInputs graph = open_graph(queries, arguments, 0, 2, 4);
  Input& seeds = *queries.open(kSeeds, arguments.required_query(1, "seeds"));
  std::string summary;
  run_job(request, [&](Job& job) {
    settle_task(job, seeds);
    const std::string ingested = ingest(job, graph);
    summary = host::with_member(learn(job, seeds), "ingest", ingested);
    deliver(
        job, [&](tvgraph_rows** opened) { return open(job.store(), opened); }, rows);
  });
  queries.close();
  latest_summary = {GetUserId(), summary};
  return 0;
}

Datum sql_learn(FunctionCallInfo call) {
  return learn_and_deliver(
      call, "query", [](tvgraph_store* store, tvgraph_rows** rows) { return tvgraph_query(store, nullptr, 0, rows); });
}

Datum sql_suggest(FunctionCallInfo call) { return learn_and_deliver(call, "suggest", tvgraph_suggest); }

// (features, options)
Datum sql_schema(FunctionCallInfo call) {
  const Arguments arguments(call);
  const Request request{arguments.options(1), host::options_for({"schema"}), allowance(), "", temporary_directory()};
  Queries queries;
  Input& features = *queries.open(kFeatures, arguments.required_query(0, "features"));
  std::string described;
  run_job(request, [&](const Job& job) { described = schema(job, features); });
  queries.close();
  return jsonb_result(described);
}

Datum sql_summary(FunctionCallInfo /*call*/) {
  if (latest_summary.role == GetUserId()) return jsonb_result(latest_summary.json);
  throw Error(sqlstate::kNotInPrerequisiteState, "the current role has learned nothing in this session",
              "Call tvgraph_learn() first. tvgraph_store_info() has the summaries of a named store.");
}

// ---- On a named store, which is the first argument

class StoreCall {
 public:
  // `options` is the position of that argument, if there is one.
  StoreCall(FunctionCallInfo call, Access access, const char* operation, std::optional<int> options)
      : arguments(call),
        store_(arguments.required_text(0, "store"), access),
        request_{options ? arguments.options(*options) : "{}", host::options_for({operation}), allowance(),
                 store_.name(), store_.path()} {}

  void run(const std::function<void(Job&)>& work) const {
    run_job(request_, work);
    store_.release();
  }

  // For an operation that reads queries, or none, and returns its summary.
  std::string summarise(const std::function<std::string(Job&)>& work) const {
    std::string summary;
    run([&](Job& job) { summary = work(job); });
    return summary;
  }
  Datum summary_of(const std::function<tvgraph_status(tvgraph_store*)>& operation) const {
    return jsonb_result(summarise([&](const Job& job) {
      job.check(operation(job.store()));
      return std::string(tvgraph_summary(job.store()));
    }));
  }

  Datum rows_of(FunctionCallInfo call,
                const std::function<tvgraph_status(tvgraph_store*, tvgraph_rows**)>& open) const {
    ResultSet rows(call);
    run([&](const Job& job) {
      deliver(
          job, [&](tvgraph_rows** opened) { return open(job.store(), opened); }, rows);
    });
    return 0;
  }

  const Arguments arguments;

 private:
  NamedStore store_;
  Request request_;
};

// (store, edges, features, options, nodes)
Datum sql_store_ingest(FunctionCallInfo call) {
  const StoreCall store(call, Access::kCreate, "ingest", 3);
  Queries queries;
  const GraphInputs graph = open_graph(queries, store.arguments, 1, 2, 4);
  const std::string summary = store.summarise([&](Job& job) { return ingest(job, graph); });
  queries.close();
  return jsonb_result(summary);
}

// (store, seeds, options)
Datum sql_store_learn(FunctionCallInfo call) {
  const StoreCall store(call, Access::kWrite, "learn", 2);
  Queries queries;
  Input& seeds = *queries.open(kSeeds, store.arguments.required_query(1, "seeds"));
  const std::string summary = store.summarise([&](Job& job) {
    settle_task(job, seeds);
    return learn(job, seeds);
  });
  queries.close();
  latest_summary = {GetUserId(), summary};
  return jsonb_result(summary);
}

// (store, truth, options)
Datum sql_store_evaluate(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, "evaluate", 2);
  Queries queries;
  Input& truth = *queries.open(kTruth, store.arguments.required_query(1, "truth"));
  const std::string summary = store.summarise([&](Job& job) { return evaluate(job, truth); });
  queries.close();
  return jsonb_result(summary);
}

// Null for all the nodes.
struct AskedNodes {
  explicit AskedNodes(std::optional<std::vector<std::string>> given) : nodes(std::move(given)) {
    if (!nodes) return;
    ids.resize(nodes->size() + 1);  // so that it is not null for none
    std::transform(nodes->begin(), nodes->end(), ids.begin(), host::text);
  }
  const tvgraph_text* data() const { return nodes ? ids.data() : nullptr; }
  std::size_t size() const { return nodes ? nodes->size() : 0; }

  std::optional<std::vector<std::string>> nodes;
  std::vector<tvgraph_text> ids;
};

// (store, nodes, options)
Datum sql_store_labels(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, "query", 2);
  const AskedNodes asked(store.arguments.texts(1, "nodes"));
  return store.rows_of(call, [&](tvgraph_store* opened, tvgraph_rows** rows) {
    return tvgraph_query(opened, asked.data(), asked.size(), rows);
  });
}

// (store, nodes, edges, features, options)
Datum sql_store_predict(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, "predict", 4);
  const AskedNodes asked(store.arguments.texts(1, "nodes"));
  ResultSet rows(call);
  Queries queries;
  const GraphInputs shown{open_query(queries, store.arguments, kEdges, 2),
                          open_query(queries, store.arguments, kFeatures, 3)};
  store.run([&](const Job& job) {
    deliver(
        job, [&](tvgraph_rows** opened) { return predict(job, asked.data(), asked.size(), shown, opened); }, rows);
  });
  queries.close();
  return 0;
}

// (store, path, options)
Datum sql_store_export_model(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, "export", 2);
  const std::string path = store.arguments.required_text(1, "path");
  return jsonb_result(store.summarise([&](const Job& job) {
    job.require_files("export a model");
    if (!path.starts_with('/'))
      throw Error(sqlstate::kInvalidParameterValue, "the path is not absolute", "Start it with /.");
    job.check(tvgraph_export(job.store(), path.c_str(), "model"));
    return std::string(tvgraph_summary(job.store()));
  }));
}

// (store, id, options)
Datum sql_store_explain(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, "explain", 2);
  const std::string id = store.arguments.required_text(1, "id");
  return store.rows_of(
      call, [&](tvgraph_store* opened, tvgraph_rows** rows) { return tvgraph_explain(opened, host::text(id), rows); });
}

// (store, options)
Datum sql_store_suggest(FunctionCallInfo call) {
  return StoreCall(call, Access::kRead, "suggest", 1).rows_of(call, tvgraph_suggest);
}

Datum sql_store_info(FunctionCallInfo call) {
  return StoreCall(call, Access::kRead, "info", 1).summary_of(tvgraph_info);
}

Datum sql_store_check(FunctionCallInfo call) {
  return StoreCall(call, Access::kCheck, "check", 1).summary_of(tvgraph_check);
}

// (store, name)
Datum sql_store_remove(FunctionCallInfo call) {
  const StoreCall store(call, Access::kWrite, "remove", std::nullopt);
  const std::string name = store.arguments.required_text(1, "name");
  return store.summary_of([&](tvgraph_store* opened) { return tvgraph_remove(opened, name.c_str()); });
}

Datum sql_store_drop(FunctionCallInfo call) {
  const NamedStore store(Arguments(call).required_text(0, "store"), Access::kWrite);
  store.drop();
  store.release();
  return 0;
}

Datum sql_stores(FunctionCallInfo call) {
  ResultSet(call).append(NamedStore::list());
  return 0;
}

}  // namespace
}  // namespace tvgraph::postgres

// The C library has the names tvgraph_learn and so on.
#define TVGRAPH_FUNCTION(name)            \
  PG_FUNCTION_INFO_V1(pg_tvgraph_##name); \
  Datum pg_tvgraph_##name(PG_FUNCTION_ARGS) { return tvgraph::postgres::enter(tvgraph::postgres::sql_##name, fcinfo); }

extern "C" {

PG_MODULE_MAGIC;

void _PG_init() { tvgraph::postgres::define_settings(); }

TVGRAPH_FUNCTION(learn)
TVGRAPH_FUNCTION(suggest)
TVGRAPH_FUNCTION(schema)
TVGRAPH_FUNCTION(summary)
TVGRAPH_FUNCTION(store_ingest)
TVGRAPH_FUNCTION(store_learn)
TVGRAPH_FUNCTION(store_evaluate)
TVGRAPH_FUNCTION(store_labels)
TVGRAPH_FUNCTION(store_predict)
TVGRAPH_FUNCTION(store_export_model)
TVGRAPH_FUNCTION(store_explain)
TVGRAPH_FUNCTION(store_suggest)
TVGRAPH_FUNCTION(store_info)
TVGRAPH_FUNCTION(store_check)
TVGRAPH_FUNCTION(store_remove)
TVGRAPH_FUNCTION(store_drop)
TVGRAPH_FUNCTION(stores)
}

// The functions that change a named store.
#include "plugin/postgres/src/labels.h"
#include "plugin/postgres/src/table_json.h"
// Last.
#include "plugin/postgres/src/store_call.h"

namespace tvgraph::postgres {

using Access = NamedStore::Access;

// (store, edges, features, options, nodes)
Datum sql_store_ingest(FunctionCallInfo call) {
  const StoreCall store(call, Access::kCreate, options_of({"ingest"}, {Reads::kEdgeQuery}), 3);
  store.require_tables(false, "edges or features");
  Queries queries;
  const GraphInputs graph = open_graph(queries, store.arguments, {1, 2, 4}, store.options(), store.notes().edges);
  require_graph(graph);
  StoreNotes notes = store.notes();
  notes.edges = graph.edge_columns;
  const std::string summary = store.summarise([&](Job& job) { return store.ingest(job, graph, notes); });
  queries.close();
  return jsonb_result(summary);
}

// (store, table_name, column_name, options)
Datum sql_store_ingest_table(FunctionCallInfo call) {
  const StoreCall store(call, Access::kCreate, options_of({"ingest"}, {Reads::kTables}), 3);
  const Oid table = store.arguments.required_table(1, "table_name");
  Queries queries;
  const Discovery found = discover(queries, table, store.arguments.text(2), store.options());
  const GraphInputs graph{.tables = open_tables(queries, found.plan)};
  const std::string summary = store.summarise([&](Job& job) {
    const std::string tables = report(job, found);
    return host::with_member(store.ingest(job, graph, {found.plan}), "tables", tables);
  });
  queries.close();
  return jsonb_result(summary);
}

// (store, queries, new_rows, options)
Datum sql_store_append(FunctionCallInfo call) {
  const StoreCall store(call, Access::kWrite, options_of({"ingest"}, {Reads::kAppendedRows}), 3);
  store.require_tables(true, "new rows of tables");
  Queries queries;
  const GraphInputs graph{
      .tables = open_new_rows(queries, store.notes().plan, store.arguments.json(2), store.arguments.json(1))};
  if (graph.empty()) {
    throw Error(sqlstate::kNullValueNotAllowed, "the call has neither queries nor new rows",
                "Give one of them for a table.");
  }
  const std::string summary = store.summarise([&](Job& job) {
    job.set_option("append", "true");
    return ingest(job, graph);
  });
  queries.close();
  return jsonb_result(summary);
}

// (store, seeds, options)
Datum sql_store_learn(FunctionCallInfo call) {
  const StoreCall store(call, Access::kWrite, options_of({"learn"}, {Reads::kLabels}), 2);
  const Plan& plan = store.notes().plan;
  const bool from_table = !plan.label.empty() && !store.arguments.query(1);
  if (from_table && store.options().text("time_column").value_or(plan.label_time) != plan.label_time) {
    refuse("the store was ingested with another \"time_column\", or with none",
           "Name it in tvgraph_store_ingest_table(), so that it is no feature, or give a query for the seeds.");
  }
  Queries queries;
  Input& seeds =
      *(from_table ? open_labels(queries, plan)
                   : open_labels(queries, kSeeds, store.arguments.required_query(1, "seeds"), store.options()));
  const std::string summary = store.summarise([&](Job& job) {
    settle_task(job, seeds);
    return learn(job, seeds);
  });
  queries.close();
  keep_summary(summary);
  return jsonb_result(summary);
}

// (store, name)
Datum sql_store_remove(FunctionCallInfo call) {
  const StoreCall store(call, Access::kWrite, {}, std::nullopt);
  const std::string name = store.arguments.required_text(1, "name");
  return store.summary_of([&](tvgraph_store* opened) { return tvgraph_remove(opened, name.c_str()); });
}

Datum sql_store_drop(FunctionCallInfo call) {
  const NamedStore store(Arguments(call).required_text(0, "store"), Access::kWrite);
  store.drop();
  store.release();
  return 0;
}

}  // namespace tvgraph::postgres

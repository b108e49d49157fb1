// The functions that read a named store.
#include <algorithm>

#include "plugin/postgres/src/labels.h"
// Last.
#include "plugin/postgres/src/result_set.h"
#include "plugin/postgres/src/store_call.h"

namespace tvgraph::postgres {
namespace {

using Access = NamedStore::Access;

// The argument "nodes", which is null for all.
class AskedNodes {
 public:
  explicit AskedNodes(const StoreCall& store) : nodes_(store.arguments.texts(1, "nodes")) {
    if (!nodes_) return;
    for (std::string& node : *nodes_) node = store.id_of(node);
    ids_.resize(nodes_->size() + 1);  // so that it is not null for none
    std::ranges::transform(*nodes_, ids_.begin(), host::text);
  }
  const tvgraph_text* data() const { return nodes_ ? ids_.data() : nullptr; }
  std::size_t size() const { return nodes_ ? nodes_->size() : 0; }

 private:
  std::optional<std::vector<std::string>> nodes_;
  std::vector<tvgraph_text> ids_;
};

// Sets the option "node_list", for as long as it lasts.
struct NodeList : Streams {
  explicit NodeList(Job& job) : Streams(job) {
    const CallOptions& options = job.request().options;
    if (options.has("node_list")) job.set_option("node_list", add_nodes(options.list("node_list")));
  }
};

// (store, ..., edges, features, options, new_rows)
GraphInputs open_shown(Queries& queries, const StoreCall& store) {
  GraphInputs shown = open_graph(queries, store.arguments, {2, 3}, store.options(), store.notes().edges);
  if (!shown.empty()) store.require_tables(false, "edges or features");
  if (const std::string rows = store.arguments.json(5); rows != "{}") {
    store.require_tables(true, "new_rows");
    shown.tables = open_new_rows(queries, store.notes().plan, rows, "{}");
  }
  return shown;
}

}  // namespace

// (store, truth, options)
Datum sql_store_evaluate(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, options_of({"evaluate"}, {Reads::kLabels, Reads::kNodeList}), 2);
  const std::optional<std::string> sql = store.arguments.query(1);
  for (const char* name : {"time_column", "unlabelled"}) {
    if (!sql && store.options().has(name))
      refuse(in_quotes(name) + " is for the truth, and the call has none", "Give a query for it, or leave that out.");
  }
  Queries queries;
  Input* truth = sql ? open_labels(queries, kTruth, *sql, store.options()) : nullptr;
  const std::string summary = store.summarise([&](Job& job) {
    const NodeList listed(job);
    return evaluate(job, truth);
  });
  queries.close();
  return jsonb_result(summary);
}

// (store, nodes, options)
Datum sql_store_labels(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, options_of({"query"}, {}), 2);
  const AskedNodes nodes(store);
  ResultSet rows(call);
  store.deliver_to(rows, [&](const Job& job, tvgraph_rows** opened) {
    return tvgraph_query(job.store(), nodes.data(), nodes.size(), opened);
  });
  return 0;
}

// (store, nodes, edges, features, options, new_rows, asked)
Datum sql_store_predict(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, options_of({"predict"}, {Reads::kEdgeQuery}), 4);
  const AskedNodes nodes(store);
  const std::optional<std::string> sql = store.arguments.query(6);
  if (sql && nodes.data() != nullptr) refuse(R"(both "nodes" and "asked" say which nodes)", "Give one of them.");
  ResultSet rows(call);
  Queries queries;
  const GraphInputs shown = open_shown(queries, store);
  Input* asked = sql ? queries.open(kAsked, *sql) : nullptr;
  const bool has_times = asked != nullptr && asked->columns.size() > 1;
  // An empty list of new rows is not a call for every node.
  const bool of_none = shown.empty() && store.arguments.json(5) != "{}" && nodes.data() == nullptr && !sql;
  store.deliver_to(rows, [&](Job& job, tvgraph_rows** opened) {
    Streams streams(job);
    const std::string list = asked != nullptr ? streams.add_asked(*asked) : "";
    if (!list.empty()) job.set_option("node_list", list);
    if (!list.empty() && has_times) job.set_option("time_column", "time");
    const tvgraph_text none{};
    const tvgraph_text* ids = of_none || (asked != nullptr && list.empty()) ? &none : nodes.data();
    return streams.explain(with_rows(job, shown, true, [&](const tvgraph_shown* given) {
      return tvgraph_predict(job.store(), ids, nodes.size(), given, opened);
    }));
  });
  queries.close();
  return 0;
}

// (store, id, edges, features, options, new_rows)
Datum sql_store_contributions(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, options_of({"contributions"}, {Reads::kEdgeQuery}), 4);
  const std::optional<std::string> key = store.arguments.text(1);
  const std::string id = store.id_of(key.value_or(""));
  const tvgraph_text node = host::text(id);
  ResultSet rows(call);
  Queries queries;
  const GraphInputs shown = open_shown(queries, store);
  store.deliver_to(rows, [&](Job& job, tvgraph_rows** opened) {
    return with_rows(job, shown, true, [&](const tvgraph_shown* given) {
      return tvgraph_contributions(job.store(), key ? &node : nullptr, given, opened);
    });
  });
  queries.close();
  return 0;
}

// (store, path, options)
Datum sql_store_export_model(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, options_of({"export"}, {}), 2);
  const std::string path = store.arguments.required_text(1, "path");
  return jsonb_result(store.summarise([&](const Job& job) {
    job.require_files("export a model");
    if (!path.starts_with('/')) refuse("the path is not absolute", "Start it with /.");
    job.check(tvgraph_export(job.store(), path.c_str(), "model"));
    return std::string(tvgraph_summary(job.store()));
  }));
}

// (store, id, options)
Datum sql_store_explain(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, options_of({"explain"}, {}), 2);
  const std::string id = store.id_of(store.arguments.required_text(1, "id"));
  ResultSet rows(call);
  store.deliver_to(rows, [&](const Job& job, tvgraph_rows** opened) {
    return tvgraph_explain(job.store(), host::text(id), opened);
  });
  return 0;
}

// (store, options)
Datum sql_store_suggest(FunctionCallInfo call) {
  const StoreCall store(call, Access::kRead, options_of({"suggest"}, {Reads::kNodeList}), 1);
  ResultSet rows(call);
  store.deliver_to(rows, [](Job& job, tvgraph_rows** opened) {
    const NodeList listed(job);
    return tvgraph_suggest(job.store(), opened);
  });
  return 0;
}

Datum sql_store_info(FunctionCallInfo call) {
  return StoreCall(call, Access::kRead, options_of({"info"}, {}), 1).summary_of(tvgraph_info);
}

Datum sql_store_check(FunctionCallInfo call) {
  return StoreCall(call, Access::kCheck, options_of({"check"}, {}), 1).summary_of(tvgraph_check);
}

Datum sql_stores(FunctionCallInfo call) {
  ResultSet(call).append(NamedStore::list());
  return 0;
}

}  // namespace tvgraph::postgres

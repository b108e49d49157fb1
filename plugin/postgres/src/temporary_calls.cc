// The functions that work on a temporary store.
#include "plugin/host/options.h"
#include "plugin/postgres/src/age_graph.h"
#include "plugin/postgres/src/deliver.h"
#include "plugin/postgres/src/labels.h"
#include "plugin/postgres/src/table_json.h"
#include "plugin/postgres/src/temporary_directory.h"
// Last.
#include "plugin/postgres/src/calls.h"
#include "plugin/postgres/src/result_set.h"

namespace tvgraph::postgres {
namespace {

using Open = tvgraph_status (*)(tvgraph_store*, tvgraph_rows**);

struct TemporaryCall {
  TemporaryCall(FunctionCallInfo call, int options, std::vector<std::string> offered)
      : arguments(call),
        request{{arguments.json(options), without_those_of_named_stores(std::move(offered))},
                allowance(),
                "",
                directory.path()} {}

  static std::vector<std::string> without_those_of_named_stores(std::vector<std::string> options) {
    std::erase_if(options, host::needs_lasting_store);
    return options;
  }

  void run(const std::function<void(Job&)>& work) const {
    postgres::run([&](Worker& worker) {
      Job job(worker, request);
      work(job);
    });
  }

  const Arguments arguments;
  const TemporaryDirectory directory;
  Request request;
};

tvgraph_status query_all(tvgraph_store* store, tvgraph_rows** rows) { return tvgraph_query(store, nullptr, 0, rows); }

void deliver_from(const Job& job, Open open, Output& output) {
  deliver(
      job, [&](tvgraph_rows** opened) { return open(job.store(), opened); }, output);
}

// Returns the summary of both.
std::string ingest_and_learn(Job& job, const GraphInputs& graph, Input& seeds) {
  settle_task(job, seeds);
  const std::string ingested = ingest(job, graph);
  return host::with_member(learn(job, seeds), "ingest", ingested);
}

// (edges, seeds, features, options, nodes)
Datum learn_and_deliver(FunctionCallInfo call, const char* operation, Open open) {
  const TemporaryCall temporary(call, 3,
                                options_of({"ingest", "learn", operation}, {Reads::kEdgeQuery, Reads::kLabels}));
  const CallOptions& options = temporary.request.options;
  ResultSet rows(call);
  Queries queries;
  const GraphInputs graph = open_graph(queries, temporary.arguments, {0, 2, 4}, options);
  require_graph(graph);
  Input& seeds = *open_labels(queries, kSeeds, temporary.arguments.required_query(1, "seeds"), options);
  std::string summary;
  temporary.run([&](Job& job) {
    summary = ingest_and_learn(job, graph, seeds);
    deliver_from(job, open, rows);
  });
  queries.close();
  keep_summary(summary);
  return 0;
}

// Where labels have times, a row that has a time is answered as of then, and the others as of the latest.
class TimedAnswers {
 public:
  TimedAnswers(Job& job, Input& timed, Input& untimed)
      : job_(job), streams_(job), timed_(streams_.add_asked(timed)), untimed_(streams_.add_asked(untimed)) {
    if (timed_.empty() || job.option("class").empty()) return;
    refuse(R"("class" cannot rank rows as of different times, and some unlabelled ones have a time)",
           R"(Use "scores": true, and ORDER BY the class's score.)");
  }

  void deliver_to(Output& output) {
    output.unwanted = {"time"};
    answer(untimed_, query_all, output);
    for (const char* of_ingest : {"column_type", "missing", "date_order", "repeated_rows"})
      job_.unset_option(of_ingest);
    job_.set_option("time_column", "time");
    const auto predict = [](tvgraph_store* store, tvgraph_rows** rows) {
      return tvgraph_predict(store, nullptr, 0, nullptr, rows);
    };
    answer(timed_, predict, output);
  }

 private:
  void answer(const std::string& asked, Open open, Output& output) {
    if (asked.empty()) return;
    job_.set_option("node_list", asked);
    deliver(
        job_, [&](tvgraph_rows** opened) { return streams_.explain(open(job_.store(), opened)); }, output);
  }

  Job& job_;
  Streams streams_;
  std::string timed_;
  std::string untimed_;
};

}  // namespace

Datum sql_learn(FunctionCallInfo call) { return learn_and_deliver(call, "query", query_all); }

Datum sql_suggest(FunctionCallInfo call) { return learn_and_deliver(call, "suggest", tvgraph_suggest); }

// (table_name, column_name, options)
Datum sql_learn_table(FunctionCallInfo call) {
  TemporaryCall temporary(call, 2, options_of({"ingest", "learn", "query"}, {Reads::kTables, Reads::kLabels}));
  const CallOptions& options = temporary.request.options;
  const Oid table = temporary.arguments.required_table(0, "table_name");
  ResultSet rows(call);
  Queries queries;
  const Discovery found = discover(queries, table, temporary.arguments.required_text(1, "column_name"), options);
  const Plan& plan = found.plan;
  temporary.request.prefix = plan.prefix();
  const GraphInputs graph{.tables = open_tables(queries, plan)};
  Input& seeds = *open_labels(queries, plan);
  const bool by_time = !plan.label_time.empty() && !options.is_on("held_out") && !options.is_on("contradicted");
  // A ranking is of the rows that have no label.
  const auto among = options.has("class") ? std::optional(options.text("unlabelled").value_or("")) : std::nullopt;
  Input* timed = by_time ? open_questions(queries, plan, true, among) : nullptr;
  Input* untimed = by_time ? open_questions(queries, plan, false, among) : nullptr;
  std::string summary;
  temporary.run([&](Job& job) {
    std::optional<TimedAnswers> answers;
    if (by_time) answers.emplace(job, *timed, *untimed);
    const std::string tables = report(job, found);
    summary = host::with_member(ingest_and_learn(job, graph, seeds), "tables", tables);
    answers ? answers->deliver_to(rows) : deliver_from(job, query_all, rows);
  });
  queries.close();
  keep_summary(summary);
  return 0;
}

// (graph, property, weight, features, options)
Datum sql_learn_age(FunctionCallInfo call) {
  const TemporaryCall temporary(call, 4, options_of({"ingest", "learn", "query"}, {Reads::kEdgeQuery, Reads::kLabels}));
  const Arguments& arguments = temporary.arguments;
  const AgeRequest request{arguments.required_name(0, "graph"), arguments.required_text(1, "property"),
                           arguments.text(2), arguments.texts(3, "features").value_or(std::vector<std::string>())};
  ResultSet rows(call);
  Queries queries;
  const AgeInputs inputs = open_age_graph(queries, request, temporary.request.options);
  std::string summary;
  temporary.run([&](Job& job) {
    for (const Notice& notice : inputs.notices) job.worker().tell(notice);
    if (inputs.directed) job.set_option("directed", "true");
    summary = ingest_and_learn(job, inputs.graph, *inputs.seeds);
    deliver_from(job, query_all, rows);
  });
  queries.close();
  keep_summary(summary);
  return 0;
}

// (features, options)
Datum sql_schema(FunctionCallInfo call) {
  const TemporaryCall temporary(call, 1, options_of({"schema"}, {}));
  Queries queries;
  const GraphInputs graph{.features = queries.open(kFeatures, temporary.arguments.required_query(0, "features"))};
  std::string described;
  temporary.run([&](Job& job) {
    job.check(
        with_rows(job, graph, false, [&](const tvgraph_shown* rows) { return tvgraph_schema(job.store(), rows); }));
    described = tvgraph_summary(job.store());
  });
  queries.close();
  return jsonb_result(described);
}

}  // namespace tvgraph::postgres

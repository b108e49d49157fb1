#include "plugin/postgres/src/feed.h"

#include <algorithm>

#include "plugin/host/feature_rows.h"
#include "plugin/postgres/src/error.h"
#include "plugin/postgres/src/rows.h"
#include "plugin/postgres/src/table_json.h"

namespace tvgraph::postgres {
namespace {

using Operation = std::function<tvgraph_status(const tvgraph_shown*)>;

std::uint64_t add_edges(const Job& job, Input& input, tvgraph_edge_sink* sink) {
  const bool weighted = input.columns.size() > 2;
  std::vector<tvgraph_edge> edges;
  return for_each_row(job, input, [&](Rows& row) {
    edges.push_back({host::text(row.id(0)), host::text(row.id(1)), weighted ? row.weight(2) : 1});
    if (!row.ends_batch()) return;
    job.check(tvgraph_add_edges(sink, edges.data(), edges.size()));
    edges.clear();
  });
}

void add_nodes(const Job& job, Input& input, tvgraph_edge_sink* sink) {
  for_each_row(job, input, [&](const Rows& row) {
    const tvgraph_text id = host::text(row.id(0));
    job.check(tvgraph_add_nodes(sink, &id, 1));
  });
}

void add_features(const Job& job, Input& input, tvgraph_edge_sink* sink, bool extending) {
  std::vector<std::string> names;
  for (std::size_t i = 1; i < input.columns.size(); ++i) names.push_back(input.columns[i].name);
  host::FeatureRows features(sink, names, extending);
  for_each_row(job, input, [&](const Rows& row) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      const Cell& cell = row[i + 1];
      if (cell.kind != Cell::Kind::kList) {
        features.set(i, row.batch().feature(cell));
        continue;
      }
      std::ranges::transform(row.batch().list(cell), features.set_list(i, cell.size).begin(),
                             [&](const Cell& element) { return row.batch().feature(element); });
    }
    job.check(features.send(row.id(0)));
  });
  try {
    if (!extending) features.finish();
  } catch (const host::BadValue& error) {
    throw Error(sqlstate::kDataException, error.what(), as_sentence(error.remedy));
  }
}

tvgraph_status with_plain_edges(const Job& job, const GraphInputs& graph, bool extending, const Operation& operation) {
  const auto start = [&](tvgraph_store* /*store*/, tvgraph_edge_source source, void* user) {
    const tvgraph_shown shown{nullptr, 0, source, user};
    return operation(&shown);
  };
  return host::run_job<tvgraph_edge_sink>(start, job.store(), [&](tvgraph_edge_sink* sink) {
    if (graph.edges != nullptr && add_edges(job, *graph.edges, sink) == 0 && graph.features != nullptr && !extending) {
      job.warn("the query for edges has no rows, so the graph is made from the features",
               "If that is meant, pass NULL as the edges.");
    }
    if (graph.nodes != nullptr) add_nodes(job, *graph.nodes, sink);
    if (graph.features != nullptr) add_features(job, *graph.features, sink, extending);
  });
}

std::vector<Field> fields_of(const Input& input) {
  std::vector<Field> fields(input.ids);
  for (std::size_t i = input.ids; i < input.columns.size(); ++i)
    fields.push_back({free_name(fields, input.columns[i].name), Field::Kind::kValue, i});
  for (std::size_t i = 0; i < input.ids; ++i)
    fields[i] = {free_name(fields, input.columns[i].name), Field::Kind::kId, i};
  return fields;
}

// The library takes an edge's type, time and attributes only from a table. Its options get the columns' positions.
tvgraph_status with_described_edges(Job& job, const GraphInputs& graph, const Operation& operation) {
  Streams streams(job);
  std::vector<Field> fields = fields_of(*graph.edges);
  std::size_t position = graph.edges->unnamed;
  job.set_option("source", "1");
  job.set_option("target", "2");
  if (position > 2) fields[2].kind = Field::Kind::kWeight;
  position > 2 ? job.set_option("weight", "3") : job.set_option("unweighted", "true");
  if (!graph.edge_columns.type.empty()) job.set_option("edge_type", std::to_string(++position));
  if (!graph.edge_columns.time.empty()) job.set_option("edge_time", std::to_string(++position));
  std::vector<std::string> others;
  while (position < fields.size()) others.push_back(std::to_string(++position));
  if (!others.empty()) job.set_option("edge_columns", joined(others, ","));
  if (graph.nodes != nullptr) job.set_option("nodes", streams.add(*graph.nodes, {{"node", Field::Kind::kId, 0}}));
  if (graph.features != nullptr) {
    job.set_option("features", streams.add(*graph.features, fields_of(*graph.features)));
    job.set_option("feature_id", "1");
  }
  const std::string edges = streams.add(*graph.edges, std::move(fields));
  const char* const path = edges.c_str();
  const tvgraph_shown shown{&path, 1};
  return streams.explain(operation(&shown));
}

}  // namespace

tvgraph_status with_rows(Job& job, const GraphInputs& graph, bool extending, const Operation& operation) {
  if (graph.empty()) return operation(nullptr);
  if (graph.edges != nullptr && graph.edge_columns.any()) return with_described_edges(job, graph, operation);
  if (graph.tables.empty()) return with_plain_edges(job, graph, extending, operation);
  Streams streams(job);
  for (const TableInput& table : graph.tables) {
    if (extending) job.routine_inputs.push_back(table.input->name);
  }
  job.set_option("schema", schema_of(graph.tables, streams));
  const tvgraph_shown shown{};
  return streams.explain(operation(&shown));
}

std::string ingest(Job& job, const GraphInputs& graph) {
  job.check(with_rows(job, graph, job.option("append") == "true", [&](const tvgraph_shown* rows) {
    return rows->source != nullptr ? tvgraph_ingest(job.store(), rows->source, rows->user)
                                   : tvgraph_ingest_files(job.store(), rows->paths, rows->path_count);
  }));
  return tvgraph_summary(job.store());
}

}  // namespace tvgraph::postgres

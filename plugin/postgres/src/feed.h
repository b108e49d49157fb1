#pragma once

#include <string>

#include "plugin/postgres/src/job.h"
#include "plugin/postgres/src/table.h"

// The operations that read a call's queries. A string that one returns is its summary, as JSON.
namespace tvgraph::postgres {

// Null for a query that was not given.
struct GraphInputs {
  Input* edges = nullptr;
  Input* features = nullptr;
  Input* nodes = nullptr;
};

std::string ingest(Job& job, const GraphInputs& graph);

// As tvgraph_predict, with the rows of `shown`.
tvgraph_status predict(const Job& job, const tvgraph_text* ids, std::size_t count, const GraphInputs& shown,
                       tvgraph_rows** rows);

std::string schema(const Job& job, Input& features);

// Chooses the task by the type of the labels, unless an option has. It comes before a long ingest, as it may refuse.
void settle_task(Job& job, const Input& seeds);
std::string learn(Job& job, Input& seeds);

std::string evaluate(Job& job, Input& truth);

}  // namespace tvgraph::postgres

#pragma once

#include <string>

#include "plugin/postgres/src/job.h"
#include "plugin/postgres/src/table.h"

// The operations that read a call's queries. Each returns its summary, as JSON.
namespace tvgraph::postgres {

// Null for a query that was not given.
struct GraphInputs {
  Input* edges = nullptr;
  Input* features = nullptr;
  Input* nodes = nullptr;
};

std::string ingest(Job& job, const GraphInputs& graph);

// Chooses the task by the type of the labels, unless an option has. It comes before a long ingest, as it may refuse.
void settle_task(Job& job, const Input& seeds);
std::string learn(Job& job, Input& seeds);

std::string evaluate(Job& job, Input& truth);

}  // namespace tvgraph::postgres

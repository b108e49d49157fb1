#pragma once

#include <string>

#include "plugin/postgres/src/job.h"
#include "plugin/postgres/src/table.h"

// The operations that read labels. Their query has an id, perhaps a label, and perhaps a time that an option names. A
// string that one returns is its summary, as JSON.
namespace tvgraph::postgres {

// Chooses the task by the type of the labels, unless an option has. It comes before a long ingest, as it may refuse.
void settle_task(Job& job, const Input& seeds);
std::string learn(Job& job, Input& seeds);

// With no `truth`, it scores the seeds that were held out.
std::string evaluate(Job& job, Input* truth);

}  // namespace tvgraph::postgres

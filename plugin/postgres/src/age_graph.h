#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plugin/postgres/src/call_options.h"
#include "plugin/postgres/src/feed.h"
#include "plugin/postgres/src/query.h"

// A graph of Apache AGE, as queries. Its vertices are one table of nodes, so that all of them get labels. Its edges'
// types tell their labels, and those of their ends.
namespace tvgraph::postgres {

struct AgeRequest {
  std::string graph;
  std::string property;  // of the labels
  std::optional<std::string> weight;
  std::vector<std::string> features;
};

struct AgeInputs {
  GraphInputs graph;
  Input* seeds = nullptr;
  bool directed = false;  // though no option says so
  std::vector<Notice> notices;
};

// Throws Error for a graph or a property that there is not.
AgeInputs open_age_graph(Queries& queries, const AgeRequest& request, const CallOptions& options);

}  // namespace tvgraph::postgres

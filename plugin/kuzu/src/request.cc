#include "plugin/kuzu/src/request.h"

#include <catalog/catalog_entry/table_catalog_entry.h>
#include <fmt/format.h>
#include <function/gds/gds.h>
#include <graph/graph_entry_set.h>
#include <main/client_context.h>

#include <algorithm>

#include "plugin/kuzu/src/values.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::LogicalType;
using kuzu::common::LogicalTypeID;
using kuzu::common::LogicalTypeUtils;
using kuzu::function::GDSFunction;
using kuzu::function::TableFuncBindInput;
using kuzu::graph::NativeGraphEntry;
using kuzu::main::ClientContext;

std::vector<std::string> learn_options(bool with_rows) {
  std::vector<std::string> names =
      with_rows ? options_for({"ingest", "learn", "query"}) : options_for({"ingest", "learn"});
  // Each call reads the graph anew, so there is no earlier state to go on from. The columns of `top` depend on how many
  // classes there are, which is not known when the call is bound.
  std::erase_if(names, [](const std::string& name) { return contains({"append", "resume", "fresh", "top"}, name); });
  names.insert(names.end(), {"features", "store", "weight"});
  std::sort(names.begin(), names.end());
  return names;
}

Request read_request(const TableFuncBindInput& input, bool with_rows) {
  Request request{Arguments(input, learn_options(with_rows))};
  const Arguments& arguments = request.arguments;
  for (const std::string& name : arguments.offered) {
    if (needs_lasting_store(name) && arguments.has(name) && !request.store && !arguments.has("store"))
      refuse(fmt::format("{} is of use only with store := 'path'", name));
  }
  if (arguments.unbound.contains("scores")) refuse("scores must be a literal, since the columns depend on it");
  return request;
}

NativeGraphEntry bind_graph(ClientContext& context, const Request& request) {
  const std::string& name = request.arguments.positional.at(0);
  const kuzu::graph::GraphEntrySet& projected = context.getGraphEntrySet();
  if (projected.hasGraph(name) && projected.getEntry(name)->type != kuzu::graph::GraphEntryType::NATIVE)
    refuse(fmt::format("{} is a query's projection; the graph must be made with project_graph", name));
  NativeGraphEntry graph = GDSFunction::bindGraphEntry(context, name);
  for (const auto* tables : {&graph.nodeInfos, &graph.relInfos}) {
    for (auto table = tables->begin(); table != tables->end(); ++table) {
      if (std::any_of(tables->begin(), table, [&](const auto& other) { return other.entry == table->entry; }))
        refuse(fmt::format("the projected graph has the table {} twice", table->entry->getName()));
    }
  }
  return graph;
}

void check_weight(const NativeGraphEntry& graph, const std::string& property) {
  bool found = false;
  for (const auto& table : graph.relInfos) {
    if (!table.entry->containsProperty(property)) continue;
    found = true;
    const LogicalType& type = table.entry->getProperty(property).getType();
    if (LogicalTypeUtils::isNumerical(type)) continue;
    refuse(fmt::format("the weight {}.{} is a {}, not a number", table.entry->getName(), property, type.toString()));
  }
  if (!found) refuse(fmt::format("no relationship table of the projected graph has the property \"{}\"", property));
}

// The type of a property in each of the node tables that have it, of which there is at least one.
struct NodeProperty {
  std::string name;  // Table.property
  const LogicalType& type;
};

std::vector<NodeProperty> node_properties(const NativeGraphEntry& graph, const std::string& property) {
  std::vector<NodeProperty> found;
  for (const auto& table : graph.nodeInfos) {
    if (table.entry->containsProperty(property))
      found.push_back({table.entry->getName() + '.' + property, table.entry->getProperty(property).getType()});
  }
  if (found.empty()) refuse(fmt::format("no node table of the projected graph has the property \"{}\"", property));
  return found;
}

void check_features(const NativeGraphEntry& graph, const Request& request) {
  // Kuzu's names know no case.
  const auto folded = [](std::string name) {
    for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return name;
  };
  std::vector<std::string> seen;
  for (const std::string& feature : request.arguments.features) {
    if (folded(feature) == folded(request.seeds))
      refuse(fmt::format("{} holds the labels, so it cannot be one of the features", feature));
    if (contains(seen, folded(feature))) refuse(fmt::format("features has {} twice", feature));
    seen.push_back(folded(feature));
    for (const auto& [name, type] : node_properties(graph, feature)) {
      const LogicalType* element = element_type(type);
      if (LogicalTypeUtils::isNested(element != nullptr ? *element : type))
        refuse(
            fmt::format("{} is a {}; a feature is one value, or a list of numbers or of tags", name, type.toString()));
    }
  }
}

LogicalType seed_type(const NativeGraphEntry& graph, const std::string& property, bool may_be_list) {
  const std::vector<NodeProperty> found = node_properties(graph, property);
  for (const auto& [name, type] : found) {
    const LogicalType* element = element_type(type);
    if (LogicalTypeUtils::isNested(element != nullptr ? *element : type))
      refuse(fmt::format("{} is a {}; a label is one value", name, type.toString()));
    if (element != nullptr && !may_be_list) {
      refuse(fmt::format("{} is a {}; a label is one value (for several labels a node, use task := 'multilabel')", name,
                         type.toString()));
    }
    if (type != found[0].type) {
      refuse(fmt::format("{} is a {} but {} a {}; give it one type", name, type.toString(), found[0].name,
                         found[0].type.toString()));
    }
  }
  return found[0].type.getLogicalTypeID() == LogicalTypeID::SERIAL ? LogicalType::INT64() : found[0].type.copy();
}

}  // namespace

BoundRequest bind_request(ClientContext& context, const TableFuncBindInput& input, bool with_rows) {
  Request request = read_request(input, with_rows);
  NativeGraphEntry graph = bind_graph(context, request);
  if (request.weight) check_weight(graph, *request.weight);
  check_features(graph, request);

  std::string& task = request.arguments.named.try_emplace("task", "auto").first->second;
  const bool several = task == "multilabel";
  const LogicalType seeds = seed_type(graph, request.seeds, several || request.arguments.unbound.contains("task"));
  const LogicalType* element = element_type(seeds);
  const LogicalType& given = element != nullptr ? *element : seeds;
  const LogicalTypeID id = given.getLogicalTypeID();
  const bool floating = id == LogicalTypeID::FLOAT || id == LogicalTypeID::DOUBLE;
  if (task == "auto") task = floating || id == LogicalTypeID::DECIMAL ? "regress" : "classify";
  request.regress = task == "regress";
  if (request.arguments.unbound.empty()) request.arguments.open(request.store);

  LogicalType one = request.regress && !floating ? LogicalType::DOUBLE() : given.copy();
  const bool list = element != nullptr || (several && id != LogicalTypeID::STRING);
  LogicalType label = list ? LogicalType::LIST(one.copy()) : one.copy();
  return {std::move(request), std::move(graph), std::move(one), std::move(label)};
}

}  // namespace tvgraph::cypher

#include "plugin/kuzu/src/request.h"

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
  // classes there are, which is not known when the call is bound. No node has two rows, and every
  // relationship has a direction.
  std::erase_if(names, [](const std::string& name) {
    return contains({"append", "resume", "fresh", "top", "repeated_rows", "directed"}, name);
  });
  names.insert(names.end(), {"edge_columns", "features", "store", "time_column", "times", "weight"});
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

constexpr std::string_view kNodeTable = "node table";
constexpr std::string_view kRelationshipTable = "relationship table";

Properties find_weights(const std::vector<Table*>& relationships, const std::string& name) {
  Properties found = find_property(relationships, name, kRelationshipTable);
  for (const Property& weight : found) {
    if (!LogicalTypeUtils::isNumerical(weight.type()))
      refuse(fmt::format("the weight {} is a {}, not a number", weight.title(), weight.type().toString()));
  }
  return found;
}

Properties find_times(const std::vector<Table*>& tables, const std::vector<std::string>& names, std::string_view kind) {
  Properties found;
  for (const std::string& name : names) {
    for (const Property& time : find_property(tables, name, kind)) {
      if (!may_be_time(time.type()))
        refuse(
            fmt::format("{} is a {}; a time is a date, a timestamp or a number", time.title(), time.type().toString()));
      if (const Property* other = of_table(found, *time.table))
        refuse(fmt::format("times has both {} and {}; a table has one time", other->title(), time.title()));
      found.push_back(time);
    }
  }
  return found;
}

// What the list `option` names, to learn from.
Properties find_columns(const Request& request, const std::string& option, const std::vector<Table*>& tables,
                        std::string_view kind) {
  Properties found;
  for (const std::string& name : request.arguments.list(option)) {
    for (const Property& column : find_property(tables, name, kind)) {
      if (has(request.seeds, column))
        refuse(fmt::format("{} holds the labels, so it cannot be one of the features", name));
      if (has(request.times, column))
        refuse(fmt::format("{} is the time of its table, so it cannot be one of the {}", column.title(), option));
      if (has(found, column)) refuse(fmt::format("{} has {} twice", option, name));
      const LogicalType* element = element_type(column.type());
      if (LogicalTypeUtils::isNested(element != nullptr ? *element : column.type())) {
        refuse(fmt::format("{} is a {}; a feature is one value, or a list of numbers or of tags", column.title(),
                           column.type().toString()));
      }
      found.push_back(column);
    }
  }
  return found;
}

// The relationships' properties that hold one value and have no other use.
Properties usual_edge_columns(const std::vector<Table*>& relationships, const Request& request) {
  Properties found;
  for (const Table* table : relationships) {
    for (const auto& definition : table->getProperties()) {
      const Property column{table, definition.getName()};
      const LogicalTypeID type = column.type().getLogicalTypeID();
      if (type == LogicalTypeID::INTERNAL_ID || type == LogicalTypeID::SERIAL || type == LogicalTypeID::UUID ||
          type == LogicalTypeID::BLOB)
        continue;  // these tell rows apart, and say nothing else
      if (!LogicalTypeUtils::isNested(column.type()) && !has(request.weights, column) && !has(request.times, column))
        found.push_back(column);
    }
  }
  return found;
}

void find_properties(const NativeGraphEntry& graph, Request& request) {
  Arguments& arguments = request.arguments;
  const std::vector<Table*> nodes = graph.getNodeEntries();
  std::vector<Table*> relationships;
  relationships.reserve(graph.relInfos.size());
  for (const auto& table : graph.relInfos) relationships.push_back(table.entry);
  std::vector<Table*> all = nodes;
  all.insert(all.end(), relationships.begin(), relationships.end());

  request.seeds = find_property(nodes, arguments.positional.at(1), kNodeTable);
  request.as_tables = request.seeds[0].naming == Property::Naming::kWithTable || arguments.has("times");
  if (request.as_tables && request.seeds.size() > 1) {
    refuse(fmt::format("with times, the labels are of one table; name it, as in '{}'", request.seeds[0].title()));
  }
  for (const char* option : {"weight", "distances", "undirected"}) {
    if (request.as_tables && arguments.has(option)) {
      refuse(fmt::format(
          "with times or a table's own labels, relationships keep their direction and have no weight; leave out {}",
          option));
    }
  }
  if (const auto weight = arguments.take("weight")) request.weights = find_weights(relationships, *weight);
  if (const auto time = arguments.take("time_column")) {
    request.seed_times = find_times(nodes, {*time}, kNodeTable);
    for (const Property& seed : request.seeds) {
      if (of_table(request.seed_times, *seed.table) == nullptr)
        refuse(fmt::format("{} has labels, and lacks the time_column \"{}\"", seed.table->getName(), *time));
    }
  }
  request.times = find_times(all, arguments.list("times"), "table");
  request.features = find_columns(request, "features", nodes, kNodeTable);
  request.edge_columns = arguments.has("edge_columns")
                             ? find_columns(request, "edge_columns", relationships, kRelationshipTable)
                             : usual_edge_columns(relationships, request);
}

LogicalType seed_type(const Properties& found, bool may_be_list) {
  const LogicalType& first = found[0].type();
  for (const Property& seed : found) {
    const std::string name = seed.title();
    const LogicalType& type = seed.type();
    const LogicalType* element = element_type(type);
    if (LogicalTypeUtils::isNested(element != nullptr ? *element : type))
      refuse(fmt::format("{} is a {}; a label is one value", name, type.toString()));
    if (element != nullptr && !may_be_list) {
      refuse(fmt::format("{} is a {}; a label is one value (for several labels a node, use task := 'multilabel')", name,
                         type.toString()));
    }
    if (type != first) {
      refuse(fmt::format("{} is a {} but {} a {}; give it one type", name, type.toString(), found[0].title(),
                         first.toString()));
    }
  }
  return first.getLogicalTypeID() == LogicalTypeID::SERIAL ? LogicalType::INT64() : first.copy();
}

}  // namespace

BoundRequest bind_request(ClientContext& context, const TableFuncBindInput& input, bool with_rows) {
  Request request = read_request(input, with_rows);
  NativeGraphEntry graph = bind_graph(context, request);
  find_properties(graph, request);
  std::vector<Table*> labelled = graph.getNodeEntries();
  if (request.as_tables) std::erase_if(labelled, [&](const Table* table) { return table != request.seeds[0].table; });

  std::string& task = request.arguments.named.try_emplace("task", "auto").first->second;
  const bool several = task == "multilabel";
  const LogicalType seeds = seed_type(request.seeds, several || request.arguments.unbound.contains("task"));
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
  return {std::move(request), std::move(graph), std::move(labelled), std::move(one), std::move(label)};
}

}  // namespace tvgraph::cypher

// The two shapes in which a projection goes in. As one graph, it is what the command line makes of a table of edges
// with types and a table of features: it has weights, and labels for the nodes of every table. As linked tables it is a
// schema, where each table has its own columns and time.
#include "plugin/kuzu/src/ingest.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <numeric>
#include <sstream>
#include <tuple>

#include "plugin/kuzu/src/streams.h"
#include "plugin/kuzu/src/values.h"

namespace tvgraph::cypher {
namespace {

using Json = nlohmann::ordered_json;
using Role = StreamPlan::Role;
using Type = TableColumn::Type;

void set(tvgraph_store* store, const char* option, const std::string& value) {
  check(tvgraph_set_option(store, option, value.c_str()));
}

StreamPlan::Column column_of(const Property& property, std::string name) {
  TableColumn shape = column_for(std::move(name), property.type());
  // No free text of a relationship is learned from. As a category, no string can be misread as a date or a number.
  if (shape.type == Type::kText && property.table->getTableType() == kuzu::common::TableType::REL)
    shape.type = Type::kCategory;
  return {std::move(shape), Role::kProperty, {property}, property.naming == Property::Naming::kNone};
}

// Whether one column can hold both.
bool are_alike(const Property& one, const Property& other) {
  const auto kind = [](const Property& property) {
    const TableColumn shape = column_for("", property.type());
    const bool is_array = property.type().getLogicalTypeID() == kuzu::common::LogicalTypeID::ARRAY;
    return std::tuple(shape.type == Type::kWhole || shape.type == Type::kFlag ? Type::kNumber : shape.type,
                      shape.is_list, is_array ? kuzu::common::ArrayType::getNumElements(property.type()) : 0);
  };
  const auto [type, is_list, length] = kind(one);
  const auto [other_type, other_is_list, other_length] = kind(other);
  return type == other_type && is_list == other_is_list && (length == other_length || length * other_length == 0);
}

// Properties of one name share a column, unless their types differ in kind or the call named them with their tables.
std::vector<StreamPlan::Column> shared_columns(const Properties& properties) {
  std::vector<StreamPlan::Column> columns;
  for (const Property& property : properties) {
    const bool is_apart = property.naming == Property::Naming::kWithTable ||
                          std::any_of(properties.begin(), properties.end(), [&](const auto& other) {
                            return folded(other.name) == folded(property.name) && !are_alike(property, other);
                          });
    StreamPlan::Column column = column_of(property, is_apart ? property.title() : property.name);
    const auto same = std::find_if(columns.begin(), columns.end(), [&](const StreamPlan::Column& other) {
      return folded(other.shape.name) == folded(column.shape.name);
    });
    if (same == columns.end()) {
      columns.push_back(std::move(column));
      continue;
    }
    same->from.push_back(property);
    if (same->shape.type != column.shape.type) same->shape.type = Type::kNumber;
  }
  return columns;
}

// Only `auto` learns from relations, and they take time to store.
bool needs_relations(const Request& request) {
  const Arguments& arguments = request.arguments;
  return request.store || !arguments.named.contains("method") || arguments.named.at("method") == "auto" ||
         arguments.has("edge_columns") || arguments.has("column_type");
}

std::string add_edges(const Projection& projection, const Request& request, Type ids, Streams& streams,
                      tvgraph_store* store) {
  const bool relations = needs_relations(request);
  StreamPlan edges{.name = "relationships", .columns = shared_columns(relations ? request.edge_columns : Properties())};
  for (const Relation& relation : projection.relations()) edges.relations.push_back(&relation);
  const std::size_t properties = edges.columns.size();
  // The ends keep their usual names, under which the command line will look for them in a file that is appended.
  for (StreamPlan::Column& column : edges.columns) {
    if (contains({"source", "target"}, folded(column.shape.name))) column.shape.name = column.from[0].title();
  }
  set(store, "source", edges.add_own("source", Role::kNode, ids));
  set(store, "target", edges.add_own("target", Role::kTarget, ids));
  // Beside properties the weight is always named, so that none of them is taken for it.
  if (!request.weights.empty() || properties > 0)
    set(store, "weight", edges.add_own("weight", Role::kWeight, Type::kNumber, request.weights));
  if (!relations) return streams.add(std::move(edges));

  const auto& named = request.arguments.named;
  const bool directed = !named.contains("undirected") || named.at("undirected") == "false";
  if (directed) set(store, "directed", "true");
  if (directed || properties > 0 || edges.relations.size() > 1)
    set(store, "edge_type", edges.add_own("type", Role::kRelation, Type::kText));
  // By position, since a name may hold a comma.
  std::vector<std::size_t> positions(properties);
  std::iota(positions.begin(), positions.end(), edges.columns.size() - properties + 1);
  if (properties > 0) set(store, "edge_columns", fmt::format("{}", fmt::join(positions, ",")));
  return streams.add(std::move(edges));
}

void ingest_graph(const Projection& projection, const Request& request, Streams& streams, tvgraph_store* store) {
  const Type ids = projection.has_whole_ids() ? Type::kWhole : Type::kText;
  StreamPlan nodes{.name = "nodes", .tables = {projection.tables().begin(), projection.tables().end()}};
  if (!request.features.empty()) {
    StreamPlan features{
        .name = "features", .tables = nodes.tables, .columns = shared_columns(request.features), .only_filled = true};
    set(store, "feature_id", features.add_own("node", Role::kNode, ids));
    set(store, "features", streams.add(std::move(features)));
  }
  nodes.add_own("node", Role::kNode, ids);
  set(store, "nodes", streams.add(std::move(nodes)));
  if (projection.relations().empty() && !request.features.empty()) return streams.ingest(store, {});
  streams.ingest(store, {add_edges(projection, request, ids, streams, store)});
}

// Adds the columns and the time of `table` to its plan, and returns what the schema says of them.
Json describe(const Table& table, const Properties& columns, const Request& request, StreamPlan& plan) {
  Json entry = Json::object();
  for (const Property& property : columns) {
    if (property.table != &table) continue;
    plan.columns.push_back(column_of(property, property.name));
    if (!request.arguments.named.contains("missing")) continue;
    std::istringstream values(request.arguments.named.at("missing"));
    for (std::string value; std::getline(values, value);) {
      if (!value.empty()) entry["missing"][property.name].push_back(value);
    }
  }
  if (const Property* time = of_table(request.times, table)) {
    plan.columns.push_back(column_of(*time, time->name));
    entry["time"] = time->name;
  }
  return entry;
}

void ingest_tables(const Projection& projection, const Request& request, Streams& streams, tvgraph_store* store) {
  Json tables = Json::object();
  for (const Table* table : projection.tables()) {
    StreamPlan plan{.name = table->getName(), .tables = {table}, .bare_keys = true};
    Json& entry = tables[plan.name] = describe(*table, request.features, request, plan);
    entry["key"] = plan.add_own("key", Role::kNode, Type::kText);
    entry["file"] = streams.add(std::move(plan));
  }
  for (const Relation& relation : projection.relations()) {
    StreamPlan plan{.name = relation.name, .relations = {&relation}, .bare_keys = true};
    Json& entry = tables[plan.name] = describe(*relation.info.relGroupEntry, request.edge_columns, request, plan);
    entry["links"][plan.add_own("source", Role::kNode, Type::kText)] = relation.from->getName();
    entry["links"][plan.add_own("target", Role::kTarget, Type::kText)] = relation.to->getName();
    entry["file"] = streams.add(std::move(plan));
  }
  // The columns have it now. As an option it would also cut the links to a node whose key is such a value.
  check(tvgraph_set_option(store, "missing", nullptr));
  set(store, "schema", Json{{"tables", tables}}.dump());
  streams.ingest(store, {});
}

}  // namespace

void ingest(const Projection& projection, const Request& request, tvgraph_store* store, Warnings& warnings) {
  Streams streams(projection, warnings);
  (request.as_tables ? ingest_tables : ingest_graph)(projection, request, streams, store);
}

}  // namespace tvgraph::cypher

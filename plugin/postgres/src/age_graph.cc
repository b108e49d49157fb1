#include "plugin/postgres/src/age_graph.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <map>
#include <set>

#include "plugin/host/options.h"
#include "plugin/postgres/src/error.h"
#include "plugin/postgres/src/json_cell.h"

namespace tvgraph::postgres {
namespace {

using nlohmann::json;

constexpr std::size_t kMostTypes = 2000;  // the library's limit
constexpr std::size_t kMostProperties = 200;

// `holder` is the alias of a vertex or an edge.
std::string property_of(const std::string& holder, const std::string& key) {
  return "ag_catalog.agtype_access_operator(" + holder + ".properties, " + quoted_text(json_string(key)) +
         "::ag_catalog.agtype)";
}

class AgeGraph {
 public:
  // Every vertex and edge is in two parent tables. As in MATCH, an edge counts only when the caller sees both its ends.
  AgeGraph(Queries& queries, const std::string& name)
      : queries_(queries),
        vertices_(quoted_name(name) + "._ag_label_vertex"),
        all_edges_(quoted_name(name) + "._ag_label_edge"),
        edges_(all_edges_ + " e JOIN " + vertices_ + " s ON s.id OPERATOR(ag_catalog.=) e.start_id JOIN " + vertices_ +
               " t ON t.id OPERATOR(ag_catalog.=) e.end_id") {
    if (!has_rows("pg_extension WHERE extname = 'age'")) {
      throw Error(sqlstate::kNotInPrerequisiteState, "Apache AGE is not in this database",
                  "Run CREATE EXTENSION age, or give tvgraph_learn() queries on plain tables.");
    }
    if (!has_rows("to_regclass(" + quoted_text(vertices_) + ") AS found WHERE found IS NOT NULL"))
      throw Error(sqlstate::kUndefinedObject, "there is no graph " + in_quotes(name),
                  "ag_catalog.ag_graph lists the graphs.");
  }

  AgeInputs open(const AgeRequest& request, const CallOptions& options) && {
    if (host::contains(request.features, request.property)) {
      refuse(in_quotes(request.property) + " holds the labels, so it cannot be one of the features",
             "Leave it out of them.");
    }
    std::string seeds = "SELECT v.id, " + of_vertices(request.property);
    std::vector<NamedColumn> time;
    if (const std::optional<std::string> key = options.text("time_column")) {
      seeds += ", " + of_vertices(*key);
      time.push_back({"time_column", *key, Use::kFeature, 2});
    }
    std::string features;
    std::vector<std::string> has_some;
    for (const std::string& key : request.features) {
      features += ", " + of_vertices(key);
      has_some.push_back(property_of("v", key) + " IS NOT NULL");
    }
    open_edges(request.weight, options);
    const std::string from = " FROM " + vertices_ + " v";
    if (!features.empty()) {
      opened_.graph.features =
          queries_.open_own(kFeatures, "SELECT v.id" + features + from + " WHERE " + joined(has_some, " OR "), "null");
    }
    opened_.graph.nodes = queries_.open_own(kNodes, "SELECT v.id" + from, "null");
    opened_.seeds = queries_.open_own(kSeeds, seeds + from, "null", time);
    return std::move(opened_);
  }

 private:
  bool has_rows(const std::string& from) const {
    return queries_.ask_catalog("SELECT 1 FROM " + from + " LIMIT 1") == "1";
  }

  // A graph has no schema, so a misspelt property would be NULL everywhere.
  std::string checked(const char* holder, const std::string& table, const char* alias, const std::string& key) const {
    if (!has_rows(table + ' ' + alias + " WHERE " + property_of(alias, key) + " IS NOT NULL")) {
      throw Error(sqlstate::kUndefinedColumn,
                  std::string("no ") + holder + " of the graph has the property " + in_quotes(key),
                  "Check its spelling and its case.");
    }
    return property_of(alias, key) + (key.empty() ? "" : " AS " + quoted_name(key));
  }
  std::string of_vertices(const std::string& key) const { return checked("vertex", vertices_, "v", key); }
  std::string of_edges(const std::string& key) const { return checked("edge", all_edges_, "e", key); }

  void open_edges(const std::optional<std::string>& weight, const CallOptions& options) {
    std::vector<std::string> selected = {"e.start_id", "e.end_id"};
    if (weight) selected.push_back(of_edges(*weight));
    std::vector<NamedColumn> named;
    const auto add = [&](const char* option, const std::string& name, const std::string& value) {
      named.push_back({option, name, Use::kFeature, static_cast<int>(selected.size())});
      selected.push_back(value);
    };
    const bool has_edges = has_rows(all_edges_);
    // The named methods see only the undirected graph.
    const bool by_default = has_edges && options.text("method").value_or("auto") == "auto" && !options.has("epsilon");
    opened_.directed = by_default && !options.has("directed") && !options.has("undirected");

    EdgeColumns& columns = opened_.graph.edge_columns;
    const json type = options.given().value("edge_type", json(true));
    const json types = type == true && by_default ? names_of_types(!options.is_on("undirected")) : json();
    if (!types.is_null()) {
      add("edge_type", columns.type = "label",
          "pg_catalog.jsonb_object_field_text($1, pg_catalog.concat_ws(' ', e.tableoid, s.tableoid, t.tableoid))");
    } else if (!type.is_boolean()) {
      columns.type = options.text("edge_type").value();
      add("edge_type", columns.type, of_edges(columns.type));
    }
    columns.time = options.text("edge_time").value_or("");
    if (options.has("edge_time")) add("edge_time", columns.time, of_edges(columns.time));
    columns.others = options.list("edge_columns");
    for (const std::string& key : columns.others) add("edge_columns", key, of_edges(key));
    if (by_default && !options.has("edge_columns")) {
      columns.others = plain_properties({weight.value_or(""), columns.time, type.is_boolean() ? "" : columns.type});
      for (const std::string& key : columns.others) add("edge_columns", key, property_of("e", key));
    }
    if (has_edges)
      opened_.graph.edges =
          queries_.open_own(kEdges, "SELECT " + joined(selected) + " FROM " + edges_, types.dump(), named);
  }

  // By the tables of an edge and of its two ends. Where the edge's label tells those of its ends, it is the name.
  json names_of_types(bool directed) {
    const json found = json::parse(queries_.ask_catalog(
        "SELECT json_agg(ARRAY[concat_ws(' ', e.oid, s.oid, t.oid), e.relname::text, s.relname::text, t.relname::text])"
        " FROM (SELECT DISTINCT e.tableoid, s.tableoid, t.tableoid FROM " +
        edges_ + ") AS type (edge, source, target)" +
        " JOIN pg_class e ON e.oid = edge JOIN pg_class s ON s.oid = source JOIN pg_class t ON t.oid = target"));
    const auto ends_of = [&](const json& type) {
      const auto end = [](const std::string& table) { return table == "_ag_label_vertex" ? "()" : table; };
      if (directed) return " from " + end(type[2]) + " to " + end(type[3]);
      return " between " + end(std::min(type[2], type[3])) + " and " + end(std::max(type[2], type[3]));
    };
    std::map<std::string, std::set<std::string>> pairs_of_label;
    for (const json& type : found) pairs_of_label[type[1]].insert(ends_of(type));
    if (pairs_of_label.size() > kMostTypes) {
      opened_.notices.push_back({true, "the edges have more than the limit of 2,000 labels, so those are not used",
                                 R"("edge_type" can name a property to use in their place.)"});
      return {};
    }
    json names;
    for (const json& type : found) {
      const std::string label = type[1];
      const bool apart = pairs_of_label[label].size() > 1 && found.size() <= kMostTypes;
      names[type[0].get<std::string>()] = apart ? label + ends_of(type) : label;
    }
    return names;
  }

  // Those that are always a boolean, a number or a short string, the commonest first. Any other might be refused.
  std::vector<std::string> plain_properties(const std::vector<std::string>& taken) {
    const json found = json::parse(queries_.ask_catalog(R"sql(
      SELECT json_agg(json_build_array(name::json, is_plain) ORDER BY edges DESC, name COLLATE "C")
      FROM (SELECT name, count(*) AS edges, min(kind) = max(kind) AND min(kind) > 0 AS is_plain
            FROM (SELECT ag_catalog.agtype_out(key)::text AS name,
                         CASE WHEN value IN ('true', 'false') THEN 1
                              WHEN value ~ '^(-?[0-9.]{1,30}(e-[0-9]+)?|NaN)(::numeric)?$' THEN 2
                              WHEN value LIKE '"%' AND octet_length(value) <= 1000 THEN 3 ELSE 0 END AS kind
                  FROM )sql" + edges_ + R"sql(, ag_catalog.age_unnest(ag_catalog.age_keys(e.properties)) AS key,
                       textin(ag_catalog.agtype_out(ag_catalog.agtype_access_operator(e.properties, key))) AS value
                  WHERE value <> 'null') AS cells
            GROUP BY name) AS properties)sql"));
    std::vector<std::string> keys;
    std::vector<std::string> others;
    for (const json& property : found) {
      const std::string key = property[0];
      if (host::contains(taken, key)) continue;
      property[1] == true && keys.size() < kMostProperties ? keys.push_back(key) : others.push_back(in_quotes(key));
    }
    constexpr std::size_t kMostShown = 10;
    if (others.size() > kMostShown) {
      others[kMostShown] = "and " + std::to_string(others.size() - kMostShown) + " more";
      others.resize(kMostShown + 1);
    }
    if (!others.empty()) {
      opened_.notices.push_back({false, "left out these properties of edges: " + joined(others),
                                 R"("edge_columns" names those to learn from.)"});
    }
    return keys;
  }

  Queries& queries_;
  std::string vertices_;
  std::string all_edges_;
  std::string edges_;  // e, from s to t
  AgeInputs opened_;
};

}  // namespace

AgeInputs open_age_graph(Queries& queries, const AgeRequest& request, const CallOptions& options) {
  return AgeGraph(queries, request.graph).open(request, options);
}

}  // namespace tvgraph::postgres

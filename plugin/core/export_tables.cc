#include "plugin/core/export_tables.h"

#include <nlohmann/json.hpp>
#include <unistd.h>

#include <filesystem>

#include "algorithms/relations/relation_view.h"
#include "plugin/core/output_file.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/writers/feature_cells.h"
#include "storage/store/dictionary.h"
#include "storage/store/feature_table.h"

namespace tvgraph::core {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

// Adds a column of that name, or of one like it that is free.
std::string add_column(std::string name, const FeatureCells& cells, std::vector<std::string>& columns) {
  while (std::ranges::count(columns, name) + std::ranges::count(cells.names(), name) > 0) name += '_';
  return columns.emplace_back(std::move(name));
}

class TableExporter {
 public:
  TableExporter(const Store& store, fs::path folder, const Context& context)
      : context_(context),
        folder_(std::move(folder)),
        nodes_(store.graph().nodes),
        view_(&store.database(), store.graph(), store.catalog().relations, store.catalog().features),
        relations_(view_.relations()),
        dictionary_(store.database(), store.graph()) {}

  void write_schema() {
    Json tables = Json::object();
    for (std::size_t r = 0; r < relations_.all.size(); ++r) {
      const RelationInfo& relation = relations_.all[r];
      const FeatureCells cells = cells_of(r);
      Json& entry = tables[relation.name] = {{"file", file_name_of(r)}};
      std::vector<std::string> columns;
      for (const End& end : relation.ends) {
        const std::string name = add_column(end.name.empty() ? "key" : end.name, cells, columns);
        end.name.empty() ? entry["key"] = name : entry["links"][name] = end.table;
      }
      if (relation.timed) entry["time"] = add_column("time", cells, columns);
      for (std::size_t j = 0; j < cells.names().size(); ++j) entry["types"][cells.names()[j]] = cells.type_of(j);
      write_table(file_name_of(r), columns, cells, {r}, {});
    }
    OutputFile file(folder_ / "schema.json");
    file.write(Json{{"tables", tables}}.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
    file.finish();
  }

  void write_edges() {
    const std::size_t features = view_.features_relation().value();
    std::vector<std::size_t> types(features);
    std::iota(types.begin(), types.end(), 0);
    const auto with_columns = std::ranges::find_if(relations_.all, &RelationInfo::has_columns) - relations_.all.begin();
    const FeatureCells cells = cells_of(std::cmp_less(with_columns, features) ? with_columns : 0);
    const Extras extras{.type = true, .weight = std::ranges::any_of(relations_.all, &RelationInfo::weighted)};
    std::vector<std::string> columns;
    for (const char* name : {"source", "target", "type"}) add_column(name, cells, columns);
    if (extras.weight) add_column("weight", cells, columns);
    if (relations_.all[0].timed) add_column("time", cells, columns);
    write_table("edges.csv", columns, cells, types, extras);
    if (!relations_.all[features].has_columns()) return;
    const FeatureCells of_nodes = cells_of(features);
    add_column("node", of_nodes, columns = {});
    write_table("nodes.csv", columns, of_nodes, {features}, {});
  }

 private:
  struct Extras {
    bool type = false;
    bool weight = false;
  };

  // A table's name may be any text.
  std::string file_name_of(std::size_t relation) const {
    const std::string& name = relations_.all[relation].name;
    const bool plain = name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
    return plain ? name + ".csv" : fmt::format("table-{}.csv", relation + 1);
  }

  FeatureCells cells_of(std::size_t relation) const {
    FeatureCells cells(view_.columns_of(relation));
    for (const std::string& name : cells.left_out()) {
      context_.warn(fmt::format("the column {}{} is left out, since the store has its words or tags only as hashes",
                                quote(name),
                                relations_.has_schema() ? " of " + quote(relations_.all[relation].name) : ""));
    }
    return cells;
  }

  void write_table(const std::string& name, std::vector<std::string> columns, const FeatureCells& cells,
                   const std::vector<std::size_t>& relations, Extras extras) {
    columns.insert(columns.end(), cells.names().begin(), cells.names().end());
    OutputFile file(folder_ / name);
    RowWriter rows(RowFormat::kCsv, std::move(columns));
    rows.header();
    std::vector<FeatureEntry> entries;
    for (const std::size_t r : relations) {
      const RelationInfo& relation = relations_.all[r];
      for_each_row(r, [&](Node node, const Event& event) {
        for (std::size_t end = 0; end < relation.ends.size(); ++end) {
          const Node at = end == event.own_end ? node : event.node_at(end);
          const std::string& table = relation.ends[end].table;
          at == kNoNode ? rows.none() : rows.text(dictionary_.id(at).substr(table.empty() ? 0 : table.size() + 1));
        }
        if (extras.type) rows.text(relation.name);
        if (extras.weight) rows.number(event.weight);
        if (relation.timed) rows.text(spelled({event.time, relations_.times}));
        event.columns.empty() ? entries.clear() : decode_feature_row(event.columns, entries);
        cells.write(entries, rows);
        rows.end_row();
        if (!rows.full()) return;
        context_.throw_if_cancelled();
        file.write(rows.buffer());
        rows.clear();
      });
    }
    file.write(rows.buffer());
    file.finish();
  }

  // A row is in the list of each of its ends, and is taken from the first.
  void for_each_row(std::size_t r, const std::function<void(Node, const Event&)>& visit) const {
    const RelationInfo& relation = relations_.all[r];
    for (std::size_t end = 0; end < relation.ends.size(); ++end) {
      const std::unique_ptr<EventCursor> events = view_.open({r, end});
      for (Node node = 0; node < nodes_; ++node) {
        events->seek(node);
        for (Event event; events->next(event);) {
          bool first = !relation.symmetric || node < event.node_at(1);
          for (std::size_t before = 0; before < end; ++before) first &= event.node_at(before) == kNoNode;
          if (first) visit(node, event);
        }
      }
      context_.throw_if_cancelled();
      if (relation.symmetric || relation.ends[end].rows == relation.rows) return;
    }
  }

  const Context& context_;
  fs::path folder_;
  std::uint64_t nodes_;
  RelationView view_;
  const Relations& relations_;
  Dictionary dictionary_;
};

}  // namespace

void export_tables(const Store& store, const std::string& folder, const Context& context) {
  if (folder == "-" || folder.empty() || folder.find('\0') != std::string::npos)
    throw UsageError("tables are written as several files, so they need the name of a new folder");
  std::error_code error;
  if (fs::exists(folder, error) && !(fs::is_directory(folder, error) && fs::is_empty(folder, error)))
    throw UsageError(Place(folder), "is there already, and tables are written only into a new or empty folder");
  const auto require_done = [&] {
    if (error) throw StoreError(Place(folder), "cannot write: " + error.message());
  };
  const fs::path partial = fmt::format("{}.partial-{}", folder.substr(0, folder.find_last_not_of('/') + 1), ::gettid());
  fs::create_directory(partial, error);
  require_done();
  try {
    TableExporter exporter(store, partial, context);
    store.catalog().relations&& store.catalog().relations->has_schema() ? exporter.write_schema()
                                                                        : exporter.write_edges();
    fs::rename(partial, folder, error);
    require_done();
  } catch (...) {
    fs::remove_all(partial, error);
    throw;
  }
}

}  // namespace tvgraph::core

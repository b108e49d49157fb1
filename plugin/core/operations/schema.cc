#include "storage/formats/schema.h"

#include <set>

#include "plugin/core/sources.h"
#include "plugin/core/store_handle.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/ingest/feature_log.h"

namespace tvgraph {

std::string GraphStore::schema(const SchemaOptions& options) const {
  if (options.paths.empty() && !options.rows) throw UsageError("no table was given");
  require_stdin_once(options.paths);
  const Context context = impl_->context();
  std::vector<TableSchema> tables;
  std::set<std::string> found;
  const auto describe = [&](const std::function<TableSchema(FeatureLog&)>& read) {
    FeatureLog log({}, context);
    log.options = options.columns;
    log.kept_columns = options.keep_columns;
    log.only_described = true;
    for (const ColumnReading& column : tables.emplace_back(read(log)).columns) found.insert(column.name);
  };
  for (const std::string& path : options.paths)
    describe([&](FeatureLog& log) { return describe_table(path, options.paths, options.reading, log, context); });
  if (options.rows) {
    describe([&](FeatureLog& log) {
      const std::unique_ptr<EdgeSource> source = core::source_of(options.rows);
      source->read_features(context, log);
      source->read(context, [](const EdgeBatch& /*edges*/) {});
      return TableSchema{.name = log.name, .columns = log.schema.readings};
    });
  }
  const auto require = [&](const std::string& name, std::string_view by) {
    if (!found.contains(name))
      throw InputError(phrase("no table has the column {}, which {} names", quote(name), option(by)));
  };
  for (const auto& [name, type] : options.columns.types) require(name, "column_type");
  for (const std::string& name : options.keep_columns) require(name, "keep_columns");
  return schema_as_json(tables);
}

}  // namespace tvgraph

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
  formats::SchemaFile schema{
      .tables = propose_schema({options.paths, options.reading, options.columns, options.keep_columns}, context)};
  if (options.rows) {
    FeatureLog log({}, context);
    log.options = options.columns;
    log.kept_columns = options.keep_columns;
    log.only_described = true;
    const std::unique_ptr<EdgeSource> source = core::source_of(options.rows);
    source->read_features(context, log);
    source->read(context, [](const EdgeBatch& /*edges*/) {});
    describe_columns(log.schema.readings, schema.tables.emplace_back(formats::TableDescription{log.name}));
  }
  std::set<std::string> found;
  for (const formats::TableDescription& table : schema.tables) {
    for (const auto& [name, type] : table.types) found.insert(name);
  }
  const auto require = [&](const std::string& name, std::string_view by) {
    if (!found.contains(name))
      throw InputError(phrase("no table has the column {}, which {} names", quote(name), option(by)));
  };
  for (const auto& [name, type] : options.columns.types) require(name, "column_type");
  for (const std::string& name : options.keep_columns) require(name, "keep_columns");
  return schema.json();
}

}  // namespace tvgraph

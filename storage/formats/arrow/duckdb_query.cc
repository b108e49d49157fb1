#include "storage/formats/arrow/duckdb_query.h"

#include <fmt/format.h>

#include <filesystem>

#include "storage/base/phrase.h"
#include "storage/formats/bytes/stream.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr std::size_t kLeastMemory = 96 * kMiB;  // a row group or two

std::string first_line(std::string_view text) { return printable(take_line(text)); }

}  // namespace

std::string path_literal(const std::string& path, bool as_pattern) {
  std::string text = "'";
  for (const char c : std::filesystem::absolute(path).string()) {
    if (as_pattern && contains("*?[", {&c, 1})) {
      text.append({'[', c, ']'});
    } else {
      text.append(c == '\'' ? 2 : 1, c);
    }
  }
  return text + '\'';
}

std::vector<Phrase> remedies_for(const std::string& failure, Phrase otherwise) {
  return {contains(failure, "Out of Memory") ? phrase("raise {}", option("memory")) : std::move(otherwise)};
}

Connection::Connection(std::string file_name, const Context& context)
    : name(std::move(file_name)),
      api(DuckDb::load(name)),
      memory(std::max(kLeastMemory, context.workspace() / 2)),
      database_(api.close),
      connection_(api.disconnect) {
  if (api.open(nullptr, &database_.value) != 0 || api.connect(database_.value, &connection_.value) != 0)
    throw std::bad_alloc();
  const std::string failure = run(
      fmt::format("SET autoinstall_known_extensions = false; SET autoload_known_extensions = false; SET threads = 1; "
                  "SET temp_directory = ''; SET enable_external_file_cache = false; SET memory_limit = '{}MiB'",
                  memory / kMiB));
  if (!failure.empty()) throw InputError(Place(name), "DuckDB's library cannot be used: " + failure);
}

std::string Connection::run(const std::string& sql) const {
  Held result(api.destroy_result);
  return api.query(handle(), sql.c_str(), &result.value) == 0 ? "" : first_line(api.result_error(&result.value));
}

Query::Query(const Connection& connection, const std::string& sql) : connection_(connection) {
  if (api_.prepare(connection.handle(), sql.c_str(), &statement_.value) != 0)
    check(api_.prepare_error(statement_.value));
  if (api_.execute_prepared_streaming(statement_.value, &result_.value) != 0) check(api_.result_error(&result_.value));
  options_.value = api_.result_get_arrow_options(&result_.value);
  describe();
}

void Query::describe() {
  std::vector<DuckDb::Handle> types(api_.column_count(&result_.value));
  std::vector<const char*> names(types.size());
  for (std::size_t i = 0; i < types.size(); ++i) {
    types[i] = api_.column_logical_type(&result_.value, i);
    names[i] = api_.column_name(&result_.value, i);
  }
  const Held error(api_.destroy_error_data,
                   api_.to_arrow_schema(options_.value, types.data(), names.data(), types.size(), &*schema));
  for (DuckDb::Handle& type : types) api_.destroy_logical_type(&type);
  if (error.value != nullptr) check(api_.error_data_message(error.value));
}

bool Query::next() {
  batch.reset();
  const Held chunk(api_.destroy_data_chunk, api_.fetch_chunk(result_.value));
  if (chunk.value == nullptr) {
    check(api_.result_error(&result_.value));
    return false;
  }
  const Held error(api_.destroy_error_data, api_.data_chunk_to_arrow(options_.value, chunk.value, &*batch));
  if (error.value != nullptr) check(api_.error_data_message(error.value));
  return true;
}

void Query::check(const char* failure) const {
  if (failure == nullptr) return;
  throw InputError(Place(connection_.name), "cannot be read as Parquet: " + first_line(failure),
                   remedies_for(failure, "check that the file is whole"));
}

}  // namespace tvgraph::formats

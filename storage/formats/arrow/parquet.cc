#include "storage/formats/arrow/parquet.h"

#include <fmt/format.h>

#include <filesystem>

#include "storage/base/phrase.h"
#include "storage/formats/arrow/duckdb.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using Handle = DuckDb::Handle;

// A handle, with the function that ends it.
template <class Value>
struct Held {
  explicit Held(void (*destroy)(Value*), Value first = {}) : value(first), destroy_(destroy) {}
  Held(const Held&) = delete;
  Held& operator=(const Held&) = delete;
  ~Held() { destroy_(&value); }

  Value value;

 private:
  void (*destroy_)(Value*);
};

// An absolute path, so that DuckDB takes it for no URL. It reads patterns, whose marks a class of one makes plain.
std::string literal(const std::string& path, bool as_pattern) {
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

std::string first_line(std::string_view text) { return printable(take_line(text)); }

// An empty database in memory, which starts no thread of its own, spills nothing and fetches nothing.
class Connection {
 public:
  Connection(const std::string& name, const Context& context)
      : api(DuckDb::load(name)), database_(api.close), connection_(api.disconnect) {
    if (api.open(nullptr, &database_.value) != 0 || api.connect(database_.value, &connection_.value) != 0)
      throw std::bad_alloc();
    constexpr std::size_t kLeastMemory = 96 * kMiB;  // a row group or two
    const std::string failure = run(
        fmt::format("SET autoinstall_known_extensions = false; SET autoload_known_extensions = false; SET threads = 1; "
                    "SET temp_directory = ''; SET enable_external_file_cache = false; SET memory_limit = '{}MiB'",
                    std::max(kLeastMemory, context.workspace() / 2) / kMiB));
    if (!failure.empty()) throw InputError(Place(name), "DuckDB's library cannot be used: " + failure);
  }

  // Returns the error, if any.
  std::string run(const std::string& sql) const {
    Held result(api.destroy_result);
    return api.query(handle(), sql.c_str(), &result.value) == 0 ? "" : first_line(api.result_error(&result.value));
  }
  Handle handle() const { return connection_.value; }

  const DuckDb& api;

 private:
  Held<Handle> database_;
  Held<Handle> connection_;
};

std::vector<Phrase> remedies_for(const std::string& failure, Phrase otherwise) {
  return {contains(failure, "Out of Memory") ? phrase("raise {}", option("memory")) : std::move(otherwise)};
}

class ParquetBatches final : public ArrowBatches {
 public:
  ParquetBatches(std::string name, const std::string& sql, const Context& context)
      : name_(std::move(name)), connection_(name_, context) {
    if (api_.prepare(connection_.handle(), sql.c_str(), &statement_.value) != 0)
      check(api_.prepare_error(statement_.value));
    if (api_.execute_prepared_streaming(statement_.value, &result_.value) != 0)
      check(api_.result_error(&result_.value));
    options_.value = api_.result_get_arrow_options(&result_.value);
  }

  void describe(ArrowSchema& schema) override {
    std::vector<Handle> types(api_.column_count(&result_.value));
    std::vector<const char*> names(types.size());
    for (std::size_t i = 0; i < types.size(); ++i) {
      types[i] = api_.column_logical_type(&result_.value, i);
      names[i] = api_.column_name(&result_.value, i);
    }
    const Held error(api_.destroy_error_data,
                     api_.to_arrow_schema(options_.value, types.data(), names.data(), types.size(), &schema));
    for (Handle& type : types) api_.destroy_logical_type(&type);
    if (error.value != nullptr) check(api_.error_data_message(error.value));
  }

  void next(ArrowArray& batch) override {
    const Held chunk(api_.destroy_data_chunk, api_.fetch_chunk(result_.value));
    if (chunk.value == nullptr) return check(api_.result_error(&result_.value));
    const Held error(api_.destroy_error_data, api_.data_chunk_to_arrow(options_.value, chunk.value, &batch));
    if (error.value != nullptr) check(api_.error_data_message(error.value));
  }

 private:
  void check(const char* failure) const {
    if (failure == nullptr) return;
    throw InputError(Place(name_), "cannot be read as Parquet: " + first_line(failure),
                     remedies_for(failure, "check that the file is whole"));
  }

  std::string name_;
  Connection connection_;
  const DuckDb& api_ = connection_.api;
  Held<Handle> statement_{api_.destroy_prepare};
  Held<DuckDb::Result> result_{api_.destroy_result};
  Held<Handle> options_{api_.destroy_arrow_options};
};

}  // namespace

std::unique_ptr<ArrowBatches> read_parquet(const std::string& name, const std::vector<std::string>& files,
                                           bool partitioned, const Context& context) {
  std::string list;
  for (const std::string& file : files) list += (list.empty() ? "" : ", ") + literal(file, /*as_pattern=*/true);
  return std::make_unique<ParquetBatches>(
      name, fmt::format("SELECT * FROM read_parquet([{}], hive_partitioning = {})", list, partitioned), context);
}

void require_parquet(const std::string& name) { DuckDb::load(name); }

void write_parquet(const std::string& name, const std::string& path, ArrowArrayStream& rows, const Context& context) {
  const Connection connection(name, context);
  const std::string failure =
      connection.api.arrow_scan(connection.handle(), "given", &rows) != 0
          ? "DuckDB does not take the rows"
          : connection.run(fmt::format("COPY given TO {} (FORMAT parquet, USE_TMP_FILE false, ROW_GROUP_SIZE 32768)",
                                       literal(path, /*as_pattern=*/false)));
  if (!failure.empty())
    throw StoreError(Place(name), "cannot write: " + failure, remedies_for(failure, "check the disk"));
}

}  // namespace tvgraph::formats

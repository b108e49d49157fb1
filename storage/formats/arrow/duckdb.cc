#include "storage/formats/arrow/duckdb.h"

#include <dlfcn.h>
#include <link.h>

#include <cstdlib>
#include <filesystem>
#include <mutex>
#include <optional>
#include <vector>

#include "tvgraph/error.h"

namespace tvgraph::formats {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLibrary = "libduckdb.so";

// Of the program or the shared library that this code is part of.
fs::path own_directory() {
  Dl_info info{};
  link_map* object = nullptr;
  const bool in_library =
      ::dladdr1(kLibrary, &info, reinterpret_cast<void**>(&object), RTLD_DL_LINKMAP) != 0 && *object->l_name != '\0';
  std::error_code ignored;
  return fs::canonical(in_library ? object->l_name : "/proc/self/exe", ignored).parent_path();
}

std::vector<fs::path> candidates() {
  const char* named = std::getenv("TVGRAPH_DUCKDB");
  if (named != nullptr && *named != '\0') return {named};
  const fs::path here = own_directory();
  std::vector<fs::path> paths = {here / kLibrary, here / "tvgraph" / kLibrary,
                                 here / TVGRAPH_MODULES_FROM_PROGRAM / kLibrary};
  const char* conda = std::getenv("CONDA_PREFIX");
  if (conda != nullptr && *conda == '/') paths.push_back(fs::path(conda) / "lib" / kLibrary);
  paths.emplace_back(kLibrary);
  return paths;
}

std::optional<DuckDb> bind(void* library) {
  DuckDb api{};
  bool whole = true;
  const auto find = [&]<class Function>(Function& function, const std::string& name) {
    function = reinterpret_cast<Function>(::dlsym(library, ("duckdb_" + name).c_str()));
    whole = whole && function != nullptr;
  };
  find(api.open, "open");
  find(api.close, "close");
  find(api.connect, "connect");
  find(api.disconnect, "disconnect");
  find(api.query, "query");
  find(api.prepare, "prepare");
  find(api.prepare_error, "prepare_error");
  find(api.destroy_prepare, "destroy_prepare");
  find(api.execute_prepared_streaming, "execute_prepared_streaming");
  find(api.result_error, "result_error");
  find(api.destroy_result, "destroy_result");
  find(api.column_count, "column_count");
  find(api.column_name, "column_name");
  find(api.column_logical_type, "column_logical_type");
  find(api.destroy_logical_type, "destroy_logical_type");
  find(api.fetch_chunk, "fetch_chunk");
  find(api.destroy_data_chunk, "destroy_data_chunk");
  find(api.result_get_arrow_options, "result_get_arrow_options");
  find(api.destroy_arrow_options, "destroy_arrow_options");
  find(api.to_arrow_schema, "to_arrow_schema");
  find(api.data_chunk_to_arrow, "data_chunk_to_arrow");
  find(api.error_data_message, "error_data_message");
  find(api.destroy_error_data, "destroy_error_data");
  find(api.arrow_scan, "arrow_scan");
  return whole ? std::optional(api) : std::nullopt;
}

}  // namespace

const DuckDb& DuckDb::load(const std::string& file) {
  static std::mutex mutex;
  static std::optional<DuckDb> loaded;
  const std::lock_guard lock(mutex);
  if (loaded) return *loaded;
  std::string cause = "was not found";
  for (const fs::path& path : candidates()) {
    std::error_code ignored;
    if (void* library = ::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) {
      loaded = bind(library);
      if (loaded) return *loaded;
      cause = "is too old at " + path.string();
    } else if (fs::exists(path, ignored)) {
      cause = std::string("cannot be loaded: ") + ::dlerror();
    }
  }
  throw InputError(Place(file), "Parquet needs DuckDB's library, 1.4 or later, which " + cause,
                   {"get libduckdb.so from DuckDB's releases and put its path in TVGRAPH_DUCKDB",
                    "build tvgraph with ./dev where there is npm"});
}

}  // namespace tvgraph::formats

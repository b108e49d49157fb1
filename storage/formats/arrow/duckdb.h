#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "storage/base/context.h"
#include "storage/formats/arrow/abi.h"

namespace tvgraph::formats {

// The part of DuckDB's C interface, as of 1.4, that Parquet needs. The library is loaded when it is first asked for,
// and its header is not needed, since several builds of it come without one.
struct DuckDb {
  using Handle = void*;
  struct Result {
    std::array<void*, 6> words;
  };

  // Throws InputError, about `file`, if there is no such library.
  static const DuckDb& load(const std::string& file);

  int (*open)(const char* path, Handle* database);
  void (*close)(Handle* database);
  int (*connect)(Handle database, Handle* connection);
  void (*disconnect)(Handle* connection);
  int (*query)(Handle connection, const char* sql, Result* result);
  int (*prepare)(Handle connection, const char* sql, Handle* statement);
  const char* (*prepare_error)(Handle statement);
  void (*destroy_prepare)(Handle* statement);
  int (*execute_prepared_streaming)(Handle statement, Result* result);
  const char* (*result_error)(Result* result);
  void (*destroy_result)(Result* result);
  std::uint64_t (*column_count)(Result* result);
  const char* (*column_name)(Result* result, std::uint64_t column);
  Handle (*column_logical_type)(Result* result, std::uint64_t column);
  void (*destroy_logical_type)(Handle* type);
  Handle (*fetch_chunk)(Result result);
  void (*destroy_data_chunk)(Handle* chunk);
  Handle (*result_get_arrow_options)(Result* result);
  void (*destroy_arrow_options)(Handle* options);
  // These two return an error, or null.
  Handle (*to_arrow_schema)(Handle options, Handle* types, const char** names, std::uint64_t count, ArrowSchema* out);
  Handle (*data_chunk_to_arrow)(Handle options, Handle chunk, ArrowArray* out);
  const char* (*error_data_message)(Handle error);
  void (*destroy_error_data)(Handle* error);
  int (*arrow_scan)(Handle connection, const char* view, ArrowArrayStream* stream);
};

}  // namespace tvgraph::formats

#pragma once

#include <string>

#include "algorithms/model/model.h"
#include "storage/store/catalog.h"

// Models in files and in stores. docs/internals/storage.md has the format.
namespace tvgraph {

// A change to any member of Model is a new format, and the earlier ones must go on loading.
inline constexpr int kModelFormat = 1;

std::string encode_model(const Model& model);
// Throws InputError, naming `place`, for bytes that are no model, a damaged one or a newer one.
Model decode_model(std::string_view bytes, const std::string& place);

// A file of over `most_bytes` is refused unread.
Model read_model_file(const std::string& path, std::size_t most_bytes);

Table store_model(Database& database, const Model& model);
// Throws InputError, naming the result, for one that has no model.
Model stored_model(const Database& database, const ResultInfo& result, const std::string& name);

}  // namespace tvgraph

#include "plugin/postgres/src/store_notes.h"

#include <fcntl.h>
#include <nlohmann/json.hpp>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <system_error>

#include "plugin/postgres/src/error.h"

namespace tvgraph::postgres {

// These names are the file's format.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(LinkPlan, columns, table, match)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(TablePlan, name, source, key, time, links, features, as_text, types, missing)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Plan, tables, label, label_time)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(EdgeColumns, type, time, others)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StoreNotes, plan, edges, raw_bytes)

namespace {

constexpr const char* kFile = "/postgresql.json";

[[noreturn]] void fail_to_write(int error) {
  throw std::system_error(error, std::generic_category(), "cannot write the store's notes");
}

void sync(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = descriptor < 0 || ::fsync(descriptor) != 0 ? errno : 0;
  if (descriptor >= 0) ::close(descriptor);
  if (error != 0) fail_to_write(error);
}

}  // namespace

StoreNotes StoreNotes::read(const std::string& store) {
  if (!std::filesystem::exists(store + kFile)) return {.raw_bytes = true};
  try {
    return nlohmann::json::parse(std::ifstream(store + kFile)).get<StoreNotes>();
  } catch (const nlohmann::json::exception&) {
    throw Error(sqlstate::kIoError, "the store is damaged: its file postgresql.json cannot be read",
                R"(Ingest it again with "replace": true.)");
  }
}

NewNotes::NewNotes(std::string store, const StoreNotes& notes) : store_(std::move(store)) {
  std::ofstream file(draft_of(store_));
  if (!(file << nlohmann::json(notes).dump(2) << '\n' << std::flush)) fail_to_write(errno);
  sync(draft_of(store_));
}

NewNotes::~NewNotes() { ::unlink(draft_of(store_).c_str()); }

void NewNotes::commit() const {
  if (::rename(draft_of(store_).c_str(), (store_ + kFile).c_str()) != 0) fail_to_write(errno);
  sync(store_);
}

}  // namespace tvgraph::postgres

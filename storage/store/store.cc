#include "storage/store/store.h"

#include <dirent.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <thread>

#include "storage/base/bytes.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "tvgraph/error.h"

namespace tvgraph {
namespace {

// Of the files in a directory. One that vanishes meanwhile is left out.
void for_each_file(const std::string& path, const std::function<void(std::string_view, const struct stat&)>& visit) {
  const std::unique_ptr<DIR, int (*)(DIR*)> directory(::opendir(path.c_str()), ::closedir);
  // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream
  while (const dirent* entry = directory ? ::readdir(directory.get()) : nullptr) {
    struct stat status = {};
    if (::fstatat(::dirfd(directory.get()), entry->d_name, &status, 0) == 0 && S_ISREG(status.st_mode))
      visit(entry->d_name, status);
  }
}

bool contains(const std::vector<Table>& tables, const Table& table) {
  return std::find(tables.begin(), tables.end(), table) != tables.end();
}

[[noreturn]] void throw_no_result(const std::string& path, const Catalog& catalog, const std::string& name) {
  if (catalog.results.empty())
    throw InputError(Place(path), "the store has no result yet", {phrase("{} makes one", operation("learn"))});
  std::string names;
  for (const auto& [other, result] : catalog.results) names += (names.empty() ? "" : ", ") + quote(other);
  throw InputError(Place(path), fmt::format("no result is named {}; the store has {}", quote(name), names),
                   {phrase("see {}", option("name"))});
}

}  // namespace

Store::Store(const std::string& path, Access access, const DatabaseOptions& options) {
  if (access != Access::kRead) {
    open(path, access, options);
    may_drop_ = access != Access::kVerify;
    if (may_drop_) drop_unnamed(database_->tables());
    return;
  }
  // A writer may replace files between our reading of their names and our opening them. A failure is the store's own
  // only when nothing changed meanwhile.
  constexpr int kAttempts = 100;
  for (int attempt = 1;; ++attempt) {
    const std::string before = stamp_of_files(path);
    try {
      open(path, access, options);
      return;
    } catch (const StoreError&) {
      if (attempt == kAttempts || stamp_of_files(path) == before) throw;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(attempt));
  }
}

Store::~Store() {
  try {
    if (may_drop_) drop_unnamed(database_->tables());
  } catch (const std::exception&) {
    // The next writer drops them.
  }
}

void Store::open(const std::string& path, Access access, const DatabaseOptions& options) {
  database_ = std::make_unique<Database>(path, access, options);
  const std::vector<Table> present = database_->tables();
  const auto newest = std::find_if(present.rbegin(), present.rend(),
                                   [](const Table& table) { return table.family == Family::kMetadata; });
  if (newest == present.rend()) {
    if (database_->directory().creating()) return;
    database_->report_damage("its catalog is missing");
  }
  catalog_table_ = *newest;
  std::optional<Catalog> stored = Catalog::decode(database_->read(catalog_table_, 0).bytes());
  if (!stored) database_->report_damage("its catalog cannot be read");
  catalog_ = std::move(*stored);
  for (const Table& table : catalog_.tables()) {
    if (table.family == Family::kState && access == Access::kRead) continue;
    if (!contains(present, table)) database_->report_damage(fmt::format("a file of table {} is missing", table.id));
  }
}

const GraphInfo& Store::graph() const {
  if (!catalog_.graph)
    throw StoreError(Place(path()), "the store holds no graph", {phrase("{} adds one", operation("ingest"))});
  return *catalog_.graph;
}

const ResultInfo& Store::result(const std::string& name) const {
  const auto found = catalog_.results.find(name);
  if (found == catalog_.results.end()) throw_no_result(path(), catalog_, name);
  return found->second;
}

void Store::commit(Catalog next) {
  // An earlier version would misread the catalog, or drop the tables that it does not know.
  database_->upgrade();
  std::vector<Table> old = catalog_.tables();
  if (catalog_table_.files > 0) old.insert(old.begin(), catalog_table_);
  TableWriter writer(*database_, Family::kMetadata);
  writer.append(next.encode());
  may_drop_ = false;
  catalog_table_ = writer.finish();
  may_drop_ = true;
  catalog_ = std::move(next);
  if (database_->directory().creating()) database_->directory().finish_creating();
  drop_unnamed(std::move(old));
}

void Store::remove_result(const std::string& name) {
  Catalog next = catalog_;
  if (next.results.erase(name) + next.checkpoints.erase(name) == 0) throw_no_result(path(), catalog_, name);
  commit(std::move(next));
}

void Store::drop_unnamed(std::vector<Table> candidates) noexcept {
  try {
    const std::vector<Table> named = catalog_.tables();
    std::erase_if(candidates, [&](const Table& table) { return table == catalog_table_ || contains(named, table); });
    database_->drop(candidates);
  } catch (const std::exception&) {
    // They only take room, and the next writer drops them.
  }
}

std::string stamp_of_files(const std::string& path) {
  std::string stamp;
  for_each_file(path, [&](std::string_view name, const struct stat& status) {
    stamp.append(name)
        .append(bytes_of(status.st_ino))
        .append(bytes_of(status.st_size))
        .append(bytes_of(status.st_mtim));
  });
  return stamp;
}

std::uint64_t bytes_on_disk(const std::string& path) {
  std::uint64_t bytes = 0;
  for_each_file(path, [&](std::string_view /*name*/, const struct stat& status) { bytes += status.st_size; });
  return bytes;
}

}  // namespace tvgraph

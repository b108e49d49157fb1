#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "storage/db/directory.h"

namespace rocksdb {
class Iterator;
}

namespace tvgraph {

class AsyncReads;

enum class Family : std::uint8_t {
  kMetadata,
  kIdToNumber,
  kNumberToId,
  kAdjacency,
  kResults,
  kState,
  kFeatures,
  kRelations
};

// An immutable run of values in one column family, under a key prefix that nothing else has, in files of its own.
struct Table {
  Family family = Family::kMetadata;
  std::uint64_t id = 0;
  std::uint32_t files = 0;

  friend bool operator==(const Table&, const Table&) = default;
};

// One file of a table whose values were appended.
struct TableFile {
  std::string path;
  std::uint64_t first_index = 0;
};

// What a large value takes in memory while a Blob holds it, unless it is larger still.
inline constexpr std::size_t kBlockSlot = std::size_t{1} << 20;
inline constexpr std::size_t kLeastSlotted = kBlockSlot / 4;  // a smaller value takes only its own size

// The offset, the length and the memory of a direct read are multiples of this.
inline constexpr std::size_t kDirectPage = 4096;

// One value, checked against its checksum and held in memory. It must not outlive its Database.
class Blob {
 public:
  Blob();
  explicit Blob(std::unique_ptr<rocksdb::Iterator> cursor);
  Blob(Blob&&) noexcept;
  Blob& operator=(Blob&&) noexcept;
  ~Blob();

  std::string_view bytes() const { return bytes_; }

 private:
  std::unique_ptr<rocksdb::Iterator> cursor_;
  std::string_view bytes_;
};

struct DatabaseOptions {
  bool direct_reads = false;                   // bypass the page cache
  std::shared_ptr<rocksdb::FileSystem> files;  // null for the system's; tests inject faults here
  bool frees_room = false;                     // the job only removes things, and may use the room kept for that
};

// False when the file system that holds the store at `path` refuses them.
bool allows_direct_reads(const std::string& path);

// RocksDB, seen as a set of tables. Nothing passes through the log or a memtable, and nothing is ever compacted: a
// table arrives as whole files and leaves as whole files. Safe to use from several threads. Throws StoreError.
class Database {
 public:
  Database(const std::string& path, Access access, const DatabaseOptions& options);
  ~Database();

  Directory& directory();
  const std::string& path() const;
  bool reads_directly() const;
  // Marks the store as of the current format, and gives an older one the families that it lacks. Nothing else changes.
  void upgrade();
  // A writer's second database, for tables that need not outlast it. It is made when first asked for. Nothing in it is
  // synced, so a table that is soon dropped may never reach the disk.
  Database& working();

  // The value that TableWriter::append() numbered `index`.
  Blob read(const Table& table, std::uint64_t index) const;
  // The first value whose key is not below `key`, in a table written by TableWriter::put().
  std::optional<Blob> seek(const Table& table, std::string_view key) const;
  // From this database and its working one.
  std::uint64_t bytes_read() const;
  // Shared with the working database, and set up when first asked for, since ending it takes tens of milliseconds.
  AsyncReads& async_reads() const;

  // Every table that has a file, by rising id.
  std::vector<Table> tables() const;
  // By rising index.
  std::vector<TableFile> files_of(const Table& table) const;
  void drop(std::span<const Table> tables);
  // Reads every file whole, against the checksum taken when it was written.
  void verify_files() const;
  [[noreturn]] void report_damage(std::string_view detail) const;

 private:
  friend class TableWriter;
  struct Impl;
  Database(std::unique_ptr<Impl> impl, Access access);

  std::unique_ptr<Impl> impl_;
};

// Writes one new table. Until finish(), nothing of it is in the database.
class TableWriter {
 public:
  // What a writer holds, beside a copy of the latest value.
  static constexpr std::size_t kMemory = std::size_t{512} << 10;

  TableWriter(Database& database, Family family);
  // Gives back the room of a table that was not finished.
  ~TableWriter();

  // Returns the value's index: 0, 1, 2, ...
  std::uint64_t append(std::string_view value);
  // Keys must rise.
  void put(std::string_view key, std::string_view value);
  // Makes the table durable and readable.
  Table finish();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace tvgraph

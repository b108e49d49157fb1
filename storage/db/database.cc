#include "storage/db/database.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <rocksdb/convenience.h>
#include <rocksdb/file_system.h>
#include <rocksdb/sst_file_writer.h>
#include <rocksdb/version.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <map>
#include <mutex>

#include "storage/base/bytes.h"
#include "storage/base/phrase.h"
#include "storage/db/async_reads.h"
#include "storage/db/block_reads.h"
#include "storage/db/manifest.h"
#include "storage/db/poolless_env.h"
#include "storage/db/settings.h"
#include "storage/db/status.h"
#include "storage/db/unsynced_files.h"

namespace tvgraph {
namespace {

std::string key_of(std::uint64_t table, std::string_view suffix = {}) {
  return std::string(bytes_of(big_endian(table))).append(suffix);
}

// When RocksDB fails to record a new file it deletes the file, although the record may have reached the disk; the
// database would then never open again. This keeps such a file. The next open deletes it if it has no record.
class KeepUnrecordedFiles : public rocksdb::FileSystemWrapper {
 public:
  using FileSystemWrapper::FileSystemWrapper;
  const char* Name() const override { return "KeepUnrecordedFiles"; }

  rocksdb::IOStatus DeleteFile(const std::string& path, const rocksdb::IOOptions& options,
                               rocksdb::IODebugContext* debug) override {
    if (recording && path.ends_with(".sst")) return rocksdb::IOStatus::OK();
    return target()->DeleteFile(path, options, debug);
  }

  std::atomic<bool> recording = false;
};

// What a database and its working one have in common.
struct Reading {
  std::atomic<std::uint64_t> bytes = 0;
  std::once_flag set_up;
  std::optional<AsyncReads> ahead;
};

// A store with a file system of its own is a temporary one.
Directory::Reserve reserve_for(const DatabaseOptions& options) {
  if (options.files) return Directory::Reserve::kNone;
  return options.frees_room ? Directory::Reserve::kSpend : Directory::Reserve::kKeep;
}

// RocksDB looks for a missing table file under an older suffix too, and reports that name.
std::optional<std::string> missing_table_file(const rocksdb::Status& status) {
  const std::string text = status.ToString();
  const std::size_t end = text.find(".ldb: No such file");
  if (end == std::string::npos) return std::nullopt;
  const std::size_t begin = text.rfind('/', end) + 1;
  return text.substr(begin, end - begin) + ".sst";
}

}  // namespace

bool allows_direct_reads(const std::string& path) {
  const int descriptor = ::open((path + "/CURRENT").c_str(), O_RDONLY | O_DIRECT | O_CLOEXEC);
  if (descriptor < 0) return errno != EINVAL;
  ::close(descriptor);
  return true;
}

Blob::Blob() = default;
Blob::Blob(std::unique_ptr<rocksdb::Iterator> cursor)
    : cursor_(std::move(cursor)), bytes_(cursor_->value().ToStringView()) {}
Blob::Blob(Blob&&) noexcept = default;
Blob& Blob::operator=(Blob&&) noexcept = default;
Blob::~Blob() = default;

struct Database::Impl {
  // Those that later formats added.
  static constexpr std::array kLaterFamilies = {Family::kFeatures, Family::kRelations};

  // A working database shares its owner's caches, and its files need no checksum beside their blocks'.
  Impl(const std::string& path, Access access, const DatabaseOptions& options, const Impl* owner = nullptr)
      : slots(owner != nullptr ? owner->slots : make_block_slots()),
        files(std::make_shared<KeepUnrecordedFiles>(options.files ? options.files : rocksdb::FileSystem::Default())),
        directory(path, access, files, reserve_for(options)),
        env(make_poolless_env(with_block_reads(files, options.direct_reads, slots))),
        settings(database_settings(access, env.get())),
        families(owner != nullptr ? owner->families : family_settings(slots)),
        opened_with(options),
        reading(owner != nullptr ? owner->reading : std::make_shared<Reading>()) {
    if (owner != nullptr) settings.file_checksum_gen_factory = nullptr;
  }

  ~Impl() {
    for (rocksdb::ColumnFamilyHandle* handle : handles) {
      if (handle != nullptr) db->DestroyColumnFamilyHandle(handle).PermitUncheckedError();
    }
  }

  bool has_family(Family family) const {
    if (directory.creating() || std::ranges::count(kLaterFamilies, family) == 0) return true;
    const bool marked = directory.format_version() >= (family == Family::kFeatures ? 2 : 3);
    std::vector<std::string> names;
    if (!rocksdb::DB::ListColumnFamilies(settings, directory.path(), &names).ok()) return marked;
    // An upgrade marks the store first and adds the families second, so it may have been cut short between the two.
    const bool listed = std::ranges::count(names, families.at(static_cast<std::size_t>(family)).name) > 0;
    if (listed && !marked) throw_damaged(directory.path(), "its TVGRAPH file names an older format than it has");
    return listed;
  }

  rocksdb::ColumnFamilyHandle* handle(Family family) const { return handles.at(static_cast<std::size_t>(family)); }

  std::shared_ptr<rocksdb::MemoryAllocator> slots;
  std::shared_ptr<KeepUnrecordedFiles> files;
  Directory directory;
  std::unique_ptr<rocksdb::Env> env;
  rocksdb::DBOptions settings;
  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  DatabaseOptions opened_with;
  std::unique_ptr<rocksdb::DB> db;
  std::vector<rocksdb::ColumnFamilyHandle*> handles;  // as `families`; null for one that is not open
  std::mutex changing;                                // held while files are added or dropped, or `working` is made
  std::atomic<std::uint64_t> next_table = 1;
  std::shared_ptr<Reading> reading;
  std::unique_ptr<Database> working;

  // A cursor on the first key of `table` that is not below `suffix`; null when there is none.
  std::unique_ptr<rocksdb::Iterator> find(const Table& table, std::string_view suffix) {
    rocksdb::ReadOptions options;
    options.fill_cache = false;
    std::unique_ptr<rocksdb::Iterator> cursor(db->NewIterator(options, handle(table.family)));
    cursor->Seek(key_of(table.id, suffix));
    require(cursor->status(), directory.path(), "read the store");
    if (!cursor->Valid() || !cursor->key().starts_with(key_of(table.id))) return nullptr;
    reading->bytes += cursor->value().size();
    return cursor;
  }
};

Database::Database(const std::string& path, Access access, const DatabaseOptions& options)
    : Database(std::make_unique<Impl>(path, access, options), access) {}

Database::Database(std::unique_ptr<Impl> impl, Access access) : impl_(std::move(impl)) {
  Impl& self = *impl_;
  const std::string& path = self.directory.path();
  if (self.opened_with.direct_reads && !allows_direct_reads(path)) {
    throw StoreError(Place(path), "this file system refuses direct reads",
                     {phrase("use {}", option("io", "buffered"))});
  }
  const bool reader = access == Access::kRead || access == Access::kVerify;
  const bool creating = self.directory.creating();
  if (!creating && self.env->FileExists(path + "/CURRENT").IsNotFound()) report_damage("its CURRENT file is missing");
  if (!creating && manifest_has_recycled_record(path)) report_damage("its MANIFEST file has a record of a wrong type");
  self.settings.create_if_missing = self.settings.create_missing_column_families = creating;

  std::vector<rocksdb::ColumnFamilyDescriptor> wanted;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < self.families.size(); ++i) {
    if (static_cast<Family>(i) == Family::kState && access == Access::kRead) continue;  // a reader needs no checkpoint
    if (!self.has_family(static_cast<Family>(i))) continue;
    wanted.push_back(self.families[i]);
    places.push_back(i);
  }

#if ROCKSDB_MAJOR >= 11
  std::unique_ptr<rocksdb::DB> db;
#else
  rocksdb::DB* db = nullptr;
#endif
  std::vector<rocksdb::ColumnFamilyHandle*> opened;
  rocksdb::Status status;
  if (access == Access::kRead) {
    // The secondary's own directory is only for its log, and it has none.
    status = rocksdb::DB::OpenAsSecondary(self.settings, path, path, wanted, &opened, &db);
  } else if (access == Access::kVerify) {
    // A secondary forgives a missing file, which a writer may just have deleted. This does not.
    status = rocksdb::DB::OpenForReadOnly(self.settings, path, wanted, &opened, &db);
  } else {
    status = rocksdb::DB::Open(self.settings, path, wanted, &opened, &db);
  }
  // NOLINTNEXTLINE(performance-move-const-arg): it depends on the version
  self.db = std::unique_ptr<rocksdb::DB>(std::move(db));
  self.handles.resize(self.families.size());
  for (std::size_t i = 0; i < opened.size(); ++i) self.handles[places[i]] = opened[i];
  if (const auto missing = missing_table_file(status)) report_damage("its file " + *missing + " is missing");
  if (!creating && (status.IsPathNotFound() || status.IsInvalidArgument())) report_damage(status.ToString());
  require(status, path, "open the store");
  if (reader) return;

  require(self.env->CreateDirIfMissing(self.directory.staging()), path, "write to the store");
  const std::vector<Table> present = tables();
  if (!present.empty()) self.next_table = present.back().id + 1;
}

Database::~Database() = default;

Directory& Database::directory() { return impl_->directory; }
const std::string& Database::path() const { return impl_->directory.path(); }
bool Database::reads_directly() const { return impl_->opened_with.direct_reads; }
std::uint64_t Database::bytes_read() const { return impl_->reading->bytes; }
void Database::report_damage(std::string_view detail) const { throw_damaged(path(), detail); }

AsyncReads& Database::async_reads() const {
  Reading& reading = *impl_->reading;
  std::call_once(reading.set_up, [&] { reading.ahead.emplace(); });
  return reading.ahead.value();
}

void Database::upgrade() {
  Impl& self = *impl_;
  const std::lock_guard lock(self.changing);
  self.directory.upgrade();
  for (const Family later : Impl::kLaterFamilies) {
    rocksdb::ColumnFamilyHandle*& handle = self.handles.at(static_cast<std::size_t>(later));
    if (handle != nullptr) continue;
    const rocksdb::ColumnFamilyDescriptor& family = self.families.at(static_cast<std::size_t>(later));
    require(self.db->CreateColumnFamily(family.options, family.name, &handle), path(), "upgrade the store");
  }
}

Database& Database::working() {
  Impl& self = *impl_;
  const std::lock_guard lock(self.changing);
  if (!self.working) {
    const bool direct = self.opened_with.direct_reads;
    const DatabaseOptions options{direct, unsynced_files(self.opened_with.files, direct)};
    auto impl = std::make_unique<Impl>(self.directory.staging() + "/working", Access::kCreate, options, &self);
    self.working.reset(new Database(std::move(impl), Access::kCreate));
  }
  return *self.working;
}

Blob Database::read(const Table& table, std::uint64_t index) const {
  const std::string suffix(bytes_of(big_endian(index)));
  std::unique_ptr<rocksdb::Iterator> cursor = impl_->find(table, suffix);
  if (!cursor || !cursor->key().ends_with(suffix)) {
    report_damage(fmt::format("value {} of table {} is missing", index, table.id));
  }
  return Blob(std::move(cursor));
}

std::optional<Blob> Database::seek(const Table& table, std::string_view key) const {
  std::unique_ptr<rocksdb::Iterator> cursor = impl_->find(table, key);
  if (!cursor) return std::nullopt;
  return Blob(std::move(cursor));
}

std::vector<Table> Database::tables() const {
  std::map<std::uint64_t, Table> by_id;
  for (std::size_t i = 0; i + 1 < impl_->handles.size(); ++i) {
    if (impl_->handles[i] == nullptr) continue;
    rocksdb::ColumnFamilyMetaData family;
    impl_->db->GetColumnFamilyMetaData(impl_->handles[i], &family);
    for (const rocksdb::LevelMetaData& level : family.levels) {
      for (const rocksdb::SstFileMetaData& file : level.files) {
        if (file.smallestkey.size() < sizeof(std::uint64_t)) report_damage(file.name + " is not one of tvgraph's");
        const std::uint64_t id = big_endian(load<std::uint64_t>(file.smallestkey.data()));
        ++by_id.try_emplace(id, Table{static_cast<Family>(i), id}).first->second.files;
      }
    }
  }
  std::vector<Table> all;
  all.reserve(by_id.size());
  for (const auto& [id, table] : by_id) all.push_back(table);
  return all;
}

std::vector<TableFile> Database::files_of(const Table& table) const {
  rocksdb::ColumnFamilyMetaData family;
  impl_->db->GetColumnFamilyMetaData(impl_->handle(table.family), &family);
  std::vector<TableFile> files;
  for (const rocksdb::LevelMetaData& level : family.levels) {
    for (const rocksdb::SstFileMetaData& file : level.files) {
      const std::string& key = file.smallestkey;
      if (key.size() != 2 * sizeof(std::uint64_t) || !key.starts_with(key_of(table.id))) continue;
      files.push_back({file.db_path + file.name, big_endian(load<std::uint64_t>(key.data(), 1))});
    }
  }
  std::ranges::sort(files, {}, &TableFile::first_index);
  return files;
}

void Database::drop(std::span<const Table> tables) {
  const std::lock_guard lock(impl_->changing);
  for (const Table& table : tables) {
    if (table.files == 0) continue;
    const std::string first = key_of(table.id);
    const std::string next = key_of(table.id + 1);
    const rocksdb::Slice begin(first);
    const rocksdb::Slice end(next);
    require(rocksdb::DeleteFilesInRange(impl_->db.get(), impl_->handle(table.family), &begin, &end, false), path(),
            "delete from the store");
  }
}

void Database::verify_files() const {
  rocksdb::ReadOptions options;
  options.readahead_size = std::size_t{1} << 20;
  require(impl_->db->VerifyFileChecksums(options), path(), "verify the store");
}

struct TableWriter::Impl {
  Database::Impl& database;
  Table table;
  std::uint64_t next_index = 0;
  std::unique_ptr<rocksdb::SstFileWriter> file;
  rocksdb::IngestExternalFileArg finished;

  void check(const rocksdb::Status& status) const { require(status, database.directory.path(), "write to the store"); }

  std::string staged_path(std::uint32_t index) const {
    return fmt::format("{}/{}-{}", database.directory.staging(), table.id, index);
  }

  void open_file() {
    const rocksdb::Options settings(database.settings, database.families[static_cast<int>(table.family)].options);
    file = std::make_unique<rocksdb::SstFileWriter>(rocksdb::EnvOptions(database.settings), settings,
                                                    database.handle(table.family), /*invalidate_page_cache=*/false);
    check(file->Open(staged_path(table.files++)));
  }

  void close_file() {
    rocksdb::ExternalSstFileInfo info;
    check(file->Finish(&info));
    file.reset();
    finished.external_files.push_back(info.file_path);
    finished.files_checksums.push_back(info.file_checksum);
    finished.files_checksum_func_names.push_back(info.file_checksum_func_name);
  }
};

TableWriter::TableWriter(Database& database, Family family)
    : impl_(new Impl{*database.impl_, Table{family, database.impl_->next_table++}}) {}

TableWriter::~TableWriter() {
  for (std::uint32_t i = 0; i < impl_->table.files; ++i) ::unlink(impl_->staged_path(i).c_str());
}

std::uint64_t TableWriter::append(std::string_view value) {
  put(bytes_of(big_endian(impl_->next_index)), value);
  return impl_->next_index++;
}

void TableWriter::put(std::string_view key, std::string_view value) {
  Impl& self = *impl_;
  if (!self.file) self.open_file();
  self.check(self.file->Put(key_of(self.table.id, key), value));
  if (self.file->FileSize() >= largest_file(self.table.family)) self.close_file();
}

Table TableWriter::finish() {
  Impl& self = *impl_;
  if (self.table.files == 0) put({}, {});  // every table has a file, so that its loss shows and its id stays taken
  if (self.file) self.close_file();
  self.finished.column_family = self.database.handle(self.table.family);
  self.finished.options.move_files = true;
  self.finished.options.write_global_seqno = false;
  self.finished.options.snapshot_consistency = false;
  self.finished.options.verify_file_checksum = false;

  const std::lock_guard lock(self.database.changing);
  self.database.files->recording = true;
  const rocksdb::Status status = self.database.db->IngestExternalFiles({self.finished});
  self.database.files->recording = false;
  self.check(status);
  return self.table;
}

}  // namespace tvgraph

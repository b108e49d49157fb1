#include "storage/db/settings.h"

#include <rocksdb/cache.h>
#include <rocksdb/file_checksum.h>
#include <rocksdb/table.h>
#include <sys/resource.h>

#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

#include <algorithm>
#include <array>

#include "storage/base/bytes.h"
#include "storage/base/context.h"

namespace tvgraph {
namespace {

constexpr std::size_t kIndexCache = 6 * kMiB;
constexpr std::array kFamilyNames = {"metadata", "id_to_number", "number_to_id", "adjacency",
                                     "results",  "state",        "features",     "relations"};

// Failures reach the user as errors, and a reader must write nothing.
class NoLog : public rocksdb::Logger {
 public:
  using rocksdb::Logger::Logv;
  void Logv(const char* /*format*/, va_list /*arguments*/) override {}
};

// Covers the bytes of a file that no block's checksum does. RocksDB's own CRC is slow in a portable build.
class FileHash : public rocksdb::FileChecksumGenerator {
 public:
  FileHash() { XXH3_64bits_reset(&state_); }
  void Update(const char* data, std::size_t bytes) override { XXH3_64bits_update(&state_, data, bytes); }
  void Finalize() override { digest_ = XXH3_64bits_digest(&state_); }
  std::string GetChecksum() const override { return std::string(bytes_of(digest_)); }
  const char* Name() const override { return "XXH3"; }

 private:
  XXH3_state_t state_{};
  std::uint64_t digest_ = 0;
};

class FileHashes : public rocksdb::FileChecksumGenFactory {
 public:
  std::unique_ptr<rocksdb::FileChecksumGenerator> CreateFileChecksumGenerator(
      const rocksdb::FileChecksumGenContext& /*context*/) override {
    return std::make_unique<FileHash>();
  }
  const char* Name() const override { return "XXH3"; }
};

bool is_dictionary(Family family) { return family == Family::kIdToNumber || family == Family::kNumberToId; }

int most_descriptors() {
  rlimit limit{};
  ::getrlimit(RLIMIT_NOFILE, &limit);
  return static_cast<int>(std::min<rlim_t>(limit.rlim_cur / 2, 512));
}

}  // namespace

rocksdb::DBOptions database_settings(Access access, rocksdb::Env* env) {
  rocksdb::DBOptions settings;
  settings.env = env;
  settings.db_host_id.clear();  // or every file would name the machine that wrote it
  settings.info_log = std::make_shared<NoLog>();
  settings.file_checksum_gen_factory = std::make_shared<FileHashes>();
  settings.advise_random_on_open = false;
  // A reader holds every file open, so that a writer may delete them meanwhile.
  settings.max_open_files = access == Access::kRead ? -1 : most_descriptors();
  settings.table_cache_numshardbits = 0;
  settings.max_file_opening_threads = 1;
  settings.skip_stats_update_on_db_open = true;
  settings.stats_dump_period_sec = settings.stats_persist_period_sec = 0;
  settings.max_manifest_file_size = 256 * kKiB;  // a reader replays all of it
  settings.max_bgerror_resume_count = 0;
  settings.allow_fallocate = false;
  settings.writable_file_max_buffer_size = TableWriter::kMemory / 2;
  settings.bytes_per_sync = 4 * kMiB;  // the disk writes while we compute
  return settings;
}

std::vector<rocksdb::ColumnFamilyDescriptor> family_settings(const std::shared_ptr<rocksdb::MemoryAllocator>& slots) {
  rocksdb::BlockBasedTableOptions blocks;
  blocks.block_cache = rocksdb::NewLRUCache(kIndexCache, 0);
  blocks.cache_index_and_filter_blocks = true;
  blocks.checksum = rocksdb::kXXH3;
  blocks.format_version = 5;

  rocksdb::BlockBasedTableOptions streamed_blocks = blocks;
  streamed_blocks.block_cache = rocksdb::NewLRUCache(kIndexCache / 2, 0, false, 0.5, slots);

  rocksdb::ColumnFamilyOptions settings;
  settings.disable_auto_compactions = true;
  settings.num_levels = 2;
  settings.write_buffer_size = 64 * kKiB;

  std::vector<rocksdb::ColumnFamilyDescriptor> families;
  for (std::size_t i = 0; i < kFamilyNames.size(); ++i) {
    const auto family = static_cast<Family>(i);

    settings.compression = is_dictionary(family) ? rocksdb::kLZ4Compression : rocksdb::kNoCompression;
    const bool streamed = family == Family::kAdjacency || family == Family::kState || family == Family::kFeatures;
    settings.table_factory.reset(rocksdb::NewBlockBasedTableFactory(streamed ? streamed_blocks : blocks));
    families.emplace_back(kFamilyNames[i], settings);
  }
  families.emplace_back(rocksdb::kDefaultColumnFamilyName, settings);
  return families;
}

std::uint64_t largest_file(Family family) { return is_dictionary(family) ? 256 * kMiB : 2048 * kMiB; }

}  // namespace tvgraph

#pragma once

// What lets a large block go from the disk to its reader with no page fault. Left to itself, RocksDB allocates
// afresh for each block, and twice for a direct read.

#include <rocksdb/file_system.h>
#include <rocksdb/memory_allocator.h>

#include <cstdint>
#include <memory>
#include <string>

#include "storage/db/database.h"

namespace tvgraph {

inline char* first_page_of(char* memory) { return memory + -reinterpret_cast<std::uintptr_t>(memory) % kDirectPage; }

// Some bytes of a table file.
struct FilePlace {
  std::shared_ptr<const std::string> path;  // null when the place is unknown
  std::uint64_t offset = 0;
  std::size_t bytes = 0;

  std::uint64_t end() const { return offset + bytes; }
  bool same_file(const FilePlace& other) const { return path && other.path && *path == *other.path; }
};

// While one lives, it sees what RocksDB reads in this thread from the files of with_block_reads().
class ReadWatch {
 public:
  ReadWatch();
  ReadWatch(const ReadWatch&) = delete;
  ReadWatch& operator=(const ReadWatch&) = delete;
  ~ReadWatch();

  // `contents` is what the file has at `place`. A read of just `block_bytes` within it is given them, and RocksDB uses
  // them where they are, as it would a mapped file's. Other reads are not, since it may keep what they give.
  void offer(const FilePlace& place, const char* contents, std::size_t block_bytes);
  const FilePlace& last_read() const { return last_read_; }

  // Records a read, and returns its bytes if they are on offer.
  static const char* notice(FilePlace place);

 private:
  FilePlace offered_;
  const char* contents_ = nullptr;
  std::size_t block_bytes_ = 0;
  FilePlace last_read_;
};

// For the block cache. Large blocks get slots of kBlockSlot bytes on huge pages, and the last one freed is used next.
std::shared_ptr<rocksdb::MemoryAllocator> make_block_slots();

// Shows the reads of table files to a ReadWatch. If `direct`, they go past the page cache while RocksDB takes them for
// ordinary ones, and a large block is read straight into its slot. `slots` is from make_block_slots().
std::shared_ptr<rocksdb::FileSystem> with_block_reads(const std::shared_ptr<rocksdb::FileSystem>& files, bool direct,
                                                      const std::shared_ptr<rocksdb::MemoryAllocator>& slots);

}  // namespace tvgraph

#include "storage/db/block_reads.h"

#include <algorithm>
#include <cstring>
#include <functional>
#include <mutex>
#include <vector>

#include "storage/base/buffer.h"
#include "storage/base/bytes.h"
#include "storage/db/database.h"

namespace tvgraph {
namespace {

thread_local ReadWatch* current_watch = nullptr;

class BlockSlots : public rocksdb::MemoryAllocator {
 public:
  BlockSlots() {
    for (std::size_t i = kSlots; i-- > 0;) free_.push_back(memory_.data() + i * kBlockSlot);
  }

  const char* Name() const override { return "BlockSlots"; }

  void* Allocate(std::size_t bytes) override {
    if (bytes >= kLeastSlotted && bytes <= kBlockSlot) {
      const std::lock_guard lock(mutex_);
      if (!free_.empty()) {
        void* slot = free_.back();
        free_.pop_back();
        return slot;
      }
    }
    return ::operator new(bytes);
  }

  void Deallocate(void* block) override {
    if (!is_slot(block)) return ::operator delete(block);
    const std::lock_guard lock(mutex_);
    free_.push_back(block);
  }

  bool is_slot(const void* block) const {
    return std::greater_equal<const void*>()(block, memory_.begin()) && std::less<const void*>()(block, memory_.end());
  }

 private:
  static constexpr std::size_t kSlots = 256;  // only those that are used take memory

  Buffer<char> memory_{kSlots * kBlockSlot};
  std::mutex mutex_;
  std::vector<void*> free_;
};

class DirectFile : public rocksdb::FSRandomAccessFile {
 public:
  DirectFile(std::unique_ptr<rocksdb::FSRandomAccessFile> file, std::shared_ptr<BlockSlots> slots)
      : file_(std::move(file)), slots_(std::move(slots)) {}

  rocksdb::IOStatus Read(std::uint64_t offset, std::size_t bytes, const rocksdb::IOOptions& options,
                         rocksdb::Slice* result, char* scratch, rocksdb::IODebugContext* debug) const override {
    const std::size_t before = offset % kDirectPage;
    const std::size_t whole_pages = divide_up(before + bytes, kDirectPage) * kDirectPage;
    // Even a small read goes through a slot, since the disk fills a huge page faster than scattered small ones.
    const auto release = [this](void* memory) { slots_->Deallocate(memory); };
    std::unique_ptr<void, decltype(release)> spare(nullptr, release);
    char* into = scratch;
    if (!slots_->is_slot(scratch) || whole_pages > kBlockSlot) {
      spare.reset(slots_->Allocate(std::max(whole_pages + kDirectPage, kBlockSlot)));
      into = first_page_of(static_cast<char*>(spare.get()));
    }
    rocksdb::IOStatus status = file_->Read(offset - before, whole_pages, options, result, into, debug);
    const std::size_t found = std::min(bytes, result->size() - std::min(result->size(), before));
    // RocksDB's block_align would spare this move, but 7.8 leaves its padding out of the file's checksum.
    std::memmove(scratch, into + before, found);
    *result = {scratch, found};
    return status;
  }

  // Or RocksDB would read ahead into buffers of its own.
  rocksdb::IOStatus Prefetch(std::uint64_t /*offset*/, std::size_t /*bytes*/, const rocksdb::IOOptions& /*options*/,
                             rocksdb::IODebugContext* /*debug*/) override {
    return rocksdb::IOStatus::OK();
  }

 private:
  std::unique_ptr<rocksdb::FSRandomAccessFile> file_;
  std::shared_ptr<BlockSlots> slots_;
};

class WatchedFile : public rocksdb::FSRandomAccessFileOwnerWrapper {
 public:
  WatchedFile(std::unique_ptr<rocksdb::FSRandomAccessFile> file, const std::string& path)
      : FSRandomAccessFileOwnerWrapper(std::move(file)), path_(std::make_shared<const std::string>(path)) {}

  rocksdb::IOStatus Read(std::uint64_t offset, std::size_t bytes, const rocksdb::IOOptions& options,
                         rocksdb::Slice* result, char* scratch, rocksdb::IODebugContext* debug) const override {
    const char* ready = ReadWatch::notice({path_, offset, bytes});
    if (ready == nullptr) return target()->Read(offset, bytes, options, result, scratch, debug);
    *result = {ready, bytes};
    return rocksdb::IOStatus::OK();
  }

 private:
  std::shared_ptr<const std::string> path_;
};

class BlockFiles : public rocksdb::FileSystemWrapper {
 public:
  BlockFiles(const std::shared_ptr<rocksdb::FileSystem>& files, bool direct, std::shared_ptr<BlockSlots> slots)
      : FileSystemWrapper(files), direct_(direct), slots_(std::move(slots)) {}

  const char* Name() const override { return "BlockFiles"; }

  rocksdb::IOStatus NewRandomAccessFile(const std::string& path, const rocksdb::FileOptions& options,
                                        std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
                                        rocksdb::IODebugContext* debug) override {
    rocksdb::FileOptions chosen = options;
    chosen.use_direct_reads = direct_;
    rocksdb::IOStatus status = target()->NewRandomAccessFile(path, chosen, file, debug);
    if (!status.ok()) return status;
    if (direct_) *file = std::make_unique<DirectFile>(std::move(*file), slots_);
    *file = std::make_unique<WatchedFile>(std::move(*file), path);
    return status;
  }

 private:
  bool direct_;
  std::shared_ptr<BlockSlots> slots_;
};

}  // namespace

ReadWatch::ReadWatch() { current_watch = this; }
ReadWatch::~ReadWatch() { current_watch = nullptr; }

void ReadWatch::offer(const FilePlace& place, const char* contents, std::size_t block_bytes) {
  offered_ = place;
  contents_ = contents;
  block_bytes_ = block_bytes;
}

const char* ReadWatch::notice(FilePlace place) {
  if (current_watch == nullptr) return nullptr;
  const FilePlace& offered = current_watch->offered_;
  const bool ready = place.same_file(offered) && place.bytes == current_watch->block_bytes_ &&
                     place.offset >= offered.offset && place.end() <= offered.end();
  const char* contents = ready ? current_watch->contents_ + (place.offset - offered.offset) : nullptr;
  current_watch->last_read_ = std::move(place);
  return contents;
}

std::shared_ptr<rocksdb::MemoryAllocator> make_block_slots() { return std::make_shared<BlockSlots>(); }

std::shared_ptr<rocksdb::FileSystem> with_block_reads(const std::shared_ptr<rocksdb::FileSystem>& files, bool direct,
                                                      const std::shared_ptr<rocksdb::MemoryAllocator>& slots) {
  return std::make_shared<BlockFiles>(files, direct, std::static_pointer_cast<BlockSlots>(slots));
}

}  // namespace tvgraph

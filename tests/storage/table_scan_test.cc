// Reading ahead must give the stored bytes, and must hide no damage.
#include "storage/db/table_scan.h"

#include <gtest/gtest.h>
#include <rocksdb/file_system.h>

#include <atomic>
#include <filesystem>
#include <fstream>

#include "storage/base/buffer.h"
#include "storage/db/async_reads.h"
#include "tests/support/scratch.h"
#include "tvgraph/error.h"

namespace tvgraph::testing {
namespace {

constexpr std::size_t kExtentBytes = 256 * kKiB;

// Counts the reads that RocksDB waits for.
class CountedFiles : public rocksdb::FileSystemWrapper {
 public:
  CountedFiles() : FileSystemWrapper(rocksdb::FileSystem::Default()) {}
  const char* Name() const override { return "CountedFiles"; }

  rocksdb::IOStatus NewRandomAccessFile(const std::string& path, const rocksdb::FileOptions& options,
                                        std::unique_ptr<rocksdb::FSRandomAccessFile>* file,
                                        rocksdb::IODebugContext* debug) override {
    rocksdb::IOStatus status = target()->NewRandomAccessFile(path, options, file, debug);
    if (status.ok()) *file = std::make_unique<File>(std::move(*file), reads);
    return status;
  }

  std::atomic<std::size_t> reads = 0;

 private:
  class File : public rocksdb::FSRandomAccessFileOwnerWrapper {
   public:
    File(std::unique_ptr<rocksdb::FSRandomAccessFile> file, std::atomic<std::size_t>& count)
        : FSRandomAccessFileOwnerWrapper(std::move(file)), count_(count) {}

    rocksdb::IOStatus Read(std::uint64_t offset, std::size_t bytes, const rocksdb::IOOptions& options,
                           rocksdb::Slice* result, char* scratch, rocksdb::IODebugContext* debug) const override {
      ++count_;
      return target()->Read(offset, bytes, options, result, scratch, debug);
    }

   private:
    std::atomic<std::size_t>& count_;
  };
};

// The parameter says whether reads are direct.
class Scans : public ::testing::TestWithParam<bool> {
 protected:
  void SetUp() override {
    scratch.write("CURRENT", "");
    if (GetParam() && !allows_direct_reads(scratch.root())) GTEST_SKIP() << "this file system refuses direct reads";
    store.emplace(scratch.path("db"), Access::kCreate, DatabaseOptions{GetParam(), files});
  }

  void write(const std::vector<std::size_t>& sizes, std::uint32_t error = 0) {
    TableWriter writer(*store, Family::kAdjacency);
    std::vector<std::uint32_t> written;
    for (const std::size_t size : sizes) {
      std::string& value = values.emplace_back();
      while (value.size() < size) value += std::to_string(value.size() + 7919 * values.size());
      writer.append(value);
      written.push_back(value.size() + error);
    }
    scan.emplace(*store, writer.finish(), written);
    rooms = Buffer<char>(values.size() * kExtentBytes);
  }

  TableScan::Extent announce(std::size_t first, std::size_t& end) {
    return scan->announce(first, end, rooms.data() + first * kExtentBytes, kExtentBytes);
  }

  // Announces the whole table, and then reads it. Returns how many extents that took.
  std::size_t pass() {
    std::vector<std::pair<TableScan::Extent, std::size_t>> extents;
    for (std::size_t first = 0, end = 0; first < values.size(); first = end) {
      end = values.size();
      TableScan::Extent extent = announce(first, end);
      extents.emplace_back(std::move(extent), end);
    }
    std::size_t index = 0;
    for (const auto& [extent, end] : extents) {
      for (; index < end; ++index) EXPECT_TRUE(scan->read(index, extent).bytes() == values[index]) << index;
    }
    return extents.size();
  }

  std::string table_file() const {
    for (const auto& file : std::filesystem::directory_iterator(scratch.path("db"))) {
      if (file.path().extension() == ".sst") return file.path();
    }
    return "";
  }

  Scratch scratch;
  std::shared_ptr<CountedFiles> files = std::make_shared<CountedFiles>();
  std::optional<Database> store;
  std::optional<TableScan> scan;
  std::vector<std::string> values;
  Buffer<char> rooms;
};

// Values that share a block of RocksDB's, that straddle pages, and that are larger than an extent.
TEST_P(Scans, GiveWhatWasWrittenOnEveryPass) {
  write({100000, 5, 9, 70000, 4096, kExtentBytes + 1, 3, 120000, 120000, 120000, 1});
  for (int again = 0; again < 3; ++again) EXPECT_EQ(pass(), 4);
}

// Later versions of RocksDB keep the first and the last block of a new file, and need not read those.
TEST_P(Scans, ReadNothingTwiceFromTheFirstPassOn) {
  if (!AsyncReads().available()) GTEST_SKIP() << "this system forbids asynchronous reads";
  write({50000, 9000, 200, 30, 50000, 17000, 100000, 100000, 1000, 5000, 50000, 50000});
  scan->read(0, {});  // which brings the index
  files->reads = 0;
  pass();
  EXPECT_LE(files->reads, GetParam() ? 0 : values.size()) << "only a direct extent has memory of its own";
  EXPECT_GE(files->reads, GetParam() ? 0 : values.size() - 2);
}

TEST_P(Scans, CorrectPlacesThatWereWrong) {
  if (!AsyncReads().available()) GTEST_SKIP() << "this system forbids asynchronous reads";
  write(std::vector<std::size_t>(20, 50000), 700);
  pass();
  files->reads = 0;
  pass();
  EXPECT_LE(files->reads, GetParam() ? 0 : values.size());
}

TEST_P(Scans, ReadAsUsualWhatAnExtentLacks) {
  write(std::vector<std::size_t>(6, 100000));
  pass();
  std::size_t end = 4;
  const TableScan::Extent extent = announce(2, end);
  for (std::size_t i = 0; i < values.size(); ++i) EXPECT_TRUE(scan->read(i, extent).bytes() == values[i]) << i;
}

TEST_P(Scans, MayBeLeftWithReadsUnderWayAndSharedByThreads) {
  write(std::vector<std::size_t>(400, 9000));
  pass();
  Context({.threads = 2}).parallel_for(values.size(), [&](std::size_t i) {
    std::size_t end = i + 1;
    const TableScan::Extent extent = announce(i, end);
    if (i % 3 > 0) {
      EXPECT_TRUE(scan->read(i, extent).bytes() == values[i]) << i;
    }
  });
  pass();
}

TEST_P(Scans, FailWhenAByteFlipsBetweenPasses) {
  write(std::vector<std::size_t>(6, 100000));
  pass();
  pass();
  std::fstream(table_file(), std::ios::in | std::ios::out | std::ios::binary).seekp(250000).put('x');
  EXPECT_THROW(pass(), StoreError);
}

// The buffers still hold the right bytes from the pass before.
TEST_P(Scans, FailWhenTheFileIsCutBetweenPasses) {
  write({100000, 100000, 100000});
  pass();
  pass();
  std::filesystem::resize_file(table_file(), 150000);
  EXPECT_THROW(pass(), StoreError);
}

INSTANTIATE_TEST_SUITE_P(Of, Scans, ::testing::Bool(),
                         [](const auto& test) { return test.param ? "DirectReads" : "BufferedReads"; });

}  // namespace
}  // namespace tvgraph::testing

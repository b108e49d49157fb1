#pragma once

#include <cstddef>
#include <memory>

#include "storage/db/database.h"

namespace tvgraph {

// Reads a table of large values many times over, with the disk at work while the reader computes. It learns where each
// value lies when it is first read, and from then on can ask for several ahead of their use. RocksDB still finds each
// one and verifies it, in the thread that will use it. Threads may share a scan, but not a value or an extent.
class TableScan {
 public:
  // Consecutive values that are on their way from the disk. It must not outlive its scan.
  class Extent {
   public:
    Extent();
    Extent(Extent&&) noexcept;
    Extent& operator=(Extent&&) noexcept;
    ~Extent();

   private:
    friend TableScan;
    struct Landing;
    std::unique_ptr<Landing> landing_;
  };

  // What the scan holds for each value of the table.
  static constexpr std::size_t kBytesPerValue = 32;

  // Each extent takes up to `extent_bytes` of memory.
  TableScan(const Database& database, const Table& table, std::size_t values, std::size_t extent_bytes);
  ~TableScan();

  // Asks for the value `first` and as many after it as make one read, and lowers `end` to the end of those.
  Extent announce(std::size_t first, std::size_t& end);
  // The value, from the extent if that has it. The Blob must not outlive the extent.
  Blob read(std::size_t index, const Extent& extent);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace tvgraph

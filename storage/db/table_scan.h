#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "storage/db/database.h"

namespace tvgraph {

// Reads a table of large values, with the disk at work while the reader computes. It works out from their sizes where
// the values lie, and so can ask for several ahead of their use; a read corrects a place that was wrong. RocksDB still
// finds each one and verifies it, in the thread that will use it. Threads may share a scan, but not a value or an
// extent.
class TableScan {
 public:
  // Consecutive values that are on their way from the disk. It must not outlive its database.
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

  // Beside the values' own bytes, the most that an extent of a few values needs.
  static constexpr std::size_t kMargin = 4 * kDirectPage;

  TableScan(const Database& database, const Table& table, std::span<const std::uint32_t> sizes);
  ~TableScan();

  // Asks for the value `first` and as many after it as make one read of at most `room_bytes`, and lowers `end` to the
  // end of those. Direct reads go to `room`, which the extent uses until it is destroyed; others leave it alone.
  Extent announce(std::size_t first, std::size_t& end, char* room, std::size_t room_bytes);
  // The value, from the extent if that has it. The Blob must not outlive the extent.
  Blob read(std::size_t index, const Extent& extent);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace tvgraph

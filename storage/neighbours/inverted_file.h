#pragma once

#include "storage/neighbours/cells.h"

namespace tvgraph::neighbours {

// An inverted file index (IVF) in two levels, on the disk. A cell's rows form one shard, or several where they would
// not fit in memory, and k-means cuts each shard into short lists. It depends on neither the budget nor the threads.
class InvertedFile {
 public:
  struct Shard {
    std::uint32_t cell;
    std::uint64_t first;  // in Cells::rows()
    std::size_t rows;
    std::size_t lists = 0;
    std::uint64_t offset = 0;
  };
  struct List {
    std::uint64_t offset;
    std::uint32_t rows;
    float radius;  // the root of its rows' mean squared distance from its centre
  };

  InvertedFile(const VectorFile& file, const Context& context);

  const Cells& cells() const { return cells_; }
  // By rising cell.
  const std::vector<Shard>& shards() const { return shards_; }

  // These are safe from several threads. No list is empty.
  std::vector<List> read_lists(const Shard& shard, VectorBlock& centres) const;
  std::vector<Node> read_rows(const List& list) const;
  void read_vectors(const List& list, VectorBlock& vectors) const;

 private:
  void add(Shard& shard, const VectorFile& file, const Context& context);

  Cells cells_;
  std::vector<Shard> shards_;
  std::mutex mutex_;
  Spill lists_;  // for each shard: each list's rows and vectors, then a List for each, then their centres
};

}  // namespace tvgraph::neighbours

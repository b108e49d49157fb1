#pragma once

#include "storage/neighbours/vector_block.h"
#include "storage/neighbours/vector_file.h"

namespace tvgraph::neighbours {

// Cuts the space into cells by k-means on a sample. A row lies in the cell of the nearest centre.
class Cells {
 public:
  // A cell has about `usual_rows`, until the centres would take too much memory.
  Cells(const VectorFile& file, std::size_t usual_rows, const Context& context);

  std::size_t size() const { return starts_.size() - 1; }
  const VectorBlock& centres() const { return centres_; }
  // The rows lie cell after cell, and rise within each.
  std::uint64_t start(std::size_t cell) const { return starts_[cell]; }
  std::uint64_t rows_in(std::size_t cell) const { return starts_[cell + 1] - starts_[cell]; }
  std::vector<Node> rows(std::uint64_t first, std::size_t count) const;

 private:
  VectorBlock centres_;
  Spill rows_;
  std::vector<std::uint64_t> starts_;
};

}  // namespace tvgraph::neighbours

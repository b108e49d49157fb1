#pragma once

#include "storage/neighbours/vector_file.h"

namespace tvgraph::neighbours {

// Cuts the space into cells by k-means, so that a row is searched for in a few shards and not in all. A row lies in the
// cell of the nearest centre, and visits those whose border is close. How close is set so that the probes lose next to
// none of their neighbours.
class Cells {
 public:
  // Without probes there is one cell.
  Cells(const VectorFile& file, const Probes* probes, const Context& context);

  std::size_t size() const { return starts_.size() / 2; }
  std::uint64_t members(std::size_t cell) const { return starts_[2 * cell + 1] - starts_[2 * cell]; }
  std::uint64_t members_and_visitors(std::size_t cell) const { return starts_[2 * cell + 2] - starts_[2 * cell]; }
  // At most `count` of those, from the `first`. The members come first; each kind rises.
  std::vector<Node> rows(std::size_t cell, std::uint64_t first, std::uint64_t count) const;

 private:
  Spill rows_;
  std::vector<std::uint64_t> starts_;
};

}  // namespace tvgraph::neighbours

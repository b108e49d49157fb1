#pragma once

#include <memory>

#include "storage/neighbours/vector_file.h"

namespace tvgraph::neighbours {

// Some rows, in memory, to search among. It is built on one thread, and so is the same on every run.
class Shard {
 public:
  // The memory of one is about this, and it has as many rows as that allows. Neither depends on the budget.
  static constexpr std::size_t kBytes = 14 * kMiB;
  static std::size_t most_rows(std::size_t length);

  // `rows` rise. Without `exact` it is an HNSW index (Malkov and Yashunin, 2018), searched as widely as it must be to
  // find nearly all of the `count` nearest.
  Shard(const VectorFile& file, std::vector<Node> rows, std::size_t count, bool exact, const Context& context);
  ~Shard();

  // The nearest rows to `row`, other than itself; the nearest first. Safe from several threads.
  std::vector<Neighbour> search(Node row, Vector vector) const;

 private:
  struct Index;

  Vector vector_at(std::size_t place) const;
  std::vector<Neighbour> compare_all(Node row, Vector vector) const;
  void choose_width();

  std::vector<Node> rows_;
  std::size_t count_;
  Vectors vectors_;  // empty when the index holds them
  std::unique_ptr<Index> index_;
};

}  // namespace tvgraph::neighbours

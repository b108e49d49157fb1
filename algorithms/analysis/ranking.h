#pragma once

#include <bit>
#include <string>
#include <vector>

#include "storage/sort/number_sorter.h"
#include "storage/store/result_table.h"

namespace tvgraph {

// A key that sorts higher scores first. A score is never negative.
inline std::uint32_t falling(float score) { return ~std::bit_cast<std::uint32_t>(score); }

// Measures each class's ranking of any number of nodes, within a quarter of the context's memory.
class RankingTally {
 public:
  RankingTally(const std::vector<std::string>& classes, const Context& context);

  // `truth` has the classes that are true of the node, and may have others. A node with no label scores 0.
  void add(std::span<const std::uint32_t> truth, const ResultRow& row);
  std::vector<Ranking> finish();

 private:
  std::vector<Ranking> rankings_;
  std::uint64_t nodes_ = 0;
  NumberSorter<std::uint64_t> sorter_;  // the class, the falling score, and 1 if the class is true
};

}  // namespace tvgraph

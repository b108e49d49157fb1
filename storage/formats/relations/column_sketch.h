#pragma once

#include <cmath>
#include <set>

#include "storage/formats/cells/cell.h"

namespace tvgraph::formats {

// What a column's values are like as keys, in bounded memory. It keeps the values whose hashes are least, so two
// sketches keep the same ones and can be compared.
class ColumnSketch {
 public:
  explicit ColumnSketch(std::size_t most) : most_(most) {}

  void observe(const Cell& cell, bool plain_numbers);

  // These are exact while all values are kept.
  double distinct() const;
  bool all_different() const { return !repeats_; }
  // The share of its different values that the other has.
  double share_in(const ColumnSketch& other) const;

  std::uint64_t filled = 0;
  std::uint64_t wholes = 0;
  std::uint64_t fractions = 0;
  std::uint64_t dates = 0;
  double least = HUGE_VAL;  // of the numbers
  double greatest = -HUGE_VAL;

 private:
  std::uint64_t limit() const { return hashes_.size() < most_ ? UINT64_MAX : *hashes_.rbegin(); }

  std::size_t most_;
  std::set<std::uint64_t> hashes_;
  bool repeats_ = false;
};

}  // namespace tvgraph::formats

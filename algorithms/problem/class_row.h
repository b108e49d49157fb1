#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "algorithms/engine/sparse_row.h"

namespace tvgraph {

// With more classes than this, a node keeps scores for its likely ones alone, in a sparse row.
inline constexpr std::size_t kMostDenseClasses = 100;

// A node's scores: one for every class, or those of a sparse row.
template <class T>
class ClassRow {
 public:
  using Real = std::remove_const_t<T>;

  ClassRow(std::span<T> row, bool sparse) : scores(row), row_(row), sparse_(sparse) {
    if (sparse) scores = row.first(std::find(row.begin(), row.begin() + kSparseEntries, 0) - row.begin());
  }

  // The class of scores[i].
  std::size_t class_at(std::size_t i) const { return sparse_ ? static_cast<std::size_t>(row_[kSparseEntries + i]) : i; }
  Real score_of(std::size_t label) const {
    const std::size_t i = place_of(label);
    return i < scores.size() ? scores[i] : 0;
  }
  // The row must not be blank.
  std::size_t best_class() const { return class_at(std::ranges::max_element(scores) - scores.begin()); }

  // A sparse row that is full gives up its least likely class.
  void set(std::size_t label, Real score) {
    std::size_t i = place_of(label);
    if (sparse_) {
      if (i == kSparseEntries) i = std::ranges::min_element(scores) - scores.begin();
      row_[kSparseEntries + i] = static_cast<Real>(label);
      scores = row_.first(std::max(scores.size(), i + 1));
    }
    scores[i] = score;
  }
  void add(std::size_t label, Real score) { set(label, score_of(label) + score); }
  void set_only(std::size_t label) {
    std::ranges::fill(row_, 0);
    if (sparse_) scores = {};
    set(label, 1);
  }
  // Makes a sparse row drop the classes that score `least` or less.
  void prune(Real least) {
    if (!sparse_) return;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < scores.size(); ++i) {
      if (scores[i] <= least) continue;
      row_[kSparseEntries + kept] = row_[kSparseEntries + i];
      row_[kept++] = scores[i];
    }
    for (std::size_t i = kept; i < kSparseEntries; ++i) row_[i] = row_[kSparseEntries + i] = 0;
    scores = row_.first(kept);
  }

  std::span<T> scores;

 private:
  std::size_t place_of(std::size_t label) const {
    if (!sparse_) return label;
    std::size_t i = 0;
    while (i < scores.size() && class_at(i) != label) ++i;
    return i;
  }

  std::span<T> row_;
  bool sparse_;
};

template <class T, std::size_t kExtent>
ClassRow(std::span<T, kExtent>, bool) -> ClassRow<T>;

}  // namespace tvgraph

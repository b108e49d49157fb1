#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "algorithms/engine/program.h"

// Small steps on one node's row, and on a field of rows.
namespace tvgraph {

template <class Row>
auto row_sum(const Row& row) {
  return std::accumulate(row.begin(), row.end(), typename Row::value_type{0});
}

// Scales a row with no negative entry to sum 1, or blanks it when it has too little to go by. Returns which.
template <class Row>
bool normalise(const Row& row) {
  using Real = typename Row::value_type;
  const Real total = row_sum(row);
  const bool filled = total > std::numeric_limits<Real>::min();
  const Real scale = filled ? 1 / total : 0;
  for (Real& entry : row) entry *= scale;
  return filled;
}

template <class Row>
std::size_t largest(const Row& row) {
  return std::max_element(row.begin(), row.end()) - row.begin();
}

// row = softmax(scale * row). No entry becomes 0, so a class's bias can always revive it.
template <class Row>
void softmax(const Row& row, typename Row::value_type scale) {
  using Real = typename Row::value_type;
  constexpr Real kLeastExponent = -30;
  const Real top = row[largest(row)];
  for (Real& entry : row) entry = std::exp(std::max(scale * (entry - top), kLeastExponent));
  normalise(row);
}

template <class Real>
Rows<Real> copy_of(Engine& engine, const Rows<Real>& from, Use use = Use::kLocal) {
  Rows<Real> to(engine, from.columns(), use);
  each_node(engine, read(from), write(to)).apply([](auto a, auto b) { std::copy(a.begin(), a.end(), b.begin()); });
  return to;
}

}  // namespace tvgraph

#pragma once

#include <optional>

#include "algorithms/problem/problem.h"

// The two ways in which labels travel in poisson-tv: a linear solve, and a flood for the nodes that it did not reach.
namespace tvgraph {

// When a solve may stop.
struct Goal {
  double tolerance;
  // Without this, once the residual is `tolerance` of what it was. Given the energy at the start, once as many steps
  // again would lower it by less than `tolerance` of itself: that test does not pass while a front is still advancing.
  std::optional<double> energy;
  std::string_view curve = "residual";  // what the trace calls the residual
};

// Adds to u the solution of (diagonal - W) v = residual, by conjugate gradients. A node whose diagonal is 0 is held.
// Takes a gathered row and one other. Records in the summary when --iterations cuts it short.
template <class Real>
void solve_linear(const Problem<Real>& problem, const Scalars<Real>& diagonal, Rows<Real> residual, const Goal& goal,
                  Rows<Real>& u);

// Each row of `mix` sums to 1, or is blank: all 0. Blank rows take the mean of their other neighbours, a hop a pass,
// until none is left in any component that has a row. `mix` should be a gathered field.
template <class Real>
void flood(const Problem<Real>& problem, Rows<Real>& mix);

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

template <class Real>
Rows<Real> copy_of(Engine& engine, const Rows<Real>& from, Use use = Use::kLocal) {
  Rows<Real> to(engine, from.columns(), use);
  each_node(engine, read(from), write(to)).apply([](auto a, auto b) { std::copy(a.begin(), a.end(), b.begin()); });
  return to;
}

inline double mean_weight(const GraphInfo& graph) {
  return graph.edges == 0 ? 1 : graph.total_degree / (2 * static_cast<double>(graph.edges));
}

}  // namespace tvgraph

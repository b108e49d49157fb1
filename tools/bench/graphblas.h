#pragma once

#include <cstddef>
#include <memory>

#include "storage/store/store.h"

namespace tvgraph::bench {

// A stored graph as a SuiteSparse:GraphBLAS matrix of floats, with one value for all entries where it is unweighted.
class PeerMatrix {
 public:
  enum class Order { kAsGenerated, kByFallingDegree };

  PeerMatrix(const Store& store, Order order, unsigned threads);
  ~PeerMatrix();

  // The median time of a product with a dense right side: GrB_mxv for one column, and GrB_mxm for more. The first call
  // for a width tries each way to ask for it (semiring, layout, accumulating in place), and later ones use the fastest.
  double seconds(std::size_t columns);

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace tvgraph::bench

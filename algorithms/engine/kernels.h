#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "storage/store/adjacency.h"

namespace tvgraph {

// A sum over the neighbours j of node i. x has a row a node, and s one number. kernels/terms-inl.h has the formulas.
// The sparse kinds are for the rows of sparse_row.h.
enum class Gather : std::uint8_t {
  kSum,
  kVariation,
  kFlow,
  kFlowAndConductance,
  kDisagreement,
  kChosenSum,
  kSparseSum,
  kSparseVariation
};

constexpr bool is_sum(Gather gather) {
  return gather == Gather::kSum || gather == Gather::kChosenSum || gather == Gather::kSparseSum;
}
constexpr bool is_variation(Gather gather) {
  return gather == Gather::kVariation || gather == Gather::kSparseVariation;
}
constexpr bool reads_own_row(Gather gather) { return !is_sum(gather); }
constexpr bool reads_scale(Gather gather) {
  return gather == Gather::kChosenSum || (!is_sum(gather) && !is_variation(gather));
}
constexpr bool gives_row(Gather gather) { return !is_variation(gather); }
constexpr bool gives_number(Gather gather) { return is_variation(gather) || gather == Gather::kFlowAndConductance; }

// One slice of columns, of consecutive nodes.
struct Strided {
  char* data = nullptr;
  std::size_t stride = 0;  // bytes from a node to the next

  Strided from(std::size_t node) const { return {data + node * stride, stride}; }
};

// The values of one band's nodes.
struct Band {
  char* x = nullptr;
  char* s = nullptr;
};

// Where a kernel finds its operands. With one column, x and s are either separate arrays or one array of pairs.
struct KernelView {
  // From the stripe's first row. The kernel adds to `rows` and `numbers`.
  Strided own_x, own_s, rows, numbers;
  // From `first_band` on. Runs in other bands than these are passed over.
  std::span<const Band> bands;
  std::size_t first_band = 0;
  std::size_t x_offset = 0;  // of the slice, within a band's row
  std::size_t x_stride = 0;  // s has that of `own_s`
  std::size_t width = 1;     // the slice's columns
};

using Kernel = void (*)(std::string_view block, const KernelView& view);

// A slice fits a cache line. One of over half this many bytes may have any width; a narrower one has a power of two.
inline constexpr std::size_t kLeastRaggedBytes = 32;

// The kernel for this processor. `width` is the slice's columns.
Kernel choose_kernel(Gather gather, std::size_t real_bytes, std::size_t width);
Kernel sparse_kernel(Gather gather);
Kernel chosen_sum_kernel(std::size_t real_bytes);

}  // namespace tvgraph

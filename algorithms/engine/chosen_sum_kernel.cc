// The sum for a few nodes. Fetching the neighbours' rows is most of a gather's time, and this passes over the others'.
#include "algorithms/engine/kernels.h"

namespace tvgraph {
namespace {

template <class Real>
void add_block(std::string_view block, const KernelView& view) {
  const auto at = [](const Strided& array, std::size_t node) { return reinterpret_cast<Real*>(array.from(node).data); };
  while (!block.empty()) {
    const Run run = take_run(block);
    if (run.band - view.first_band >= view.bands.size()) continue;
    const Strided x{view.bands[run.band - view.first_band].x + view.x_offset, view.x_stride};
    for (std::size_t piece = 0; piece < run.pieces; piece += kGroupPieces) {
      const Group group = run.group(piece);
      for (std::size_t lane = 0; lane < group.lanes; ++lane) {
        if (*at(view.own_s, group.row(lane)) == 0) continue;
        Real* const sums = at(view.rows, group.row(lane));
        for (std::size_t step = 0; step < group.length; ++step) {
          const Real* const other = at(x, group.column(lane, step));
          const Real weight = run.weighted != 0 ? group.weight(lane, step) : 1;
          for (std::size_t k = 0; k < view.width; ++k) sums[k] += weight * other[k];
        }
      }
    }
  }
}

}  // namespace

Kernel chosen_sum_kernel(std::size_t real_bytes) {
  return real_bytes == sizeof(float) ? add_block<float> : add_block<double>;
}

}  // namespace tvgraph

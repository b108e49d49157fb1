#include "algorithms/engine/pairs.h"

#include "algorithms/engine/ranks/halo.h"

namespace tvgraph {
namespace {

template <class Real>
void interleave(const Band& from, std::size_t first, std::size_t end, char* to) {
  const auto* x = reinterpret_cast<const Real*>(from.x);
  const auto* s = reinterpret_cast<const Real*>(from.s);
  auto* pairs = reinterpret_cast<Real*>(to);
  for (std::size_t i = first; i < end; ++i) {
    pairs[2 * i] = x[i];
    pairs[2 * i + 1] = s[i];
  }
}

}  // namespace

bool Pairs::suits(const GatherStep& step) const {
  const Shape& shape = step.x->shape();
  const std::size_t nodes = part_.graph->info().nodes + part_.halo_nodes;
  return step.s != nullptr && shape.slice_width == 1 && 2 * shape.real_bytes * nodes <= memory_.bytes();
}

Band Pairs::band(const GatherStep& step, const BandPlace& place) const {
  const std::size_t real_bytes = step.x->shape().real_bytes;
  char* first = memory_.data() + 2 * real_bytes * ((place.in_halo ? part_.graph->info().nodes : 0) + place.first);
  return {first, first + real_bytes};
}

void Pairs::copy_own(const GatherStep& step) const {
  copy(step, {step.x->slice(0).data, step.s->slice(0).data}, part_.graph->info().nodes, band(step, {}).x);
}

void Pairs::copy_halo(const GatherStep& step, const Halo& halo) const {
  const BandPlace whole{.in_halo = true};
  copy(step, halo.band(whole), part_.halo_nodes, band(step, whole).x);
}

void Pairs::copy(const GatherStep& step, const Band& from, std::size_t nodes, char* to) const {
  constexpr std::size_t kNodesAtOnce = 65536;
  const auto work = step.x->shape().real_bytes == sizeof(float) ? interleave<float> : interleave<double>;
  context_.parallel_for(divide_up(nodes, kNodesAtOnce), [&](std::size_t i) {
    work(from, i * kNodesAtOnce, std::min(nodes, (i + 1) * kNodesAtOnce), to);
  });
}

}  // namespace tvgraph

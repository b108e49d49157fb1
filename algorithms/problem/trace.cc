#include "algorithms/problem/trace.h"

namespace tvgraph {

void Trace::begin(std::string_view quantity, std::uint64_t now) {
  std::erase_if(curves_, [&](const Curve& curve) { return curve.quantity == quantity; });
  curves_.push_back({std::string(quantity)});
  origin_ = now;
  next_ = 0;
  last_is_passing_ = false;
}

void Trace::add(std::uint64_t now, double value, std::optional<double> bound) {
  constexpr std::uint64_t kDensity = 20;  // points are about a twentieth of their iteration apart
  Curve& curve = curves_.back();
  const std::size_t size = curve.values.size() + (last_is_passing_ ? 0 : 1);
  const auto set_last = [size](auto& column, auto entry) {
    column.resize(size);
    column.back() = entry;
  };
  const std::uint64_t iteration = now - origin_;
  set_last(curve.iterations, iteration);
  set_last(curve.values, value);
  if (bound) set_last(curve.bounds, *bound);
  last_is_passing_ = !wants(now);
  if (!last_is_passing_) next_ = iteration + 1 + iteration / kDensity;
}

}  // namespace tvgraph

#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "algorithms/problem/problem.h"
#include "algorithms/selection/constants.h"
#include "storage/base/random.h"

namespace tvgraph::selection {

// Holds seeds out of trial runs. Each trial costs as much as the real run, so there are two at most: of half the seeds
// each when they are few, and a single one of a small part when that is test enough.
class Folds {
 public:
  explicit Folds(std::uint64_t seeds)
      : parts_(std::max(std::clamp<std::uint64_t>(seeds / kSmallFold, 2, 4), seeds / kLargeFold)),
        count_(seeds / parts_ >= kLargeFold ? 1 : 2) {}

  std::uint64_t count() const { return count_; }

  // The seeds that trial `fold` learns from. Each class, or each band of values, is dealt out evenly, and a class never
  // loses its only seed.
  template <class Real>
  SeedField<Real> kept(const Problem<Real>& problem, std::uint64_t fold) const {
    constexpr std::size_t kValueBands = 16;
    const bool classes = problem.seeds.task() == Task::kClassify;
    const double range = problem.highest() - problem.lowest();
    std::vector<std::uint64_t> dealt(classes ? problem.columns : kValueBands + 1);
    Seeds::Cursor labels(problem.seeds);
    Scalars<Real> field(problem.engine, Use::kLocal, [&](Node /*node*/) -> double {
      const std::optional<double> label = labels.next();
      if (!label) return SeedField<Real>::kNone;
      const auto group = static_cast<std::size_t>(classes ? *label : (*label - problem.lowest()) / range * kValueBands);
      const bool only = classes && std::round(problem.given.mean[group] * problem.given.count) == 1;
      return part_of(group, dealt[group]++) == fold && !only ? SeedField<Real>::kNone : *label;
    });
    return {problem.engine, std::move(field), problem.columns};
  }

 private:
  // Each round of the deal starts at a scrambled part, so that no pattern in the nodes' order lines up with it.
  std::uint64_t part_of(std::uint64_t group, std::uint64_t index) const {
    return (index + quick_hash(index / parts_ + (group << 32) + 1)) % parts_;
  }

  std::uint64_t parts_;
  std::uint64_t count_;
};

}  // namespace tvgraph::selection

#include "algorithms/learning/contradictions.h"

#include "algorithms/numerics/rows.h"

namespace tvgraph::learning {

void Contradictions::judge(std::size_t row, std::span<const float> prediction) {
  constexpr double kSurprisingOdds = 4;
  const Sample& sample = study_.sample;
  const std::size_t own = sample.class_of(row);
  const std::size_t rival = largest(prediction);
  const double odds = prediction[rival] / prediction[own];
  // A model that has seen no other seed of the class cannot speak of it.
  if (odds * std::min(1.0, sample.usual[own] / sample.usual[rival]) <= kSurprisingOdds || sample.class_sizes[own] < 2)
    return;
  doubts_.push_back({sample.nodes[row], static_cast<std::uint16_t>(own), static_cast<std::uint16_t>(rival),
                     static_cast<float>(odds / (1 + odds))});
}

void Contradictions::mark(Field& scores) {
  const Problem<float>& problem = study_.problem;
  if (const std::optional<double> epsilon = problem.options.epsilon) {
    std::ranges::sort(doubts_, {}, [](const Doubt& doubt) { return std::pair(-doubt.dissent, doubt.node); });
    double left = problem.given.count * square(*epsilon);
    doubts_.erase(
        std::ranges::find_if(doubts_, [&](const Doubt& doubt) { return (left -= square(doubt.dissent)) < 0; }),
        doubts_.end());
  }
  if (doubts_.empty()) return;
  std::ranges::sort(doubts_, {}, &Doubt::node);
  each_node(study_.engine, node_number(), read(problem.given.labels), update(scores))
      .apply([&doubts = doubts_, sparse = problem.sparse](Node node, float label, auto x) {
        const auto doubt = std::isnan(label) ? doubts.end() : std::ranges::lower_bound(doubts, node, {}, &Doubt::node);
        if (doubt == doubts.end() || doubt->node != node) return;
        ClassRow row(x, sparse);
        row.set(doubt->rival, doubt->dissent);
        row.set(doubt->own, 1 - doubt->dissent);
        row.prune(0);
      });
}

}  // namespace tvgraph::learning

#include "algorithms/learning/importance.h"

#include "algorithms/model/attribution.h"

namespace tvgraph::learning {

std::map<std::string, double> importance_of(const Study& study, Transforms& transforms, const Member& member,
                                            const Scaler& scaler) {
  constexpr std::size_t kMostTerms = 1 << 19;
  constexpr std::size_t kMostRows = 256;
  constexpr std::size_t kMostOutputs = 4;
  const Sample& sample = study.sample;
  const std::vector<Piece> pieces = transforms.pieces(member.slices, Sample::kAll);
  RowReader reader(study.store, pieces);
  SparseMatrix rows{.columns = member.inputs()};
  const std::size_t step = divide_up(sample.size(), std::clamp<std::size_t>(kMostTerms / rows.columns, 1, kMostRows));
  for (std::size_t i = 0; i < sample.size(); ++i) i % step == 0 ? rows.append_row(reader.next()) : reader.skip();

  std::map<std::string, std::vector<std::size_t>> parts;
  std::size_t input = 0;
  for (const Slice& slice : member.slices) {
    for (std::size_t j = slice.first; j < slice.first + slice.count; ++j) {
      parts[reads_relations(slice.transform)
                ? transforms.related()->sampled(slice.transform, Sample::kAll).names[j]
                : name_of_part(slice.transform, j, transforms.encoder() ? &transforms.encoder().value() : nullptr, {},
                               {})]
          .push_back(input++);
    }
  }
  std::vector<std::uint32_t> outputs = telling_targets(sample);
  outputs.resize(std::min(outputs.size(), kMostOutputs));
  std::map<std::string, double> importance;
  for (const std::uint32_t k : outputs) {
    const Matrix terms = attribute(member, rows, k, Shares::kQuick);
    for (const auto& [name, inputs] : parts) {
      for (std::size_t i = 0; i < terms.rows; ++i) {
        double sum = 0;
        for (const std::size_t j : inputs) sum += terms[i][j];
        importance[name] += std::abs(sum) * scaler.factor[k] / static_cast<double>(terms.rows * outputs.size());
      }
    }
  }
  return importance;
}

std::vector<Evidence> most_important_parts(const Ensemble& ensemble) {
  constexpr std::size_t kMostParts = 20;
  std::map<std::string, double> all;
  double total = 0;
  for (std::size_t m = 0; m < ensemble.trials.size(); ++m) {
    const Trial& trial = *ensemble.trials[m];
    const double weight = ensemble.stack.weights[m];
    for (const auto& [name, importance] : trial.importance) all[name] += weight * importance;
    if (trial.importance.empty())
      all[std::string(trial.candidate.diffused ? kNearbyLabels : trial.candidate.source)] += weight;
  }
  for (const auto& [name, weight] : all) total += weight;
  std::vector<Evidence> parts;
  for (const auto& [name, weight] : all) {
    if (weight > 0) parts.push_back({name, weight / total});
  }
  std::ranges::stable_sort(parts, std::greater(), &Evidence::weight);
  parts.resize(std::min(parts.size(), kMostParts));
  return parts;
}

}  // namespace tvgraph::learning

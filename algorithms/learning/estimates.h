#pragma once

#include <optional>
#include <vector>

#include "algorithms/model/objective.h"
#include "tvgraph/options.h"

namespace tvgraph::learning {

// Measures predictions for labels that nothing was fitted to. Each estimate has a 90% interval, and what guessing
// scores.
class Estimator {
 public:
  // `usual` is the mean target, and `classes` has their names. With `may_have_none`, a node need get no label.
  Estimator(Goal goal, const std::vector<double>& usual, const std::vector<std::string>& classes,
            bool may_have_none = false);

  // `weight` is how many seeds it stands for.
  void add(std::span<const float> prediction, std::span<const float> target, float weight);

  // The one to go by first. Empty with too few seeds.
  std::vector<Estimate> estimates();
  // Also sets the summary's single figures, and whether it is no better than guessing.
  void report(LearnSummary& summary);

 private:
  // Of two sums over the rows.
  struct Ratio {
    void add(double top, double bottom, double weight);
    double value() const { return tops / bottoms; }
    double standard_error() const;

    double tops = 0, bottoms = 0, top_squares = 0, products = 0, bottom_squares = 0;
  };
  struct Scored {
    float score;
    float weight;  // negative for a row that is not of the class
  };

  std::optional<Estimate> overall() const;
  void add_ranking(std::vector<Estimate>& all);

  Goal goal_;
  bool may_have_none_;
  std::vector<float> usual_;
  const std::vector<std::string>& classes_;
  std::size_t rarest_;
  double rows_ = 0;
  double weights_ = 0;
  double weight_squares_ = 0;
  std::vector<double> targets_;  // summed
  Ratio model_;
  Ratio guess_;
  std::vector<Scored> scored_;  // for the rarest class
  double median_rank_ = 0;
};

}  // namespace tvgraph::learning

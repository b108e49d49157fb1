#pragma once

#include "algorithms/learning/study.h"

namespace tvgraph::learning {

// The seeds whose class is a surprise to a model that has not seen their label.
class Contradictions {
 public:
  explicit Contradictions(const Study& study) : study_(study) {}

  // A seed is surprising when another class is much likelier, and also explains what is known of the node much better.
  // The second keeps a seed of a rare class from being doubted only because the class is rare.
  void judge(std::size_t row, std::span<const float> prediction);
  // Gives those seeds the model's odds in place of their label: the most surprising first, for as long as the seeds'
  // error stays within the option epsilon.
  void mark(Field& scores);

 private:
  struct Doubt {
    Node node;
    std::uint16_t own;
    std::uint16_t rival;
    float dissent;  // the rival's share of the two
  };

  const Study& study_;
  std::vector<Doubt> doubts_;
};

}  // namespace tvgraph::learning

#pragma once

#include <bitset>
#include <functional>

#include "algorithms/learning/study.h"

namespace tvgraph::learning {

// The scores that come from spreading the seeds' labels, with nothing fitted.
enum class Diffused : std::uint8_t {
  kSharp,     // poisson-tv's classes, the harmonic function, or what lies a short walk away
  kSmooth,    // the same before rounding, with the seeds' noise averaged, or from farther
  kDenoised,  // kSharp after further steps of total variation
  kPruned,    // classes, where each node passes on only its likelier ones
};

class Diffusion {
 public:
  using Wanted = std::bitset<4>;
  // The field has the likely classes alone, or a column for each output.
  using Consume = std::function<void(Diffused, Field, Block::Form)>;

  // `precise` is the same problem in double precision, if that is what it asks for.
  Diffusion(Study& study, const Problem<double>* precise) : study_(study), precise_(precise) {}

  bool offers(Diffused kind) const;
  // For classes the scores are chances, and for values they are predictions on the sample's scale.
  void run(std::uint8_t fold, Wanted wanted, const Consume& consume);

  // What the steps of total variation left of it in the latest run on values, as a share.
  double flattening = 1;

 private:
  template <class Real>
  void of_classes(const Problem<Real>& problem, std::uint8_t fold, Wanted wanted, const Consume& consume);
  template <class Real>
  void of_values(const Problem<Real>& problem, std::uint8_t fold, Wanted wanted, const Consume& consume);
  void of_labels(std::uint8_t fold, Wanted wanted, const Consume& consume);
  void of_ranking(std::uint8_t fold, const Consume& consume);
  bool prunes_always() const;

  Study& study_;
  const Problem<double>* precise_;
};

}  // namespace tvgraph::learning

#pragma once

#include <map>

#include "algorithms/learning/candidates.h"
#include "algorithms/learning/transforms.h"

namespace tvgraph::learning {

// Fits models side by side, each on one thread. The engine records each by itself, so that how many were fitted at
// once leaves no trace.
class Fitter {
 public:
  struct Job {
    bool grows_trees() const { return candidate.learner == Candidate::Learner::kTrees; }

    const Candidate& candidate;
    std::vector<Slice> slices;
    std::uint8_t fold;
    TrainingRows rows;
  };

  Fitter(Study& study, const Transforms& transforms, std::size_t lanes)
      : study_(study), transforms_(transforms), lanes_(lanes), models_(study.context.temp_dir()) {}

  // The model of the first job. Unless that has been fitted already, all of them are, and the others wait on disk.
  Member first_of(std::span<const Job> jobs);
  // Whether a lane would wait for the others, since trees take far longer than the rest.
  bool leave_a_lane_idle(std::span<const Job> jobs) const;

 private:
  using Key = std::pair<const Candidate*, std::uint8_t>;

  Member fit(const Job& job) const;
  void fit_all(std::span<const Job> jobs);

  Study& study_;
  const Transforms& transforms_;
  std::size_t lanes_;
  Spill models_;
  std::map<Key, std::pair<std::uint64_t, std::size_t>> places_;  // the start and the size of each
};

}  // namespace tvgraph::learning

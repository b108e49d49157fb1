#include "algorithms/learning/fitter.h"

#include <atomic>
#include <mutex>

#include "algorithms/learning/tree_learner.h"
#include "storage/base/archive.h"

namespace tvgraph::learning {

Member Fitter::fit(const Job& job) const {
  Member member{job.slices};
  if (job.grows_trees()) {
    const bool cells = job.slices[0].transform == Transform::kCells;
    member.forest = fit_trees(job.rows, cells ? transforms_.encoder().value().categorical_cells() : std::vector<bool>(),
                              study_.objective);
    return member;
  }
  std::vector<InputGroup> groups;
  groups.reserve(job.slices.size());
  for (const Slice& slice : job.slices) groups.push_back({slice.count, Transforms::scale_of(slice.transform)});
  const bool ridge = job.candidate.learner == Candidate::Learner::kRidge;
  member.linear = fit_linear(job.rows, groups, ridge ? Objective::of(Goal::kValues) : study_.objective,
                             job.candidate.penalty, &member.means);
  return member;
}

void Fitter::fit_all(std::span<const Job> jobs) {
  std::vector<const Job*> left;
  for (const Job& job : jobs) {
    if (!places_.contains({&job.candidate, job.fold})) left.push_back(&job);
  }
  std::ranges::stable_sort(left, std::greater(),
                           [](const Job* job) { return job->candidate.learner; });  // longest first
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  study_.context.parallel_for(std::min(lanes_, left.size()), [&](std::size_t /*lane*/) {
    for (std::size_t j = next++; j < left.size(); j = next++) {
      const std::string bytes = archive(fit(*left[j]));
      const std::lock_guard lock(mutex);
      places_[{&left[j]->candidate, left[j]->fold}] = {models_.size(), bytes.size()};
      models_.append(bytes.data(), bytes.size());
    }
  });
}

Member Fitter::first_of(std::span<const Job> jobs) {
  return unarchive<Member>(study_.engine.once([&] {
    const Key key(&jobs[0].candidate, jobs[0].fold);
    if (!places_.contains(key)) fit_all(jobs);
    const auto [start, size] = places_.at(key);
    std::string bytes(size, '\0');
    models_.read(start, bytes.data(), size);
    return bytes;
  }));
}

bool Fitter::leave_a_lane_idle(std::span<const Job> jobs) const {
  return static_cast<std::size_t>(std::ranges::count_if(jobs, &Job::grows_trees)) % lanes_ != 0;
}

}  // namespace tvgraph::learning

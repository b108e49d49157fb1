// The paper's Algorithm 5: Nesterov's loop with no sum over the graph. Each node estimates the seeds' error from rounds
// of average consensus with its neighbours, b_i += sum_j (b_j - b_i) / (max(n_i, n_j) + 1), where n counts neighbours.
// Consensus does not cross components, so each bounds the error of its own seeds.
#include "algorithms/methods/nesterov_loop.h"
#include "algorithms/methods/registry.h"

namespace tvgraph {
namespace {

constexpr std::uint64_t kUsualRounds = 50;  // enough to cross a well-connected graph; each costs a gather

template <class Real>
class Consensus {
 public:
  explicit Consensus(const Problem<Real>& problem)
      : engine_(problem.engine),
        rounds_(problem.options.consensus_rounds.value_or(kUsualRounds)),
        epsilon_(problem.options.epsilon.value_or(0)),
        mixing_(engine_, Use::kGathered),
        next_(engine_, Use::kGathered),
        seed_share_(problem.seed_shares()) {
    const Scalars<Real> neighbours = problem.neighbour_counts();
    each_node(engine_, read(neighbours), write(mixing_)).apply([](Real n, Real& mixing) { mixing = 1 / (n + 1); });
  }

  // Turns each node's squared miss into its own estimate of the projection's factor.
  void to_factors(Scalars<Real>& b) {
    for (std::uint64_t round = 0; round < rounds_; ++round) {
      each_node(engine_, disagreement(b, mixing_), read(b), write(next_)).apply([](Real pull, Real b_i, Real& next) {
        next = b_i + pull;
      });
      std::swap(b, next_);
    }
    each_node(engine_, update(b), read(seed_share_)).apply([epsilon = epsilon_](Real& b_i, Real share) {
      const double error = share > 0 ? std::sqrt(std::max<double>(b_i, 0) / (2 * share)) : 0;
      b_i = static_cast<Real>(epsilon > 0 ? pull_factor(epsilon, error) : 0);
    });
  }

 private:
  Engine& engine_;
  std::uint64_t rounds_;
  double epsilon_;
  Scalars<Real> mixing_;
  Scalars<Real> next_;
  Scalars<Real> seed_share_;
};

template <class Real>
class LocalProjection {
 public:
  LocalProjection(Engine& engine, Consensus<Real>& consensus) : consensus_(consensus), b_(engine, Use::kGathered) {}

  auto misses() { return write(b_); }
  static void note(Real& b_i, double miss) { b_i = static_cast<Real>(miss); }
  void settle() { consensus_.to_factors(b_); }
  auto factors() const { return read(b_); }

 private:
  Consensus<Real>& consensus_;
  Scalars<Real> b_;
};

template <class Real>
Rows<Real> message_passing(const Problem<Real>& problem) {
  Consensus consensus(problem);
  LocalProjection of_result(problem.engine, consensus);
  LocalProjection of_z(problem.engine, consensus);
  return nesterov_loop(problem, of_result, of_z);
}

Footprint footprint(Task /*task*/, std::size_t columns) {
  return {.columns = columns,
          .gathered_rows = 1,
          .gathered_scalars = 5,
          .other_rows = 2,
          .other_scalars = 3,
          .gathers_pairs = true};
}

}  // namespace

const MethodDefinition kMessagePassingMethod = {.name = "message-passing",
                                                .options = "epsilon mu consensus_rounds",
                                                .solvers = {message_passing<float>, message_passing<double>},
                                                .footprint = footprint};

}  // namespace tvgraph

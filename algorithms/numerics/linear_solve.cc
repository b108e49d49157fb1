#include "algorithms/numerics/linear_solve.h"

namespace tvgraph {
namespace {

constexpr std::uint64_t kMostSteps = 100000;  // never met, unless rounding defeats the stopping rule

template <class Real>
Real inverse_or_zero(Real value) {
  return value > 0 ? 1 / value : 0;
}

// Applies a stopping rule to a solve's steps.
class ConvergenceTest {
 public:
  ConvergenceTest(const StoppingRule& rule, double residual_squares)
      : rule_(rule), first_squares_(residual_squares), energy_(rule.energy.value_or(0)) {}

  bool converged(std::uint64_t steps, double energy_lost, double residual_squares) {
    if (!rule_.energy) return residual_squares <= square(rule_.tolerance) * first_squares_;
    constexpr double kRounding = 1e-7;  // the running energy is no more exact than this share of the first
    constexpr int kPatience = 2;
    energy_ = std::max(energy_ - energy_lost, kRounding * *rule_.energy);
    quiet_ = static_cast<double>(steps) * energy_lost <= rule_.tolerance * energy_ ? quiet_ + 1 : 0;
    return quiet_ >= kPatience;
  }

 private:
  StoppingRule rule_;
  double first_squares_;
  double energy_;
  int quiet_ = 0;
};

}  // namespace

// The diagonal is the preconditioner, and all columns share one step length, so every class meets the same filter. The
// gather also sums what predicts the next residual, which makes a step two passes and not three.
template <class Real>
void solve_linear(const Problem<Real>& problem, const Scalars<Real>& diagonal, Rows<Real> residual,
                  const StoppingRule& rule, Rows<Real>& u) {
  Engine& engine = problem.engine;
  Rows<Real> direction(engine, u.columns(), Use::kGathered);
  Rows<Real> image(engine, u.columns());  // (diagonal - W) direction
  double rr = 0;                          // sum_i |r_i|^2 / diagonal_i
  double size = 0;                        // the same, but a node with only faint edges cannot drown the others
  const auto advance = [&, least = static_cast<Real>(engine.graph().mean_weight())](double length, double keep) {
    each_node(engine, read(diagonal), read(image), update(u), update(residual), update(direction), sum(rr), sum(size))
        .apply([least, alpha = static_cast<Real>(length), beta = static_cast<Real>(keep)](
                   Real d, auto q, auto u_i, auto r, auto p, double& rr_total, double& size_total) {
          if (d == 0) return;
          const Real inverse = 1 / d;
          double squares = 0;
          for (std::size_t k = 0; k < r.size(); ++k) {
            u_i[k] += alpha * p[k];
            r[k] -= alpha * q[k];
            p[k] = inverse * r[k] + beta * p[k];
            squares += square<double>(r[k]);
          }
          rr_total += squares * inverse;
          size_total += squares / std::max(d, least);
        });
  };

  advance(0, 0);
  ConvergenceTest convergence(rule, size);
  const double first_size = size;
  problem.trace.begin(rule.curve, problem.summary.iterations);
  problem.trace.add(problem.summary.iterations, 1);
  for (std::uint64_t steps = 1; rr > 0; ++steps) {
    double pq = 0;
    double rq = 0;
    double qq = 0;
    each_node(engine, neighbour_sum(direction), read(diagonal), read(direction), read(residual), write(image), sum(pq),
              sum(rq), sum(qq))
        .apply([](auto around, Real d, auto p, auto r, auto q, double& pq_total, double& rq_total, double& qq_total) {
          double pq_i = 0;
          double rq_i = 0;
          double qq_i = 0;
          for (std::size_t k = 0; k < q.size(); ++k) {
            q[k] = d * p[k] - around[k];
            const double q_k = q[k];
            pq_i += p[k] * q_k;
            rq_i += r[k] * q_k;
            qq_i += q_k * q_k;
          }
          const Real inverse = inverse_or_zero(d);
          pq_total += pq_i;
          rq_total += rq_i * inverse;
          qq_total += qq_i * inverse;
        });
    if (!(pq > 0)) return;  // only rounding is left
    const double length = rr / pq;
    const double energy_lost = length * rr;
    advance(length, std::max(0.0, 1 + length * (length * qq - 2 * rq) / rr));
    problem.count_iteration();
    problem.trace.add(problem.summary.iterations, std::sqrt(size / first_size));
    if (convergence.converged(steps, energy_lost, size)) return;
    if (steps == problem.options.iterations.value_or(kMostSteps) && rr > 0) {
      problem.summary.stopped = Stopped::kIterationLimit;
      return;
    }
  }
}

template void solve_linear(const Problem<float>&, const Scalars<float>&, Rows<float>, const StoppingRule&,
                           Rows<float>&);
template void solve_linear(const Problem<double>&, const Scalars<double>&, Rows<double>, const StoppingRule&,
                           Rows<double>&);

}  // namespace tvgraph

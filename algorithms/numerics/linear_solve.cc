#include "algorithms/numerics/linear_solve.h"

#include <utility>

namespace tvgraph {
namespace {

// Of a solve that stops by its energy, which on a long graph would take a step for each hop. The other kind never
// comes near it.
constexpr std::uint64_t kMostSteps = 3000;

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
    if (!rule_.energy) {
      // At its present rate, the step that needs no gather will do.
      const double rate = std::min(1.0, residual_squares / std::exchange(last_squares_, residual_squares));
      return rate * residual_squares <= square(rule_.tolerance) * first_squares_;
    }
    constexpr double kRounding = 1e-7;  // the running energy is no more exact than this share of the first
    constexpr int kPatience = 2;
    energy_ = std::max(energy_ - energy_lost, kRounding * *rule_.energy);
    quiet_ = static_cast<double>(steps) * energy_lost <= rule_.tolerance * energy_ ? quiet_ + 1 : 0;
    return quiet_ >= kPatience;
  }

 private:
  StoppingRule rule_;
  double first_squares_;
  double last_squares_ = first_squares_;
  double energy_;
  int quiet_ = 0;
};

// Sums over the nodes, of a residual r and the image q of a direction.
struct Products {
  double rr = 0;
  double rq = 0;
  double qq = 0;

  double after(double length) const { return std::max(0.0, rr + length * (length * qq - 2 * rq)); }  // |r - length q|^2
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
  Products by_diagonal;                   // each node's term is divided by it
  Products size;                          // the same, but a node with only faint edges cannot drown the others
  const auto least = static_cast<Real>(engine.graph().mean_weight());
  each_node(engine, read(diagonal), read(residual), write(direction), sum(by_diagonal.rr), sum(size.rr))
      .apply([least](Real d, auto r, auto p, double& rr_total, double& size_total) {
        const Real inverse = inverse_or_zero(d);
        double squares = 0;
        for (std::size_t k = 0; k < r.size(); ++k) {
          squares += square<double>(r[k]);
          p[k] = inverse * r[k];
        }
        rr_total += squares * inverse;
        size_total += d > 0 ? squares / std::max(d, least) : 0;
      });
  const auto advance = [&](double length, double keep) {
    each_node(engine, read(diagonal), read(image), update(u), update(residual), update(direction), sum(by_diagonal.rr),
              sum(size.rr))
        .apply([least, alpha = static_cast<Real>(length), beta = static_cast<Real>(keep)](
                   Real d, auto q, auto u_i, auto r, auto p, double& rr_total, double& size_total) {
          if (d == 0) return;
          const Real inverse = 1 / d;
          double squares = 0;
          for (std::size_t k = 0; k < r.size(); ++k) {
            const Real p_k = p[k];
            const Real r_k = r[k] - alpha * q[k];
            u_i[k] += alpha * p_k;
            r[k] = r_k;
            p[k] = inverse * r_k + beta * p_k;
            squares += square<double>(r_k);
          }
          rr_total += squares * inverse;
          size_total += squares / std::max(d, least);
        });
  };
  // The residual after the last step is known, so a step of Jacobi's method after it costs no gather.
  const auto finish = [&](double length, bool relax) {
    each_node(engine, read(diagonal), read(image), read(residual), read(direction), update(u))
        .apply([relax, alpha = static_cast<Real>(length)](Real d, auto q, auto r, auto p, auto u_i) {
          const Real inverse = relax ? inverse_or_zero(d) : 0;
          for (std::size_t k = 0; k < r.size(); ++k) u_i[k] += alpha * p[k] + inverse * (r[k] - alpha * q[k]);
        });
  };

  ConvergenceTest convergence(rule, size.rr);
  const double first_size = size.rr;
  problem.trace.begin(rule.curve, problem.summary.iterations);
  problem.trace.add(problem.summary.iterations, 1);
  for (std::uint64_t steps = 1; by_diagonal.rr > 0; ++steps) {
    double pq = 0;
    each_node(engine, neighbour_sum(direction), read(diagonal), read(direction), read(residual), write(image), sum(pq),
              sum(by_diagonal.rq), sum(by_diagonal.qq), sum(size.rq), sum(size.qq))
        .apply([least](auto around, Real d, auto p, auto r, auto q, double& pq_total, double& rq_total,
                       double& qq_total, double& rq_size, double& qq_size) {
          double pq_i = 0;
          double rq_i = 0;
          double qq_i = 0;
          for (std::size_t k = 0; k < q.size(); ++k) {
            const Real entry = d * p[k] - around[k];
            const double q_k = entry;
            pq_i += p[k] * q_k;
            rq_i += r[k] * q_k;
            qq_i += q_k * q_k;
            q[k] = entry;
          }
          const Real inverse = inverse_or_zero(d);
          pq_total += pq_i;
          rq_total += rq_i * inverse;
          qq_total += qq_i * inverse;
          const double damped = d > 0 ? 1.0 / std::max(d, least) : 0;
          rq_size += rq_i * damped;
          qq_size += qq_i * damped;
        });
    if (!(pq > 0)) return;  // only rounding is left
    const double length = by_diagonal.rr / pq;
    const double left = size.after(length);
    problem.count_iteration();
    problem.trace.add(problem.summary.iterations, std::sqrt(left / first_size));
    if (convergence.converged(steps, length * by_diagonal.rr, left)) return finish(length, !rule.energy);
    if (steps == problem.options.iterations.value_or(kMostSteps)) {
      if (left > 0) problem.summary.stopped = Stopped::kIterationLimit;
      return finish(length, false);
    }
    advance(length, by_diagonal.after(length) / by_diagonal.rr);
  }
}

template void solve_linear(const Problem<float>&, const Scalars<float>&, Rows<float>, const StoppingRule&,
                           Rows<float>&);
template void solve_linear(const Problem<double>&, const Scalars<double>&, Rows<double>, const StoppingRule&,
                           Rows<double>&);

}  // namespace tvgraph

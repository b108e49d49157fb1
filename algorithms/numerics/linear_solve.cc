#include "algorithms/numerics/linear_solve.h"

#include <utility>

namespace tvgraph {
namespace {

// Of a solve that stops by its energy, which on a long graph would take a step for each hop. The other kind never
// comes near it.
constexpr std::uint64_t kMostSteps = 3000;

// With less of a direction kept in the next, it cannot be got back from that to enough digits.
constexpr double kLeastKept = 0.01;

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
Rows<Real> solve_linear(const Problem<Real>& problem, const Scalars<Real>& diagonal, Rows<Real> residual,
                        const StoppingRule& rule, Rows<Real> u) {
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
  // The direction before is (p - r / d) / beta, so u can take two steps at once, and is rewritten half as often.
  double owed = 0;  // alpha / beta of the step that u has yet to take
  const auto advance = [&](double length, double keep) {
    const auto turn = [least, alpha = static_cast<Real>(length), beta = static_cast<Real>(keep)](
                          Real d, auto q, auto r, auto p, double& rr_total, double& size_total) {
      if (d == 0) return;
      const Real inverse = 1 / d;
      double squares = 0;
      for (std::size_t k = 0; k < r.size(); ++k) {
        const Real r_k = r[k] - alpha * q[k];
        r[k] = r_k;
        p[k] = inverse * r_k + beta * p[k];
        squares += square<double>(r_k);
      }
      rr_total += squares * inverse;
      size_total += squares / std::max(d, least);
    };
    if (owed == 0 && keep >= kLeastKept) {
      each_node(engine, read(diagonal), read(image), update(residual), update(direction), sum(by_diagonal.rr),
                sum(size.rr))
          .apply(turn);
      owed = length / keep;
      return;
    }
    each_node(engine, read(diagonal), read(image), update(u), update(residual), update(direction), sum(by_diagonal.rr),
              sum(size.rr))
        .apply([turn, of_p = static_cast<Real>(length + owed), of_r = static_cast<Real>(owed)](
                   Real d, auto q, auto u_i, auto r, auto p, double& rr_total, double& size_total) {
          const Real back = of_r * inverse_or_zero(d);
          for (std::size_t k = 0; k < r.size(); ++k) u_i[k] += of_p * p[k] - back * r[k];
          turn(d, q, r, p, rr_total, size_total);
        });
    owed = 0;
  };
  // The residual after the last step is known, so a step of Jacobi's method after it costs no gather.
  const auto finish = [&](double length, bool relax) {
    const double jacobi = relax ? 1 : 0;
    each_node(engine, read(diagonal), read(image), read(residual), read(u), update(direction))
        .apply([of_p = static_cast<Real>(length + owed), of_r = static_cast<Real>(jacobi - owed),
                of_q = static_cast<Real>(jacobi * length)](Real d, auto q, auto r, auto u_i, auto p) {
          const Real inverse = inverse_or_zero(d);
          for (std::size_t k = 0; k < r.size(); ++k)
            p[k] = u_i[k] + of_p * p[k] + inverse * (of_r * r[k] - of_q * q[k]);
        });
    return std::move(direction);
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
    if (!(pq > 0)) break;  // only rounding is left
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
  return finish(0, false);
}

template Rows<float> solve_linear(const Problem<float>&, const Scalars<float>&, Rows<float>, const StoppingRule&,
                                  Rows<float>);
template Rows<double> solve_linear(const Problem<double>&, const Scalars<double>&, Rows<double>, const StoppingRule&,
                                   Rows<double>);

}  // namespace tvgraph

#include "algorithms/numerics/linear_solve.h"

namespace tvgraph {
namespace {

constexpr std::uint64_t kMostSteps = 100000;

template <class Real>
Real inverse_or_zero(Real value) {
  return value > 0 ? 1 / value : 0;
}

// Judges a solve's steps against its goal.
class Headway {
 public:
  Headway(const Goal& goal, double residual_squares)
      : goal_(goal), first_squares_(residual_squares), energy_(goal.energy.value_or(0)) {}

  bool enough(std::uint64_t steps, double energy_lost, double residual_squares) {
    if (!goal_.energy) return residual_squares <= square(goal_.tolerance) * first_squares_;
    constexpr double kRounding = 1e-7;  // the running energy is no more exact than this share of the first
    constexpr int kPatience = 2;
    energy_ = std::max(energy_ - energy_lost, kRounding * *goal_.energy);
    quiet_ = static_cast<double>(steps) * energy_lost <= goal_.tolerance * energy_ ? quiet_ + 1 : 0;
    return quiet_ >= kPatience;
  }

 private:
  Goal goal_;
  double first_squares_;
  double energy_;
  int quiet_ = 0;
};

}  // namespace

// The diagonal is the preconditioner, and all columns share one step length, so every class meets the same filter. The
// gather also sums what predicts the next residual, which makes a step two passes and not three.
template <class Real>
void solve_linear(const Problem<Real>& problem, const Scalars<Real>& diagonal, Rows<Real> residual, const Goal& goal,
                  Rows<Real>& u) {
  Engine& engine = problem.engine;
  Rows<Real> direction(engine, u.columns(), Use::kGathered);
  Rows<Real> image(engine, u.columns());  // (diagonal - W) direction
  double rr = 0;                          // sum_i |r_i|^2 / diagonal_i
  double size = 0;                        // the same, but a node with only faint edges cannot drown the others
  const auto advance = [&, least = static_cast<Real>(mean_weight(engine.graph()))](double length, double keep) {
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
  Headway headway(goal, size);
  const double first_size = size;
  problem.trace.begin(goal.curve, problem.summary.iterations);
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
    if (headway.enough(steps, energy_lost, size)) return;
    if (steps == problem.options.iterations.value_or(kMostSteps) && rr > 0) {
      problem.summary.stopped = Stopped::kIterationLimit;
      return;
    }
  }
}

template <class Real>
void flood(const Problem<Real>& problem, Rows<Real>& mix) {
  Engine& engine = problem.engine;
  double filled = 0;
  each_node(engine, read(mix), sum(filled)).apply([](auto row, double& count) { count += row_sum(row) > 0; });
  if (filled >= static_cast<double>(problem.reach.nodes())) return;

  Rows<Real> next(engine, mix.columns());
  for (double fresh = 1; fresh > 0 && filled < static_cast<double>(problem.reach.nodes()); filled += fresh) {
    each_node(engine, neighbour_sum(mix), read(mix), write(next), sum(fresh))
        .apply([](auto around, auto row, auto next_row, double& count) {
          const bool blank = row_sum(row) == 0;
          for (std::size_t k = 0; k < row.size(); ++k) next_row[k] = blank ? around[k] : row[k];
          if (blank) count += normalise(next_row);
        });
    each_node(engine, read(next), write(mix)).apply([](auto from, auto to) {
      for (std::size_t k = 0; k < to.size(); ++k) to[k] = from[k];
    });
    problem.count_iteration();
  }
}

template void solve_linear(const Problem<float>&, const Scalars<float>&, Rows<float>, const Goal&, Rows<float>&);
template void solve_linear(const Problem<double>&, const Scalars<double>&, Rows<double>, const Goal&, Rows<double>&);
template void flood(const Problem<float>&, Rows<float>&);
template void flood(const Problem<double>&, Rows<double>&);

}  // namespace tvgraph

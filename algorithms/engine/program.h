#pragma once

#include <numeric>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "algorithms/engine/field.h"

// Vertex programs. A program names what it gathers from a node's neighbours, the fields that it touches and the totals
// that it adds to; then it gives the function to apply at each node, which takes one argument for each:
//
//   each_node(engine, variation(x), write(s), sum(tv)).apply([mu](Real squares, Real& s_i, double& total) {
//     s_i = 1 / std::max(mu, std::sqrt(squares));
//     total += std::sqrt(squares);
//   });
//
// A row arrives as a std::span, whose size is a constant when there is one column; take it as `auto`. A program has at
// most one gather, and does not write what it gathers. The function runs on many threads and has no other effects.
namespace tvgraph {

// An operand declares itself to a Pass, and makes for each batch a cursor that maps a node's offset to the argument.
namespace operand {

template <class T, std::size_t kExtent>
struct RowCursor {
  T* data;
  std::size_t columns;
  std::size_t stride;

  std::span<T, kExtent> operator()(std::size_t i) const {
    return std::span<T, kExtent>(data + i * (kExtent == 1 ? 1 : stride), kExtent == 1 ? 1 : columns);
  }
};

template <class T, std::size_t kExtent, class Byte, class Real>
RowCursor<T, kExtent> rows_at(Byte* data, const Rows<Real>& like) {
  return {reinterpret_cast<T*>(data), like.columns(), like.state().shape().row_bytes() / sizeof(Real)};
}

template <class T, bool kScalar>
struct Field {
  const Rows<std::remove_const_t<T>>& field;
  Pass::Mode mode;
  std::size_t slot = 0;

  void declare(Pass& pass) {
    slot = pass.operands.size();
    pass.operands.push_back({&field.state(), mode});
    pass.wide |= field.columns() > 1;
  }
  template <std::size_t kExtent>
  auto cursor(const Batch& batch) const {
    if constexpr (kScalar) {
      return [data = reinterpret_cast<T*>(batch.operands[slot])](std::size_t i) -> T& { return data[i]; };
    } else {
      return rows_at<T, kExtent>(batch.operands[slot], field);
    }
  }
};

template <class Real>
struct Fields {
  std::span<const Rows<Real>* const> fields;
  std::size_t slot = 0;

  void declare(Pass& pass) {
    slot = pass.operands.size();
    for (const Rows<Real>* field : fields) pass.operands.push_back({&field->state(), Pass::Mode::kRead});
  }
  template <std::size_t kExtent>
  auto cursor(const Batch& batch) const {
    return [all = fields, pages = batch.operands.subspan(slot)](std::size_t i) {
      return [=](auto out) {
        for (std::size_t f = 0; f < all.size(); ++f) {
          for (const Real entry : rows_at<const Real, std::dynamic_extent>(pages[f], *all[f])(i))
            *out++ = static_cast<float>(entry);
        }
      };
    };
  }
};

template <class Row, class Real>
struct FlowAndConductance {
  Row flow;
  Real conductance;
};

template <class Real, Gather kGather>
struct Gathered {
  const Rows<Real>& x;
  const Scalars<Real>* s = nullptr;
  Gather kind = kGather;  // or another of the same result

  void declare(Pass& pass) const {
    pass.gather = {kind, &x.state(), s != nullptr ? &s->state() : nullptr};
    pass.wide |= x.columns() > 1;
  }
  template <std::size_t kExtent>
  auto cursor(const Batch& batch) const {
    const auto rows = rows_at<const Real, kExtent>(batch.gathered_rows, x);
    const std::size_t slices = x.state().shape().slices;
    const RowCursor<const Real, kExtent> numbers{reinterpret_cast<const Real*>(batch.gathered_numbers), slices, slices};
    return [=](std::size_t i) {
      if constexpr (kGather == Gather::kVariation) {
        const auto parts = numbers(i);
        return std::accumulate(parts.begin() + 1, parts.end(), parts[0]);
      } else if constexpr (kGather == Gather::kFlowAndConductance) {
        return FlowAndConductance<decltype(rows(i)), Real>{rows(i), numbers(i)[0]};
      } else if constexpr (kGather == Gather::kDisagreement) {
        return rows(i)[0];
      } else {
        return rows(i);
      }
    };
  }
};

struct Total {
  // Keeps the running total in a register.
  struct Cursor {
    double* home;
    double value = *home;

    double& operator()(std::size_t /*i*/) { return value; }
    void finish() const { *home = value; }
  };

  double& result;
  Pass::Total kind;
  std::size_t slot = 0;

  void declare(Pass& pass) {
    slot = pass.totals.size();
    pass.totals.push_back(kind);
  }
  template <std::size_t kExtent>
  Cursor cursor(const Batch& batch) const {
    return {batch.totals + slot};
  }
  void collect(const std::vector<double>& totals) const { result = totals[slot]; }
};

struct Totals {
  std::span<double> results;
  std::size_t slot = 0;

  void declare(Pass& pass) {
    slot = pass.totals.size();
    pass.totals.resize(slot + results.size(), Pass::Total::kSum);
  }
  template <std::size_t kExtent>
  auto cursor(const Batch& batch) const {
    return [all = std::span(batch.totals + slot, results.size())](std::size_t /*i*/) { return all; };
  }
  void collect(const std::vector<double>& totals) const {
    std::copy_n(totals.data() + slot, results.size(), results.begin());
  }
};

template <class T>
struct Constant {
  T value;

  void declare(Pass& /*pass*/) const {}
  template <std::size_t kExtent>
  auto cursor(const Batch& /*batch*/) const {
    return [copy = value](std::size_t /*i*/) { return copy; };
  }
};

struct NodeNumber {
  void declare(Pass& /*pass*/) const {}
  template <std::size_t kExtent>
  auto cursor(const Batch& batch) const {
    return [first = batch.first, step = batch.step](std::size_t i) { return static_cast<Node>(first + i * step); };
  }
};

}  // namespace operand

// The node's own part of a field. write() must set all of it, and need not find the old contents there.
template <class Real>
operand::Field<const Real, false> read(const Rows<Real>& field) {
  return {field, Pass::Mode::kRead};
}
template <class Real>
operand::Field<const Real, true> read(const Scalars<Real>& field) {
  return {field, Pass::Mode::kRead};
}
template <class Real>
operand::Field<Real, false> write(Rows<Real>& field) {
  return {field, Pass::Mode::kWrite};
}
template <class Real>
operand::Field<Real, true> write(Scalars<Real>& field) {
  return {field, Pass::Mode::kWrite};
}
template <class Real>
operand::Field<Real, false> update(Rows<Real>& field) {
  return {field, Pass::Mode::kUpdate};
}
template <class Real>
operand::Field<Real, true> update(Scalars<Real>& field) {
  return {field, Pass::Mode::kUpdate};
}

// A function that copies the node's rows of any number of fields, end to end and as floats, to an output iterator.
template <class Real>
operand::Fields<Real> read_all(std::span<const Rows<Real>* const> fields) {
  return {fields};
}

// The row sum_j W_ij x_j. Of `sparse` rows it is one too, which has the larger entries of the sum or less.
template <class Real>
operand::Gathered<Real, Gather::kSum> neighbour_sum(const Rows<Real>& x, bool sparse = false) {
  return {x, nullptr, sparse ? Gather::kSparseSum : Gather::kSum};
}
// The same where `chosen` is not 0. Elsewhere it may be left at 0, which is far quicker when few nodes are chosen.
template <class Real>
operand::Gathered<Real, Gather::kSum> neighbour_sum(const Rows<Real>& x, const Scalars<Real>& chosen,
                                                    bool sparse = false) {
  return {x, sparse ? nullptr : &chosen, sparse ? Gather::kSparseSum : Gather::kChosenSum};
}
// The number sum_j W_ij |x_j - x_i|^2.
template <class Real>
operand::Gathered<Real, Gather::kVariation> variation(const Rows<Real>& x, bool sparse = false) {
  return {x, nullptr, sparse ? Gather::kSparseVariation : Gather::kVariation};
}
// The row sum_j W_ij (s_i + s_j)(x_i - x_j).
template <class Real>
operand::Gathered<Real, Gather::kFlow> flow(const Rows<Real>& x, const Scalars<Real>& s) {
  return {x, &s};
}
// That row as .flow, and the number sum_j W_ij (s_i + s_j) as .conductance.
template <class Real>
operand::Gathered<Real, Gather::kFlowAndConductance> flow_and_conductance(const Rows<Real>& x, const Scalars<Real>& s) {
  return {x, &s};
}
// The number sum_j min(s_i, s_j)(x_j - x_i), whatever the weights.
template <class Real>
operand::Gathered<Real, Gather::kDisagreement> disagreement(const Scalars<Real>& x, const Scalars<Real>& s) {
  return {x, &s};
}

// Totals over all nodes, in double and in a fixed order. They start from 0, and are set when apply() returns.
inline operand::Total sum(double& total) { return {total, Pass::Total::kSum}; }
inline operand::Totals sum(std::span<double> totals) { return {totals}; }
inline operand::Total maximum(double& total) { return {total, Pass::Total::kMax}; }

template <class T>
operand::Constant<T> constant(T value) {
  return {value};
}
inline operand::NodeNumber node_number() { return {}; }

template <class... Operands>
class Program {
 public:
  explicit Program(Engine& engine, Operands... operands) : engine_(engine), operands_(std::move(operands)...) {}

  template <class Function>
  void apply(const Function& function) {
    Pass pass;
    std::apply([&](auto&... each) { (each.declare(pass), ...); }, operands_);
    pass.apply = [&](const Batch& batch) {
      const auto with = [&](const auto&... each) {
        if (pass.wide) return loop(function, batch.rows, each.template cursor<std::dynamic_extent>(batch)...);
        loop(function, batch.rows, each.template cursor<1>(batch)...);
      };
      std::apply(with, operands_);
    };
    const std::vector<double> totals = engine_.run(pass);
    std::apply([&](const auto&... each) { (collect(each, totals), ...); }, operands_);
  }

 private:
  // The function is a copy, so that the compiler knows that no store changes what it captured.
  template <class Function, class... Cursors>
  [[gnu::flatten]] static void loop(const Function function, std::size_t rows, Cursors... cursors) {
    for (std::size_t i = 0; i < rows; ++i) function(cursors(i)...);
    (finish(cursors), ...);
  }
  template <class Cursor>
  static void finish(const Cursor& cursor) {
    if constexpr (requires { cursor.finish(); }) cursor.finish();
  }
  template <class Operand>
  static void collect(const Operand& operand, const std::vector<double>& totals) {
    if constexpr (requires { operand.collect(totals); }) operand.collect(totals);
  }

  Engine& engine_;
  std::tuple<Operands...> operands_;
};

template <class... Operands>
Program<Operands...> each_node(Engine& engine, Operands... operands) {
  return Program<Operands...>(engine, std::move(operands)...);
}

}  // namespace tvgraph

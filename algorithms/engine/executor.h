#pragma once

#include <vector>

#include "algorithms/engine/block_feed.h"
#include "algorithms/engine/pairs.h"
#include "algorithms/engine/pass.h"
#include "algorithms/engine/plan.h"
#include "algorithms/engine/team.h"
#include "storage/base/context.h"

namespace tvgraph {

// Runs one pass over all nodes, wherever its state is. Threads take whole stripes, and totals are added stripe by
// stripe in order, so the bits of a result depend on neither the threads nor the plan.
class Executor {
 public:
  Executor(Team& team, const Paging& paging, const Plan& plan, BlockCache& blocks, const Context& context);

  // Returns the pass's totals.
  std::vector<double> run(const Pass& pass);

 private:
  struct Sums {
    State rows;
    State numbers;
  };
  class Lane;

  // Gathers as it goes when there are no `sums`.
  std::vector<double> apply(const Pass& pass, const Sums* sums);
  // For a gather whose operands are all in memory. Valid until the next call.
  KernelView find_operands(const GatherStep& step);
  // In windowed_gather.cc.
  void gather_by_windows(const GatherStep& step, Sums& sums);

  Team& team_;
  Halo* halo_;
  const Paging& paging_;
  const Plan& plan_;
  BlockCache& blocks_;
  const Context& context_;
  std::vector<std::uint32_t> stripes_;  // 0, 1, 2, ...
  Buffer<char> scratch_;
  Pairs pairs_;
  std::vector<Band> bands_;
};

// Hands out parts of a buffer, each on a cache line. Without a buffer it only measures.
class Carver {
 public:
  explicit Carver(char* buffer = nullptr) : buffer_(buffer) {}

  Strided take(std::size_t rows, std::size_t row_bytes) {
    const std::size_t start = std::exchange(used_, used_ + divide_up(rows * row_bytes, 64) * 64);
    return {buffer_ == nullptr ? nullptr : buffer_ + start, row_bytes};
  }
  std::size_t used() const { return used_; }

 private:
  char* buffer_;
  std::size_t used_ = 0;
};

// While one lives, this thread treats subnormal numbers as 0. Labels fade to them far from a seed, and some processors
// take a hundred times as long over each.
class FlushSubnormals {
 public:
  FlushSubnormals();
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;
  ~FlushSubnormals();

 private:
  [[maybe_unused]] unsigned saved_ = 0;
};

}  // namespace tvgraph

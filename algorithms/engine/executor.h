#pragma once

#include <functional>
#include <span>
#include <vector>

#include "algorithms/engine/block_feed.h"
#include "algorithms/engine/carver.h"
#include "algorithms/engine/grace.h"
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
  Executor(Team& team, const Paging& paging, const Plan& plan, BlockCache& blocks, Grace& grace,
           const Context& context);

  // Returns the pass's totals.
  std::vector<double> run(const Pass& pass);
  // The next pass takes it back.
  void free_scratch() { scratch_ = {}; }

 private:
  // Where a gather's sums wait for the vertex function.
  enum class SumsIn : std::uint8_t { kWorker, kWindow, kStore };
  struct StoredSums {
    State rows;
    State numbers;
  };
  // One slice of the sums of some consecutive stripes, which start with the node `first`.
  struct Window {
    std::size_t slice;
    std::span<const std::uint32_t> stripes;
    Node first;
    Strided rows;
    Strided numbers;
  };
  class Worker;

  // Gathers as it goes, unless the sums are `stored`.
  std::vector<double> apply(const Pass& pass, SumsIn place, const StoredSums* stored = nullptr);
  // For a gather whose operands are all in memory. Valid until the next call.
  KernelView find_operands(const GatherStep& step);

  // In windowed_gather.cc. The first `reserved` bytes of the scratch are left to `consume`.
  void gather_by_windows(const GatherStep& step, std::size_t reserved,
                         const std::function<void(const Window&)>& consume);
  // Copies a slice of some consecutive stripes of `state` to `out`. Each worker has two of `rooms`.
  void load_slice(const State& state, std::size_t slice, std::span<const std::uint32_t> stripes, Strided out,
                  Strided rooms);
  void store_sums(const GatherStep& step, StoredSums& sums);
  void for_pages(std::span<const std::uint32_t> stripes,
                 const std::function<void(std::size_t worker, const Page&)>& work);

  Team& team_;
  Halo* halo_;
  const Paging& paging_;
  const Plan& plan_;
  BlockCache& blocks_;
  Grace& grace_;
  const Context& context_;
  std::vector<std::uint32_t> stripes_;  // 0, 1, 2, ...
  Buffer<char> scratch_;
  Pairs pairs_;
  std::vector<Band> bands_;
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

#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "algorithms/engine/pass.h"
#include "algorithms/engine/plan.h"
#include "storage/store/graph_reader.h"

namespace tvgraph {

class Halo;

// Where a gather finds the values of one band's nodes.
struct BandPlace {
  bool in_halo = false;  // else among the process's own nodes
  Node first = 0;
  Node nodes = 0;
};

// The nodes that one process computes. It numbers them from 0; its node i is the whole graph's first + i * step.
struct Part {
  Database* database = nullptr;  // takes their stored state
  const GraphReader* graph = nullptr;
  Node first = 0;
  Node step = 1;
  std::vector<BandPlace> bands;
  std::vector<std::uint32_t> interior;  // the stripes that need nothing from the halo
  std::vector<std::uint32_t> boundary;  // and the others
  std::uint64_t halo_nodes = 0;
  std::size_t memory = 0;  // that the team holds for as long as it lasts
};

// The processes that run an engine together. Each makes the same calls in the same order. This class is the team of
// one; ranks/rank_team.h has the other kind.
class Team {
 public:
  // Pages of the whole graph, in order.
  using Produce = std::function<void(const Page&, char*)>;
  using Consume = std::function<void(const Page&, const char*)>;

  Team(Database& database, const GraphInfo& graph, const Footprint& footprint);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  virtual ~Team() = default;

  const GraphInfo& graph() const { return graph_.info(); }
  // Of the whole graph, in the store that has it.
  const Paging& paging() const { return paging_; }
  const Part& part() const { return part_; }

  // Whether this is the process that writes to the store.
  virtual bool leads() const { return true; }
  // Null when no other process has a node. Called once.
  virtual Halo* make_halo(bool /*resident*/) { return nullptr; }

  // The leader's bytes.
  virtual std::string broadcast(std::string bytes) { return bytes; }
  // The bits that any process has set.
  virtual std::uint8_t any_of(std::uint8_t bits) { return bits; }
  // Combines the totals of all stripes, in order. `by_stripe` has this process's, `width` apart.
  virtual std::vector<double> add_up(std::span<const Pass::Total> kinds, const double* by_stripe, std::size_t width);

  // Every process produces every page, and keeps its own rows.
  virtual void fill(State& state, const Produce& produce);
  // Only the leader produces, or consumes.
  virtual void scatter(State& state, const Produce& produce) { fill(state, produce); }
  virtual void collect(const State& state, const Consume& consume);

 protected:
  static void fold(std::span<const Pass::Total> kinds, const double* stripe, double* totals);

  GraphReader graph_;
  Paging paging_;
  Part part_;
};

}  // namespace tvgraph

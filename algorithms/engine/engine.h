#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "algorithms/engine/executor.h"
#include "algorithms/engine/journal.h"

namespace tvgraph {

// Whether neighbours will read a field. Those that they do have first call on memory.
enum class Use { kLocal, kGathered };

struct Ranks;

// Work on a field that does not go node by node.
class Rewrite {
 public:
  virtual ~Rewrite() = default;

  // It is shown every page in order, and then sets every page in order.
  virtual void read(const Page& page, const char* rows) = 0;
  virtual void write(const Page& page, char* rows) = 0;
};
// `memory` is what the engine can spare meanwhile.
using MakeRewrite = std::function<std::unique_ptr<Rewrite>(std::size_t memory, Grace& grace)>;

struct Checkpointing {
  // Makes a checkpoint durable; among ranks, only the leader's is called. Without it none is made.
  std::function<void(const Table&)> commit;
  double seconds = 60;
  double least_work = 0;             // between checkpoints, as a multiple of the time that the last one took
  std::optional<Table> resume_from;  // among ranks, the leader's counts
};

// Runs vertex programs over a stored graph within the context's memory: it places each field in memory or in the store,
// keeps as much of the adjacency as then fits, and takes checkpoints between passes. Methods use it through program.h.
class Engine {
 public:
  struct Release {
    Engine* engine;
    void operator()(State* state) const { engine->release(state); }
  };
  using StatePtr = std::unique_ptr<State, Release>;

  // With `ranks`, this is one of several engines that share the nodes. All must be given the same calls.
  Engine(Database& database, const GraphInfo& graph, const Footprint& footprint, const Context& context,
         Checkpointing checkpointing = {}, Ranks* ranks = nullptr);

  const GraphInfo& graph() const { return team_->graph(); }
  // Whether this engine is the one that scan() shows the rows to.
  bool leads() const { return team_->leads(); }
  const Context& context() const { return context_; }
  // The most bytes a node that the fields have held at once.
  std::size_t peak_node_bytes() const { return peak_node_bytes_; }

  StatePtr allocate(const Shape& shape, Use use);
  // Returns the totals. When the monitor has cancelled, this takes a checkpoint instead, if there is time for one, and
  // throws Interrupted.
  std::vector<double> run(const Pass& pass);

  // These two visit the pages in order on the calling thread, to bring data in from outside and to take the answer out.
  // What scan() sees must not steer later passes, since a resumed run would not see it.
  void fill(State& state, const std::function<void(const Page&, char*)>& produce);
  void scan(const State& state, const std::function<void(const Page&, const char*)>& consume) const;

  // These two count as passes. Like totals, and unlike a scan, what they give reaches every rank and a resumed run, so
  // it may steer them.
  //
  // Appends the first `columns` numbers of some nodes' rows to `out`, as floats. The nodes must rise.
  void sample(const State& state, std::size_t columns, std::span<const Node> nodes, Spill& out);
  // What `work` returns, such as a fitted model. Only the leader calls it, and a resumed run does not call it again. It
  // may throw Interrupted.
  std::string once(const std::function<std::string()>& work);

  // For long work between passes. Throws Interrupted soon after the monitor has cancelled.
  void poll() const { grace_.check(); }

  // Counts as a pass. Only the leader calls `make`.
  void rewrite(State& state, const MakeRewrite& make);

 private:
  struct Entry {
    std::uint64_t serial;
    Use use;                // whose memory it has
    bool computed = false;  // written by a pass, so a checkpoint must hold it
  };

  void release(State* state);
  Journal::Fields computed_fields() const;
  void checkpoint_if_due();
  // The totals of a pass that a resumed run need not make. Otherwise this is a moment for a checkpoint.
  std::optional<std::vector<double>> replay_or_checkpoint(const Pass& pass);
  // Appends to `out` what the leader's `produce` does, on every rank and in a resumed run.
  void share(const std::function<void(Spill&)>& produce, Spill& out);

  const Context& context_;
  std::unique_ptr<Team> team_;
  Plan plan_;
  Paging paging_;
  BlockCache blocks_;
  mutable Grace grace_;
  Executor executor_;
  Journal journal_;
  Checkpointing checkpointing_;
  std::chrono::steady_clock::time_point last_checkpoint_ = std::chrono::steady_clock::now();
  std::chrono::duration<double> checkpoint_took_{};

  std::map<State*, Entry> states_;
  std::uint64_t next_serial_ = 0;
  std::size_t local_bytes_ = 0;     // resident
  std::size_t gathered_bytes_ = 0;  // resident
  std::size_t node_bytes_ = 0;
  std::size_t peak_node_bytes_ = 0;
};

}  // namespace tvgraph

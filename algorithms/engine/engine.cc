#include "algorithms/engine/engine.h"

#include <algorithm>
#include <stdexcept>

#include "algorithms/engine/ranks/rank_team.h"

namespace tvgraph {

Engine::Engine(Database& database, const GraphInfo& graph, const Footprint& footprint, const Context& context,
               Checkpointing checkpointing, Ranks* ranks)
    : context_(context),
      team_(ranks != nullptr && ranks->network.ranks() > 1 ? make_rank_team(*ranks, database, graph, footprint, context)
                                                           : std::make_unique<Team>(database, graph, footprint)),
      plan_(Plan::make(*team_->part().graph, footprint,
                       context.workspace() - team_->part().memory - footprint.reserved_bytes, context.threads(),
                       team_->part().halo_nodes)),
      paging_{*team_->part().database, team_->part().graph->layout(), plan_.page_rows, plan_.most_values_read_ahead},
      blocks_(*team_->part().graph, plan_.workers),
      grace_(context, ranks == nullptr || ranks->network.ranks() == 1),
      executor_(*team_, paging_, plan_, blocks_, grace_, context),
      journal_(*team_, context.temp_dir()),
      checkpointing_(std::move(checkpointing)) {
  // Adjacency gets what the fields cannot use: they are read and written, and it is only read.
  const std::uint64_t local = paging_.nodes() * (footprint.bytes() - footprint.gathered_bytes());
  const std::uint64_t smallest = paging_.nodes() * footprint.real_bytes;
  const std::uint64_t for_local = plan_.resident_bytes - plan_.gathered_bytes;
  blocks_.resize(for_local >= local ? for_local - local : for_local % smallest);
  if (team_->any_of(leads() && checkpointing_.resume_from) != 0)
    journal_.resume(checkpointing_.resume_from.value_or(Table()));
}

Engine::StatePtr Engine::allocate(const Shape& shape, Use use) {
  const std::size_t bytes = paging_.nodes() * shape.row_bytes();
  const bool reserved = use == Use::kGathered && gathered_bytes_ + bytes <= plan_.gathered_bytes;
  const bool resident =
      reserved || local_bytes_ + bytes + plan_.gathered_bytes + blocks_.bytes() <= plan_.resident_bytes;
  StatePtr state(new State(paging_, shape, resident), Release{this});
  states_.emplace(state.get(), Entry{next_serial_++, reserved ? Use::kGathered : Use::kLocal});
  (reserved ? gathered_bytes_ : local_bytes_) += state->resident_bytes();
  node_bytes_ += shape.row_bytes();
  peak_node_bytes_ = std::max(peak_node_bytes_, node_bytes_);
  return state;
}

void Engine::release(State* state) {
  const std::unique_ptr<State> owned(state);
  const auto entry = states_.extract(state);
  if (entry.empty()) return;
  (entry.mapped().use == Use::kGathered ? gathered_bytes_ : local_bytes_) -= state->resident_bytes();
  node_bytes_ -= state->shape().row_bytes();
}

Journal::Fields Engine::computed_fields() const {
  Journal::Fields fields;
  for (const auto& [state, entry] : states_) {
    if (entry.computed) fields[entry.serial] = state;
  }
  return fields;
}

void Engine::checkpoint_if_due() {
  constexpr std::uint8_t kCancelled = 1;
  constexpr std::uint8_t kDue = 2;
  const auto now = std::chrono::steady_clock::now();
  const std::chrono::duration<double> waited = now - last_checkpoint_;
  const bool due = waited.count() >= checkpointing_.seconds && waited >= checkpointing_.least_work * checkpoint_took_;
  const std::uint8_t reasons = team_->any_of((grace_.cancelled() ? kCancelled : 0) | (due ? kDue : 0));
  if (checkpointing_.commit && reasons != 0) {
    if (const std::optional<Table> saved = journal_.save(computed_fields(), grace_)) checkpointing_.commit(*saved);
    last_checkpoint_ = std::chrono::steady_clock::now();
    checkpoint_took_ = last_checkpoint_ - now;
  }
  if ((reasons & kCancelled) != 0) throw Interrupted();
}

std::optional<std::vector<double>> Engine::replay_or_checkpoint(const Pass& pass) {
  if (journal_.resuming()) return journal_.replay(pass, computed_fields());
  checkpoint_if_due();
  return std::nullopt;
}

std::vector<double> Engine::run(const Pass& pass) {
  std::optional<std::vector<double>> totals = replay_or_checkpoint(pass);
  for (const auto& [state, mode] : pass.operands) {
    if (mode == Pass::Mode::kRead) continue;
    if (pass.gather && (state == pass.gather->x || state == pass.gather->s)) {
      throw std::logic_error("a vertex program writes a field that it gathers");
    }
    states_.at(state).computed = true;
  }
  if (!totals) {
    totals = executor_.run(pass);
    journal_.record(pass, *totals);
  }
  return *totals;
}

// The journal takes it for a pass whose one total is the number of bytes.
void Engine::share(const std::function<void(Spill&)>& produce, Spill& out) {
  const Pass pass{.totals = {Pass::Total::kSum}};
  if (const auto size = replay_or_checkpoint(pass))
    return journal_.replay_bytes(static_cast<std::uint64_t>(size->at(0)), out);
  const std::uint64_t start = out.size();
  produce(out);
  const auto size = load<std::uint64_t>(team_->broadcast(std::string(bytes_of(out.size() - start))).data());
  journal_.record(pass, {static_cast<double>(size)});
  for (std::uint64_t done = 0; done < size; done += kMiB) {
    std::string part(leads() ? std::min<std::uint64_t>(kMiB, size - done) : 0, '\0');
    if (leads()) out.read(start + done, part.data(), part.size());
    part = team_->broadcast(std::move(part));
    if (!leads()) out.append(part.data(), part.size());
    if (checkpointing_.commit) journal_.record_bytes(part);
  }
}

void Engine::sample(const State& state, std::size_t columns, std::span<const Node> nodes, Spill& out) {
  std::vector<float> values(columns);
  const auto take_rows = [&](const Page& page, const char* rows) {
    for (; !nodes.empty() && nodes[0] < page.first + page.rows; nodes = nodes.subspan(1)) {
      const char* row = rows + (nodes[0] - page.first) * state.shape().row_bytes();
      const bool single = state.shape().real_bytes == sizeof(float);
      for (std::size_t k = 0; k < columns; ++k)
        values[k] = single ? load<float>(row, k) : static_cast<float>(load<double>(row, k));
      out.append(values.data(), columns * sizeof(float));
    }
  };
  share([&](Spill& /*out*/) { team_->collect(state, take_rows); }, out);
}

std::string Engine::once(const std::function<std::string()>& work) {
  Spill kept(context_.temp_dir());
  const auto produce = [&](Spill& out) {
    bool interrupted = false;
    try {
      const std::string made = leads() ? work() : "";
      out.append(made.data(), made.size());
    } catch (const Interrupted&) {
      interrupted = true;
    }
    if (team_->any_of(interrupted ? 1 : 0) == 0) return;
    checkpoint_if_due();
    throw Interrupted();
  };
  share(produce, kept);
  std::string bytes(kept.size(), '\0');
  kept.read(0, bytes.data(), bytes.size());
  return bytes;
}

void Engine::rewrite(State& state, const MakeRewrite& make) {
  const Pass pass{.operands = {{&state, Pass::Mode::kUpdate}}};
  const bool replayed = replay_or_checkpoint(pass).has_value();
  states_.at(&state).computed = true;
  if (replayed) return;
  const std::size_t cached = blocks_.bytes();
  blocks_.resize(0);
  executor_.free_scratch();
  {
    const std::size_t spare = plan_.resident_bytes + plan_.scratch_bytes - local_bytes_ - gathered_bytes_;
    const std::unique_ptr<Rewrite> work = leads() ? make(spare, grace_) : nullptr;
    team_->collect(state, [&](const Page& page, const char* rows) { work->read(page, rows); });
    team_->scatter(state, [&](const Page& page, char* rows) { work->write(page, rows); });
  }
  blocks_.resize(cached);
  journal_.record(pass, {});
}

void Engine::fill(State& state, const std::function<void(const Page&, char*)>& produce) {
  team_->fill(state, [&](const Page& page, char* rows) {
    grace_.check();
    produce(page, rows);
  });
}

void Engine::scan(const State& state, const std::function<void(const Page&, const char*)>& consume) const {
  if (journal_.resuming()) Journal::refuse(team_->paging().database);
  team_->collect(state, [&](const Page& page, const char* rows) {
    grace_.check();
    consume(page, rows);
  });
}

}  // namespace tvgraph

// tvgraph-mpi: `tvgraph learn` on the ranks that mpirun starts. Rank 0 reads the labels, speaks, and writes the store.

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <numeric>
#include <thread>

#include "algorithms/learn.h"
#include "algorithms/learn_options.h"
#include "plugin/core/operations/learn.h"
#include "plugin/core/resources.h"
#include "plugin/core/sources.h"
#include "storage/base/bytes.h"
#include "storage/base/machine.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/job.h"
#include "tools/cli/framework/process.h"
#include "tools/mpi/mpi_network.h"
#include "tools/mpi/shared_inputs.h"
#include "tools/support/flag_values.h"
#include "tvgraph/error.h"

namespace tvgraph::cli {
namespace {

// What MPI itself, the messages in flight and the scratch store add to a process.
constexpr std::size_t kRankOverhead = 28 * kMiB;

MpiNetwork* world = nullptr;  // a Command's function takes only its arguments

// Ranks on one machine divide its cores and its memory.
Arguments with_defaults(Arguments arguments) {
  const unsigned sharers = world->ranks_on_this_machine();
  const unsigned threads = std::clamp(std::thread::hardware_concurrency() / sharers, 1U, usable_cores());
  const std::uint64_t memory = std::max<std::uint64_t>(usable_memory() / 2 / sharers, kLeastMemory);
  arguments.options.emplace("threads", std::to_string(threads));
  arguments.options.emplace("memory", std::to_string(memory));
  return arguments;
}

// mpirun can give each rank its own words. They may differ in what the rank uses, and not in what it computes.
void require_same_flags(const Arguments& arguments) {
  core::OptionTexts given = arguments.options;
  if (arguments.has("split")) given["split"] = arguments.text("split");
  std::vector<std::string> names = {"split", "name"};
  for (const LearnOption& each : learn_options()) names.emplace_back(each.name);
  for (const std::string& name : names) {
    const std::string own = given.contains(name) ? "=" + given[name] : "";
    if (world->broadcast(own) != own) throw UsageError(phrase("{} is not as rank 0 has it", option(name)));
  }
}

void require_same_graph(const Store& store) {
  const std::optional<Relations>& relations = store.catalog().relations;
  const std::string own(bytes_of(store.graph().fingerprint + (relations ? relations->fingerprint : 0)));
  if (world->broadcast(own) == own) return;
  throw StoreError(Place(store.path()), "this store's graph is not the one that rank 0 has; copy rank 0's store here");
}

int run(const Arguments& typed) {
  const Arguments arguments = with_defaults(typed);
  const bool leads = world->rank() == 0;
  const std::string path = arguments.text("DB");
  const auto split = static_cast<Split>(choice(arguments, "split", {"arcs", "modulo"}));
  Job job(arguments, /*silent=*/!leads);
  Context::Limits limits = limits_for(job.options().resources, path);
  if (world->ranks() > 1) limits.workspace -= kRankOverhead;
  const Context context(limits, &job.terminal());

  const LabelInput label_file = job.label_file("labels");
  LearnOptions options = job.options().learn;
  if (!leads) options.class_shares_file.clear();
  options = core::settle_options(options, label_file, context);
  const std::unique_ptr<LabelSource> source = leads ? core::source_of(label_file) : nullptr;
  require_same_flags(arguments);
  options.class_shares = share_class_shares(*world, options.class_shares);
  options.resume = options.resume && leads;  // only its store has the checkpoint

  const DatabaseOptions reading = database_options(job.options().resources, path);
  std::optional<Store> store;
  if (leads) store.emplace(path, Access::kWrite, reading);
  SharedLabels labels(*world, source.get());  // the others wait here while it opens the store
  if (!leads) store.emplace(path, Access::kRead, reading);
  require_same_graph(*store);
  world->all_gather(0);  // so that no rank starts while another refuses

  Ranks ranks{*world, split, reading.direct_reads};
  const LearnSummary summary = learn(*store, labels, options, context, &ranks);
  const std::vector<std::uint64_t> sent = world->all_gather(ranks.bytes_sent);
  const std::uint64_t exchanged = std::accumulate(sent.begin(), sent.end(), std::uint64_t{0});
  if (leads) {
    core::Summary said = core::summarise(summary, options);
    said.lines.push_back(
        {.fault = fmt::format("{} exchanged {}", counted(world->ranks(), "rank"), format_bytes(exchanged))});
    said.json.insert(said.json.size() - 1,
                     fmt::format(R"(,"ranks":{},"bytes_exchanged":{},"most_bytes_sent":{})", world->ranks(), exchanged,
                                 *std::max_element(sent.begin(), sent.end())));
    job.summarise(said);
  }
  return summary.stopped == Stopped::kInterrupted ? kExitInterrupted : 0;
}

int dispatch_learn(int argc, char** argv) {
  const std::string example = "mpirun -n 8 tvgraph-mpi learn graph.db --labels known.csv";
  Command command = learn_command();
  command.examples = {example};
  command.run = run;
  command.groups.push_back(
      {"Ranks (--threads and --memory are for each; by default a machine's are divided)",
       {{"split", "RULE", "arcs (default): ranges with equally many arcs; modulo: node i to rank i mod N"}}});
  return dispatch(
      {.name = "tvgraph-mpi", .summary = "Learns labels as tvgraph does, on several machines.", .examples = {example}},
      {command}, argc, argv);
}

// Of all the ranks that fail, only the lowest says why.
int run_and_conclude(int argc, char** argv) {
  const auto speaks = [] { return world->conclude(true) == world->rank(); };
  const auto with_rank = [](const std::exception& error) {
    const auto* ours = dynamic_cast<const Error*>(&error);
    Message message = ours != nullptr ? ours->message() : Message{.fault = error.what()};
    message.place.file =
        fmt::format("rank {}{}{}", world->rank(), message.place.file.empty() ? "" : ": ", message.place.file);
    return message;
  };
  int status = 0;
  try {
    status = dispatch_learn(argc, argv);
  } catch (const PeerFailed&) {
    status = 0;  // the failing rank's stands
  } catch (const UsageError& error) {
    if (!speaks()) return 0;
    if (world->rank() == 0) throw;
    throw UsageError(with_rank(error));
  } catch (const std::exception& error) {
    if (!speaks()) return 0;
    if (world->rank() == 0 || dynamic_cast<const Interrupted*>(&error) != nullptr) throw;
    throw Error(with_rank(error));
  }
  world->conclude(false);
  return status;
}

}  // namespace
}  // namespace tvgraph::cli

int main(int argc, char** argv) {
  using namespace tvgraph::cli;
  world = new MpiNetwork(argc, argv);  // never freed: after a failure MPI may still write to its buffers
  const int nowhere = world->rank() != 0 ? ::open("/dev/null", O_WRONLY | O_CLOEXEC) : -1;
  if (nowhere >= 0) ::dup2(nowhere, STDOUT_FILENO);
  return world->finish(run_process([&] { return run_and_conclude(argc, argv); }));
}

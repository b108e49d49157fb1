// tvgraph-bench: an iteration of tvgraph beside what it is measured against, in one process. The two take turns, and
// each figure is a median over the turns, so that a noisy machine slows both alike.

#include <fmt/format.h>

#include <array>
#include <filesystem>
#include <optional>

#include "plugin/core/resources.h"
#include "storage/base/text.h"
#include "storage/ingest/ingest.h"
#include "storage/store/temporary_directory.h"
#include "tools/bench/gathers.h"
#include "tools/bench/graphblas.h"
#include "tools/bench/graphs.h"
#include "tools/bench/timing.h"
#include "tools/cli/framework/command.h"
#include "tools/cli/framework/process.h"
#include "tools/support/flag_values.h"

namespace tvgraph::bench {
namespace {

using Measure = std::function<double()>;

class Bench {
 public:
  explicit Bench(const cli::Arguments& arguments)
      : scale_(static_cast<int>(cli::whole(arguments, "scale", 10, 30).value_or(22))),
        turns_(cli::whole(arguments, "turns", 1, 99).value_or(5)),
        directory_(arguments.text("stores")) {
    if (directory_.empty()) directory_ = temporary_.emplace("").path();
    limits_ = limits_for({.temp_dir = directory_}, directory_);
  }

  void rmat() const {
    Store store(ingested(Kind::kRmat), Access::kWrite);
    {
      PeerMatrix peer(store, PeerMatrix::Order::kAsGenerated, limits_.threads);
      compare("lp, R-MAT", ours(store, Method::kLp), "GrB_mxv", [&] { return peer.seconds(1); });
      compare("nesterov, R-MAT", ours(store, Method::kNesterov), "GrB_mxv", [&] { return peer.seconds(1); });
      compare("lp, 10 classes, R-MAT", ours(store, Method::kLp, 10), "GrB_mxm", [&] { return peer.seconds(10); });
    }
    PeerMatrix peer(store, PeerMatrix::Order::kByFallingDegree, limits_.threads);
    compare("nesterov, R-MAT", ours(store, Method::kNesterov), "GrB_mxv by degree", [&] { return peer.seconds(1); });
  }

  void regular(Kind kind) const {
    Store store(ingested(kind), Access::kWrite);
    PeerMatrix peer(store, PeerMatrix::Order::kAsGenerated, limits_.threads);
    compare("lp, " + name(kind), ours(store, Method::kLp), "GrB_mxv", [&] { return peer.seconds(1); });
    compare("lp, 10 classes, " + name(kind), ours(store, Method::kLp, 10), "GrB_mxm", [&] { return peer.seconds(10); });
  }

  void threads() const {
    Store store(ingested(Kind::kRmat), Access::kWrite);
    for (const auto& [label, method] : {std::pair("lp", Method::kLp), std::pair("nesterov", Method::kNesterov)}) {
      compare(fmt::format("{}, R-MAT, 1 thread", label), ours(store, method, 1, 1), "2 threads",
              ours(store, method, 1, 2));
    }
  }

  // Bytes are the least that must move: the adjacency once a pass, and each field once for each read and write.
  void bandwidth() const {
    struct Work {
      const char* name;
      Method method;
      std::size_t columns;
      std::uint64_t passes;
      std::uint64_t floats_per_node;
    };
    const double rate = memory_bandwidth(limits_.threads);
    cli::print_line(fmt::format("memory bandwidth: {}/s", format_bytes(static_cast<std::uint64_t>(rate))));
    for (const Kind kind : {Kind::kRmat, Kind::kGrid, Kind::kClusters}) {
      Store store(ingested(kind), Access::kWrite);
      const auto report = [&](const char* work, std::size_t columns, double seconds, std::uint64_t bytes) {
        cli::print_line(fmt::format("{:<45}{:>7.1f} ms   {:>9}   {:>3.0f}% of the bandwidth",
                                    fmt::format("{}, {}, {}", work, counted(columns, "column"), name(kind)),
                                    1000 * seconds, format_bytes(bytes),
                                    100 * static_cast<double>(bytes) / seconds / rate));
      };
      for (const std::size_t columns : {1, 10}) {
        for (const auto& [work, seconds, bytes] : time_gathers(store, columns, limits_))
          report(work, columns, seconds, bytes);
      }
      for (const Work& work : {Work{"lp iteration", Method::kLp, 1, 1, 4}, Work{"lp iteration", Method::kLp, 10, 1, 22},
                               Work{"nesterov iteration", Method::kNesterov, 1, 2, 13}}) {
        report(
            work.name, work.columns, ours(store, work.method, work.columns)(),
            work.passes * store.graph().adjacency_bytes + work.floats_per_node * sizeof(float) * store.graph().nodes);
      }
    }
  }

  // With a budget of an eighth of the adjacency, or the least there is.
  void streaming(Kind kind, const char* label, Method method) const {
    const std::string path = ingested(kind);
    Store store(path, Access::kWrite, {.direct_reads = true});
    const std::uint64_t memory = std::max<std::uint64_t>(store.graph().adjacency_bytes / 8, kLeastMemory);
    const Context::Limits tight = limits_for({.memory = memory}, path);
    const double in_memory = ours(store, method)();
    Iteration streamed;
    compare(
        fmt::format("{}, {}, direct", label, name(kind)),
        [&] { return (streamed = time_iteration(store, method, 1, tight)).seconds; }, "a raw direct read",
        [&] { return static_cast<double>(streamed.bytes_read) / direct_read_rate(store, limits_.threads); });
    cli::print_line(
        fmt::format("  under --memory {} it reads {} an iteration, of an adjacency of {}; in memory it takes {:.1f} ms",
                    format_bytes(memory), format_bytes(streamed.bytes_read),
                    format_bytes(store.graph().adjacency_bytes), 1000 * in_memory));
  }
  void streaming() const {
    streaming(Kind::kRmat, "lp", Method::kLp);
    streaming(Kind::kRmat, "nesterov", Method::kNesterov);
    streaming(Kind::kClusters, "lp", Method::kLp);
  }

 private:
  static std::string name(Kind kind) { return std::array{"R-MAT", "grid", "clusters"}.at(static_cast<int>(kind)); }

  std::string ingested(Kind kind) const {
    std::string path = fmt::format("{}/{}-{}", directory_, name(kind), scale_);
    if (std::filesystem::exists(path)) return path;
    Store store(path, Access::kCreate);
    ingest(store, *make_graph(kind, scale_), {}, Context(limits_));
    return path;
  }

  Measure ours(Store& store, Method method, std::size_t columns = 1, std::optional<unsigned> threads = {}) const {
    Context::Limits limits = limits_;
    limits.threads = threads.value_or(limits.threads);
    return [=, &store] { return time_iteration(store, method, columns, limits).seconds; };
  }

  void compare(const std::string& work, const Measure& first, const std::string& other, const Measure& second) const {
    std::vector<double> firsts;
    std::vector<double> seconds;
    for (std::uint64_t turn = 0; turn < turns_; ++turn) {
      firsts.push_back(first());
      seconds.push_back(second());
    }
    cli::print_line(fmt::format("{:<38}{:>9.1f} ms   {:<24}{:>9.1f} ms   ratio {:.2f}", work, 1000 * median(firsts),
                                other, 1000 * median(seconds), median(firsts) / median(seconds)));
  }

  int scale_;
  std::uint64_t turns_;
  std::string directory_;
  std::optional<TemporaryDirectory> temporary_;
  Context::Limits limits_;
};

int run(const cli::Arguments& arguments) {
  const Bench bench(arguments);
  const std::map<std::string, std::function<void()>> parts = {{"rmat", [&] { bench.rmat(); }},
                                                              {"grid", [&] { bench.regular(Kind::kGrid); }},
                                                              {"clusters", [&] { bench.regular(Kind::kClusters); }},
                                                              {"threads", [&] { bench.threads(); }},
                                                              {"bandwidth", [&] { bench.bandwidth(); }},
                                                              {"streaming", [&] { bench.streaming(); }}};
  const std::vector<std::string> asked =
      arguments.has("PART") ? arguments.list("PART") : std::vector<std::string>{"rmat"};
  for (const std::string& part : asked) {
    if (!parts.contains(part)) throw UsageError(fmt::format("there is no benchmark {} (see --help)", quote(part)));
  }
  for (const std::string& part : asked) parts.at(part)();
  return 0;
}

}  // namespace
}  // namespace tvgraph::bench

int main(int argc, char** argv) {
  using namespace tvgraph::cli;
  return run_process([&] {
    const Command program{
        .name = "tvgraph-bench",
        .summary = "Times an iteration of tvgraph beside SuiteSparse:GraphBLAS, and beside the machine's limits.",
        .examples = {"tvgraph-bench", "tvgraph-bench streaming --scale 24"},
        .positionals = {{"PART", "rmat (default), grid, clusters, threads, bandwidth or streaming", Positional::kAny}},
        .groups = {{"Options",
                    {{"scale", "S", "Graphs have about 2^S nodes (default: 22)"},
                     {"turns", "N", "How many times each side is measured (default: 5)"},
                     {"stores", "DIR", "Keep the graphs in this directory, and use those that it has"}}}},
        .run = tvgraph::bench::run};
    return dispatch(program, {}, argc, argv);
  });
}

#include "tools/generate/command.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "plugin/core/output_file.h"
#include "plugin/core/resources.h"
#include "storage/base/text.h"
#include "storage/store/adjacency.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"
#include "tools/generate/generators.h"
#include "tools/support/flag_values.h"

namespace tvgraph::cli {
namespace {

constexpr std::uint64_t kAnySeed = ~std::uint64_t{0};
constexpr std::size_t kChunkEdges = 32768;

// With --threads, --memory and --temp-dir, which every command takes.
std::vector<FlagGroup> with_general(FlagGroup own) {
  std::vector<FlagGroup> groups = flags_for("check", {std::move(own)});
  std::erase_if(groups.back().flags, [](const Flag& flag) { return flag.name == "verbose"; });
  return groups;
}

Flag seed_flag() { return {"seed", "N", "The random seed (default: 1)"}; }

void append_edge(std::string& text, const GeneratedEdge& edge) {
  constexpr std::size_t kDigits = 20;
  char line[2 * kDigits + 2];
  char* end = std::to_chars(line, line + kDigits, edge.source).ptr;
  *end++ = '\t';
  end = std::to_chars(end, end + kDigits, edge.target).ptr;
  *end++ = '\n';
  text.append(line, end);
}

// Standard output has the edges, and a pipe's reader has its own bar, so only a JSON summary is printed.
void summarise(const Arguments& arguments, Job& job, std::uint64_t edges) {
  if (arguments.has("json")) job.summarise({.json = fmt::format(R"({{"lines":{}}})", edges)}, Job::Stream::kError);
}

int run_rmat(const Arguments& arguments) {
  Job job(arguments);
  const Context context(limits_for(job.options().resources, "."), &job.terminal());
  const Rmat graph(static_cast<int>(whole(arguments, "scale", 1, 40).value()),
                   whole(arguments, "edge-factor", 1, 1 << 20).value_or(16),
                   whole(arguments, "seed", 0, kAnySeed).value_or(1));
  std::vector<std::string> chunks(context.threads());
  for (std::uint64_t first = 0; first < graph.edges(); first += chunks.size() * kChunkEdges) {
    context.throw_if_cancelled();
    context.parallel_for(chunks.size(), [&](std::size_t chunk) {
      std::string text = std::move(chunks[chunk]);  // its own cache line
      text.clear();
      const std::uint64_t begin = first + chunk * kChunkEdges;
      for (std::uint64_t i = begin; i < std::min(begin + kChunkEdges, graph.edges()); ++i)
        append_edge(text, graph.edge(i));
      chunks[chunk] = std::move(text);
    });
    for (const std::string& text : chunks) print(text);
  }
  summarise(arguments, job, graph.edges());
  return 0;
}

// Writes a row for each node that `nodes` visits.
void write_labels(const std::string& path, const Clusters& graph, bool classes,
                  const std::function<void(const std::function<void(std::uint64_t)>&)>& nodes) {
  if (path == "-") throw UsageError("standard output has the edges; give --truth and --labels each a file");
  core::OutputFile file(path);
  std::string text = "node\tlabel\n";
  nodes([&](std::uint64_t node) {
    const std::uint64_t cluster = node / graph.size;
    text +=
        classes ? fmt::format("{}\tcluster{}\n", node, cluster) : fmt::format("{}\t{}\n", node, graph.value(cluster));
    if (text.size() >= kMiB) file.write(std::exchange(text, {}));
  });
  file.write(text);
  file.finish();
}

int run_clusters(const Arguments& arguments) {
  Job job(arguments);
  const Context context(limits_for(job.options().resources, "."), &job.terminal());
  Clusters graph;
  graph.clusters = whole(arguments, "clusters", 1, kMostNodes).value();
  graph.size = whole(arguments, "size", 2, kMostNodes).value();
  graph.seed = whole(arguments, "seed", 0, kAnySeed).value_or(graph.seed);
  graph.known = whole(arguments, "known", 1, graph.size).value_or(graph.known);
  const bool classes = choice(arguments, "task", {"regress", "classify"}) == 1;
  if (graph.clusters * graph.size > kMostNodes) {
    throw UsageError(fmt::format("--clusters times --size must be at most {}", with_commas(kMostNodes)));
  }
  if (arguments.has("labels")) {
    write_labels(arguments.text("labels"), graph, classes, [&](const auto& visit) { graph.for_each_seed(visit); });
  }
  if (arguments.has("truth")) {
    write_labels(arguments.text("truth"), graph, classes, [&](const auto& visit) {
      for (std::uint64_t node = 0; node < graph.clusters * graph.size; ++node) visit(node);
    });
  }
  std::string text;
  std::uint64_t edges = 0;
  graph.for_each_edge([&](GeneratedEdge edge) {
    append_edge(text, edge);
    if (++edges % kChunkEdges != 0) return;
    context.throw_if_cancelled();
    print(std::exchange(text, {}));
  });
  print(text);
  summarise(arguments, job, edges);
  return 0;
}

}  // namespace

std::vector<Command> generate_commands() {
  const std::string rmat = "tvgraph generate rmat --scale 20 | tvgraph ingest rmat.db -";
  const std::string clusters =
      "tvgraph generate clusters --clusters 2 --size 100 --truth truth.tsv --labels known.tsv > edges.tsv";
  return {{.name = "generate", .summary = "Print the edges of a made-up graph", .examples = {rmat, clusters}},
          {.name = "generate rmat",
           .summary = "A graph with hubs: R-MAT with Graph500's parameters",
           .examples = {rmat},
           .groups = with_general({"Graph",
                                   {{"scale", "S", "Ids are below 2^S", true},
                                    {"edge-factor", "N", "There are N times 2^S edges (default: 16)"},
                                    seed_flag()}}),
           .run = run_rmat},
          {.name = "generate clusters",
           .summary = "Planted clusters with a label each, joined by a few edges",
           .examples = {clusters},
           .groups = with_general(
               {"Graph",
                {{"clusters", "C", "How many clusters", true},
                 {"size", "N", "Nodes a cluster", true},
                 seed_flag(),
                 {"truth", "FILE", "Write every node's label here"},
                 {"labels", "FILE", "Write the labels of a few nodes here"},
                 {"known", "N", "How many of each cluster those are (default: 10)"},
                 {"task", "TASK", "regress (default) for labels drawn from N(0, 1); classify for names"}}}),
           .run = run_clusters}};
}

}  // namespace tvgraph::cli

#include "tools/generate/command.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <utility>

#include "plugin/core/output_file.h"
#include "plugin/core/resources.h"
#include "storage/base/text.h"
#include "storage/store/adjacency.h"
#include "tools/cli/framework/flags.h"
#include "tools/cli/framework/job.h"
#include "tools/generate/bank.h"
#include "tools/generate/generators.h"
#include "tools/support/flag_values.h"

namespace tvgraph::cli {
namespace {

constexpr std::uint64_t kAnySeed = ~std::uint64_t{0};
constexpr std::size_t kChunkEdges = 32768;
constexpr const char* kLabelHeader = "node\tlabel\n";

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

// Prints the edges of a graph that can give any one of them.
template <class Graph>
void print_edges(const Graph& graph, const Context& context) {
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
}

using Lines = std::function<void(std::uint64_t index, std::string& text)>;

// Returns how many lines it has below the header.
std::uint64_t write_file(const std::string& path, std::string_view header, std::uint64_t count, const Context& context,
                         const Lines& add_lines) {
  core::OutputFile file(path);
  file.write(header);
  std::string text;
  std::uint64_t lines = 0;
  for (std::uint64_t i = 0; i < count; ++i) {
    add_lines(i, text);
    if (text.size() < kMiB && i + 1 < count) continue;
    context.throw_if_cancelled();
    lines += std::ranges::count(text, '\n');
    file.write(std::exchange(text, {}));
  }
  file.finish();
  return lines;
}

// In the file that `flag` names, if it is given.
void write_table(const Arguments& arguments, const std::string& flag, std::string_view header, std::uint64_t rows,
                 const Context& context, const Lines& row) {
  if (!arguments.has(flag)) return;
  if (arguments.text(flag) == "-") throw UsageError("standard output has the edges; give --" + flag + " a file");
  write_file(arguments.text(flag), header, rows, context, row);
}

double real(const Arguments& arguments, const std::string& flag, double least, double most, double otherwise) {
  if (!arguments.has(flag)) return otherwise;
  const std::optional<double> value = parse_number(arguments.text(flag));
  if (value && *value >= least && *value <= most) return *value;
  throw UsageError(
      fmt::format("--{} takes a number from {} to {}, not {}", flag, least, most, quote(arguments.text(flag))));
}

int run_rmat(const Arguments& arguments) {
  Job job(arguments);
  const Context context(limits_for(job.options().resources, "."), &job.terminal());
  const Rmat graph(static_cast<int>(whole(arguments, "scale", 1, 40).value()),
                   whole(arguments, "edge-factor", 1, 1 << 20).value_or(16),
                   whole(arguments, "seed", 0, kAnySeed).value_or(1));
  print_edges(graph, context);
  summarise(arguments, job, graph.edges());
  return 0;
}

int run_communities(const Arguments& arguments) {
  Job job(arguments);
  const Context context(limits_for(job.options().resources, "."), &job.terminal());
  Communities::Shape shape;
  shape.nodes = whole(arguments, "nodes", shape.classes, kMostNodes).value();
  shape.classes = whole(arguments, "communities", 1, shape.nodes).value_or(shape.classes);
  shape.edge_factor = whole(arguments, "edge-factor", 1, 1 << 20).value_or(shape.edge_factor);
  shape.mixing = real(arguments, "mixing", 0, 1, shape.mixing);
  shape.skew = real(arguments, "skew", 1, 10, shape.skew);
  shape.seed = whole(arguments, "seed", 0, kAnySeed).value_or(shape.seed);
  const std::uint64_t size = shape.nodes / shape.classes;
  const std::uint64_t known = whole(arguments, "known", 1, size).value_or(divide_up(size, 100));
  std::vector<double> features(whole(arguments, "dimensions", 1, 10000).value_or(64));
  for (const auto& [setting, file] : {std::pair("known", "labels"), std::pair("dimensions", "features")}) {
    if (arguments.has(setting) && !arguments.has(file)) throw UsageError(fmt::format("--{} needs --{}", setting, file));
  }

  const Communities graph(shape);
  const auto label = [&](std::uint64_t rank, std::string& text) {
    fmt::format_to(std::back_inserter(text), "{}\tcommunity{}\n", graph.id_of(rank), graph.class_of(rank));
  };
  write_table(arguments, "labels", kLabelHeader, known * shape.classes, context,
              [&](std::uint64_t index, std::string& text) { label(graph.seed_rank(index), text); });
  write_table(arguments, "truth", kLabelHeader, shape.nodes, context, label);
  std::string header = "node";
  for (std::size_t i = 1; i <= features.size(); ++i) header += fmt::format("\tx{}", i);
  write_table(arguments, "features", header + '\n', shape.nodes, context, [&](std::uint64_t rank, std::string& text) {
    graph.draw_features(rank, features);
    fmt::format_to(std::back_inserter(text), "{}\t{:.3f}\n", graph.id_of(rank), fmt::join(features, "\t"));
  });
  print_edges(graph, context);
  summarise(arguments, job, graph.edges());
  return 0;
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
  const auto label = [&](std::uint64_t node, std::string& text) {
    const std::uint64_t cluster = node / graph.size;
    text +=
        classes ? fmt::format("{}\tcluster{}\n", node, cluster) : fmt::format("{}\t{}\n", node, graph.value(cluster));
  };
  write_table(arguments, "labels", kLabelHeader, graph.seeds(), context,
              [&](std::uint64_t index, std::string& text) { label(graph.seed_node(index), text); });
  write_table(arguments, "truth", kLabelHeader, graph.clusters * graph.size, context, label);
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

int run_bank(const Arguments& arguments) {
  Job job(arguments);
  const Context context(limits_for(job.options().resources, "."), &job.terminal());
  const std::uint64_t accounts = whole(arguments, "accounts", 100, kMostNodes / 4).value();
  const Bank bank(accounts, whole(arguments, "seed", 0, kAnySeed).value_or(1));
  const std::filesystem::path folder = arguments.text("output");
  std::error_code error;
  if (!std::filesystem::create_directory(folder, error) && !std::filesystem::is_empty(folder, error))
    throw UsageError(Place(folder.string()),
                     error ? "cannot be made: " + error.message() : "is not a new or empty folder");
  const auto write = [&](const char* name, const char* header, auto add, std::uint64_t first, std::uint64_t end) {
    return write_file(folder / name, header, end - first, context,
                      [&](std::uint64_t i, std::string& text) { (bank.*add)(first + i, text); });
  };
  write_file(folder / "schema.json", Bank::kSchema, 0, context, nullptr);
  write("accounts.csv", Bank::kAccountHeader, &Bank::add_account, 0, accounts);
  write("logins.csv", Bank::kLoginHeader, &Bank::add_logins, 0, accounts);
  write("verdicts.csv", Bank::kVerdictHeader, &Bank::add_verdict, 0, accounts / 4 * 3);
  write("truth.csv", Bank::kVerdictHeader, &Bank::add_verdict, accounts / 4 * 3, accounts);
  summarise(arguments, job, write("payments.csv", Bank::kPaymentHeader, &Bank::add_payments, 0, accounts));
  return 0;
}

}  // namespace

std::vector<Command> generate_commands() {
  const std::string rmat = "tvgraph generate rmat --scale 20 | tvgraph ingest rmat.db -";
  const std::string clusters =
      "tvgraph generate clusters --clusters 2 --size 100 --truth truth.tsv --labels known.tsv > edges.tsv";
  const std::string communities =
      "tvgraph generate communities --nodes 10000 --truth truth.tsv --labels known.tsv > edges.tsv";
  const std::string bank = "tvgraph generate bank --accounts 10000 --output bank";
  return {{.name = "generate",
           .summary = "Make up a graph, or a bank's tables",
           .examples = {rmat, communities, clusters, bank}},
          {.name = "generate bank",
           .summary = "Tables of accounts, payments and logins, with dated verdicts of fraud",
           .examples = {bank},
           .groups = with_general({"Bank",
                                   {{"accounts", "N", "100 or more, each with about 20 payments", true},
                                    {"output", "FOLDER", "A new or empty folder for the tables and their schema", true},
                                    seed_flag()}}),
           .run = run_bank},
          {.name = "generate rmat",
           .summary = "A graph with hubs: R-MAT with Graph500's parameters",
           .examples = {rmat},
           .groups = with_general({"Graph",
                                   {{"scale", "S", "Ids are below 2^S", true},
                                    {"edge-factor", "N", "There are N times 2^S edges (default: 16)"},
                                    seed_flag()}}),
           .run = run_rmat},
          {.name = "generate communities",
           .summary = "Communities with skewed degrees, as in a social network, and their features",
           .examples = {communities},
           .groups = with_general({"Graph",
                                   {{"nodes", "N", "Ids are below N, which is 10 or more", true},
                                    {"communities", "C", "How many communities (default: 10)"},
                                    {"edge-factor", "N", "Edges for each node (default: 15)"},
                                    {"mixing", "P", "The chance that an edge may leave its community (default: 0.4)"},
                                    {"skew", "S", "From 1, for even degrees, to 10 (default: 2.5)"},
                                    seed_flag(),
                                    {"truth", "FILE", "Write every node's label here"},
                                    {"labels", "FILE", "Write the labels of a few nodes here"},
                                    {"known", "N", "How many of each community those are (default: 1%)"},
                                    {"features", "FILE", "Write noisy features that tell the communities apart here"},
                                    {"dimensions", "D", "How many those are (default: 64)"}}}),
           .run = run_communities},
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

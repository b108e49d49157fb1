#include <fmt/core.h>

#include <array>
#include <filesystem>

#include "plugin/core/output_file.h"
#include "plugin/core/rows/label_columns.h"
#include "storage/base/text.h"
#include "storage/formats/writers/graph_writer.h"
#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/edge_list.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/framework/json.h"

namespace tvgraph::cli {
namespace {

constexpr std::array<std::string_view, 4> kFormats = {"graphml", "dot", "tsv", "csv"};

std::string_view choose_format(const Arguments& arguments) {
  if (arguments.has("format") || !arguments.has("output")) {
    return kFormats.at(arguments.choice("format", {"graphml", "dot", "tsv", "csv"}));
  }
  const std::string path = arguments.text("output");
  if (path == "-") return kFormats[0];
  const std::string extension = std::filesystem::path(path).extension();
  if (extension == ".gv") return "dot";
  for (const std::string_view format : kFormats) {
    if (extension == fmt::format(".{}", format)) return format;
  }
  throw UsageError(
      fmt::format("the name {} does not tell the format; add --format graphml, dot, tsv or csv", quote(path)));
}

class Exporter {
 public:
  Exporter(const Store& store, const Arguments& arguments, const Context& context, OutputFile& output)
      : store_(store), context_(context), output_(output), dictionary_(store.database(), store.graph()) {
    // A store with no result is still a graph.
    if (arguments.has("name") || !store.catalog().results.empty()) {
      result_.emplace(open_result(store, arguments.text("name", "default"), context));
    }
  }

  void write_graph(std::string_view format) {
    const GraphWriter::Options options = {store_.graph().weighted(), result_.has_value(), has_values()};
    const auto write = [&](std::string_view text) { output_.write(text); };
    const std::unique_ptr<GraphWriter> writer =
        format == "dot" ? make_dot_writer(options, write) : make_graphml_writer(options, write);
    for (Node node = 0; node < store_.graph().nodes; ++node) {
      constexpr Node kPollEvery = 4096;
      if (node % kPollEvery == 0) context_.throw_if_cancelled();
      writer->node(dictionary_.id(node), result_of(node));
    }
    list_edges(
        store_, context_, [&](Node node) { return dictionary_.id(node); },
        [&](std::string_view source, std::string_view target, float weight) { writer->edge(source, target, weight); });
    writer->finish();
  }

  void write_table(RowFormat format) {
    const bool weighted = store_.graph().weighted();
    std::vector<std::string> columns = {"source", "target"};
    if (weighted) columns.emplace_back("weight");
    if (result_) columns.insert(columns.end(), {"source_label", "target_label"});
    RowWriter rows(format, columns);
    rows.header();
    std::string described;
    const auto describe = [&](Node node) -> std::string_view {
      described.clear();
      append_text(described, dictionary_.id(node));
      return described.append(result_of(node).label);
    };
    list_edges(store_, context_, describe, [&](std::string_view source, std::string_view target, float weight) {
      rows.text(take_text(source)).text(take_text(target));
      if (weighted) rows.number(weight);
      if (result_) {
        add_end_label(rows, source);
        add_end_label(rows, target);
      }
      rows.end_row();
      if (!rows.full()) return;
      output_.write(rows.buffer());
      rows.clear();
    });
    output_.write(rows.buffer());
    warn_of_lone_nodes();
  }

 private:
  bool has_values() const { return result_ && result_->classes().empty(); }

  // Valid until the next call.
  NodeResult result_of(Node node) {
    if (!result_) return {};
    const ResultRow row = result_->row(node);
    if (!row.labelled()) return {.status = name_of(row.status)};
    if (!has_values()) return {result_->classes()[row.label], confidence_of(row), name_of(row.status)};
    value_ = fmt::format("{}", row.value);
    return {.label = value_, .status = name_of(row.status)};
  }

  void add_end_label(RowWriter& rows, std::string_view label) const {
    if (label.empty()) {
      rows.none();
    } else {
      has_values() ? rows.number(parse_number(label).value()) : rows.text(label);
    }
  }

  void warn_of_lone_nodes() const {
    ColumnReader<std::uint32_t> neighbours(store_.database(), store_.graph().neighbours);
    std::uint64_t lone = 0;
    for (Node node = 0; node < store_.graph().nodes; ++node) lone += neighbours[node] == 0 ? 1 : 0;
    if (lone == 0) return;
    context_.warn(fmt::format("an edge list leaves out the {} with no edge (--format graphml keeps every node)",
                              counted(lone, "node")));
  }

  const Store& store_;
  const Context& context_;
  OutputFile& output_;
  Dictionary dictionary_;
  std::optional<ResultReader> result_;
  std::string value_;
};

int run(const Arguments& arguments) {
  const std::string_view format = choose_format(arguments);
  Job job(arguments, arguments.text("DB"));
  const Store store(arguments.text("DB"), Access::kRead);
  const GraphInfo& graph = store.graph();
  OutputFile output(arguments.text("output", "-"));
  Exporter exporter(store, arguments, job.context(), output);
  if (const std::optional<RowFormat> rows = parse_row_format(format)) {
    exporter.write_table(*rows);
  } else {
    exporter.write_graph(format);
  }
  output.finish();
  job.summarise(fmt::format("wrote {} of {} as {}", counted(graph.edges, "edge"), counted(graph.nodes, "node"), format),
                Json::object({{"format", std::string(format)}, {"nodes", graph.nodes}, {"edges", graph.edges}}).text(),
                output.is_standard());
  return 0;
}

}  // namespace

Command export_command() {
  return {.name = "export",
          .summary = "Write the graph with its labels, for Gephi, Graphviz or a spreadsheet",
          .examples = {"tvgraph export friends.db --output friends.graphml",
                       "tvgraph export friends.db --format csv > edges.csv"},
          .positionals = {store_positional()},
          .groups = {{"Output",
                      {{"output", "FILE", "Where to write (default: standard output)"},
                       {"format", "NAME",
                        "graphml, dot, or an edge list as tsv or csv (default: by the file's name, or graphml)"},
                       result_name_flag()}},
                     general_flags()},
          .run = run};
}

}  // namespace tvgraph::cli

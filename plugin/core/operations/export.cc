#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>

#include "algorithms/model/model_file.h"
#include "plugin/core/export_tables.h"
#include "plugin/core/options.h"
#include "plugin/core/output_file.h"
#include "plugin/core/store_handle.h"
#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/registry.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/writers/row_writer.h"
#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/edge_list.h"

namespace tvgraph {
namespace {

std::vector<std::string_view> format_names() {
  std::vector<std::string_view> names;
  for (const formats::Format* format : formats::named_formats()) {
    if (format->make_writer != nullptr) names.push_back(formats::usual_name(*format));
  }
  names.insert(names.end(), {"tsv", "csv", "tables", "model"});
  return names;
}

std::string_view choose_format(const std::string& path, const std::string& asked) {
  const std::vector<std::string_view> names = format_names();
  if (!asked.empty()) return names[parse_choice("format", asked, names)];
  if (path == "-") return names[0];
  const std::string extension = std::filesystem::path(path).extension().string().erase(0, 1);
  std::vector<std::string_view> endings = names;
  std::erase(endings, "tables");
  for (const std::string_view name : endings) {
    if (extension == name || (!extension.empty() && name != "model" &&
                              formats::is_one_of(extension, formats::format_named(name).extensions)))
      return name;
  }
  throw UsageError(fmt::format("the name {} does not tell the format", quote(path)),
                   {"end it in " + listed(endings), phrase("add {}", option("export_format"))});
}

class Exporter {
 public:
  Exporter(const Snapshot& snapshot, const std::optional<std::string>& name, const Context& context,
           core::OutputFile& output)
      : store_(snapshot.store), context_(context), output_(output), dictionary_(store_.database(), store_.graph()) {
    // A store with no result is still a graph.
    if (name || !store_.catalog().results.empty())
      result_.emplace(snapshot.open_result(name.value_or("default"), context));
  }

  void write_graph(const formats::Format& format) {
    const GraphWriter::Options options = {
        .weighted = store_.graph().weighted(), .labelled = result_.has_value(), .numeric_labels = has_values()};
    const auto write = [&](std::string_view text) { output_.write(text); };
    const std::unique_ptr<GraphWriter> writer = format.make_writer(options, write);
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
    if (!row.labelled()) return {.status = name_of(row.public_status())};
    if (!has_values())
      return {result_->labelling().label_of(row), std::round(row.confidence() * 1e4F) / 1e4F,
              name_of(row.public_status())};
    value_ = fmt::format("{}", row.value);
    return {.label = value_, .status = name_of(row.public_status())};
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
    context_.warn(fmt::format("an edge list leaves out the {} with no edge", counted(lone, "node")),
                  {phrase("{} keeps every node", option("export_format", "graphml"))});
  }

  const Store& store_;
  const Context& context_;
  core::OutputFile& output_;
  Dictionary dictionary_;
  std::optional<ResultReader> result_;
  std::string value_;
};

ExportSummary export_model(const StoreHandle& handle, const Store& store, const std::string& name,
                           const std::string& path, const Context& context) {
  const Model model = stored_model(store.database(), store.result(name), name).portable();
  if (model.models.empty()) {
    throw InputError(
        Place(store.path()),
        fmt::format("no part of the result {} can serve on another graph, since it rests on where the seeds "
                    "lie in this one",
                    quote(name)),
        {phrase("{} labels new nodes here", operation("predict")), "learn with features that bear on the labels"});
  }
  if (path == "-" && ::isatty(STDOUT_FILENO) == 1) throw UsageError("a model is not text; write it to a file");
  core::OutputFile output(path, handle.monitor);
  output.write(encode_model(model));
  output.finish();
  if (model.estimate_alone && model.estimate_alone->low <= model.estimate_alone->baseline)
    context.warn("on held-out seeds, the exported model is not clearly better than guessing");
  return {.format = "model",
          .left_out = model.left_out,
          .estimate = model.estimate_alone,
          .estimate_of_result = model.estimate};
}

}  // namespace

std::string core::export_formats() { return listed(format_names()); }

ExportSummary GraphStore::export_graph(const std::string& path, const ExportOptions& options) const {
  const std::string_view format = choose_format(path, options.format);
  const Context context = impl_->context();
  const Snapshot snapshot = impl_->snapshot();
  if (format == "model") return export_model(*impl_, snapshot.store, options.name.value_or("default"), path, context);
  const GraphInfo& graph = snapshot.store.graph();
  const ExportSummary summary{.format = std::string(format), .nodes = graph.nodes, .edges = graph.edges};
  if (format == "tables") {
    if (options.name) throw UsageError(phrase("tables are written without labels, so {} has no use", option("name")));
    core::export_tables(snapshot.store, path, context);
    return summary;
  }
  core::OutputFile output(path, impl_->monitor);
  Exporter exporter(snapshot, options.name, context, output);
  if (const std::optional<RowFormat> rows = parse_row_format(format)) {
    exporter.write_table(*rows);
  } else {
    exporter.write_graph(formats::format_named(format));
  }
  output.finish();
  return summary;
}

}  // namespace tvgraph

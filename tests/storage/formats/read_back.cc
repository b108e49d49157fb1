#include "tests/storage/formats/read_back.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <set>

#include "storage/ingest/feature_log.h"
#include "storage/store/feature_table.h"
#include "tests/support/scratch.h"

namespace tvgraph::testing {
namespace {

const Scratch& scratch() {
  static const Scratch directory;
  return directory;
}

std::string write(std::string_view name, std::string_view content) {
  scratch().write(name.substr(0, name.find('/')), content);
  return scratch().path(name);
}

std::string without_directory(std::string text) {
  const std::string directory = scratch().path("");
  for (std::size_t at = text.find(directory); at != std::string::npos; at = text.find(directory))
    text.erase(at, directory.size());
  return text;
}

Outcome attempt(unsigned threads, const std::function<void(const Context&, Outcome&)>& read) {
  Outcome outcome;
  Recorder recorder;
  try {
    read(Context({.threads = threads}, &recorder), outcome);
  } catch (const UsageError& error) {
    outcome = {.error = "usage: " + without_directory(error.message().text(testing::as_flag))};
  } catch (const InputError& error) {
    outcome = {.error = without_directory(error.message().text(testing::as_flag))};
  }
  for (const std::string& note : recorder.notes) outcome.notes += without_directory(note) + "\n";
  for (const std::string& warning : recorder.warnings) outcome.warnings += without_directory(warning) + "\n";
  return outcome;
}

}  // namespace

std::string edge_row(std::string_view source, std::string_view target, double weight) {
  return weight == 1 ? fmt::format("{}|{}", source, target) : fmt::format("{}|{}|{}", source, target, weight);
}

Outcome read_edge_paths(const std::vector<std::string>& paths, const EdgeFileOptions& options, unsigned threads) {
  return attempt(threads, [&](const Context& context, Outcome& outcome) {
    std::set<std::string> nodes;
    const auto files = open_edge_files(paths, options);
    files->read(context, [&](const EdgeBatch& batch) {
      batch.for_each([&](std::string_view source, std::string_view target, double weight) {
        nodes.emplace(source);
        nodes.emplace(target);
        if (weight != EdgeBatch::kNodeOnly) outcome.rows.push_back(edge_row(source, target, weight));
      });
    });
    outcome.nodes.assign(nodes.begin(), nodes.end());
    outcome.skipped = files->skipped_lines();
  });
}

Outcome read_edges(std::string_view content, const EdgeFileOptions& options, std::string_view name, unsigned threads) {
  return read_edge_paths({write(name, content)}, options, threads);
}

Outcome read_labels(std::string_view content, const LabelFileOptions& options, std::string_view name,
                    const Lines& graph) {
  return attempt(1, [&](const Context& context, Outcome& outcome) {
    const auto file = open_label_files({write(name, content), options});
    if (!graph.empty())
      file->compare_with([&](std::string_view id) { return std::find(graph.begin(), graph.end(), id) != graph.end(); });
    file->read(context,
               [&](const LabelRow& row) { outcome.rows.push_back(fmt::format("{}|{}", row.node, row.label)); });
    outcome.skipped = file->skipped_lines();
  });
}

Outcome read_features(std::string_view content, FeatureFileOptions options, const ColumnOptions& columns) {
  options.path = write("f", content);
  return attempt(1, [&](const Context& context, Outcome& outcome) {
    FeatureLog log({}, context);
    log.options = columns;
    open_edge_files({}, {.features = options})->read_features(context, log);
    log.for_each([&](const FeatureLog::Record& record) {
      std::string bytes(record.bytes, '\0');
      log.rows().read(record.offset, bytes.data(), bytes.size());
      std::vector<FeatureEntry> entries;
      decode_feature_row(bytes, entries);
      std::string& row = outcome.rows.emplace_back(record.id);
      for (const auto& [index, value] : entries) {
        const FeatureColumn& column = log.schema.columns[log.schema.column_of(index)];
        if (value == 0 || column.name.ends_with("sine)")) continue;
        row += " " + (column.kind == FeatureColumn::Kind::kMatrix ? std::to_string(index) : column.name) + "=";
        row += column.categories.empty() ? fmt::format("{}", value) : column.categories[index - column.first];
      }
    });
  });
}

Outcome read_nodes(std::string_view content) {
  return attempt(1, [&](const Context& context, Outcome& outcome) {
    read_node_file(write("f", content), context,
                   [&](std::string_view id, Instant /*time*/) { outcome.rows.emplace_back(id); });
  });
}

Outcome read_shares(std::string_view content) {
  return attempt(1, [&](const Context& context, Outcome& outcome) {
    for (const ClassShare& share : read_share_file(write("f", content), context)) {
      outcome.rows.push_back(fmt::format("{}|{}", share.label, share.share));
    }
  });
}

void expect_says(const std::string& text, const std::string& part) {
  EXPECT_NE(text.find(part), std::string::npos) << "expected: " << part << "\n     got: " << text;
}

void expect_warning(const Outcome& outcome, const std::string& part) {
  EXPECT_EQ(outcome.error, "");
  if (!part.empty()) return expect_says(outcome.warnings, part);
  EXPECT_EQ(outcome.warnings, "");
}

void expect_rows(const Outcome& outcome, const Lines& rows) {
  EXPECT_EQ(outcome.rows, rows) << outcome.error << outcome.notes;
}

void expect_refusals(const std::vector<Refusal>& refusals, const std::function<Outcome(const std::string&)>& read) {
  for (const Refusal& refusal : refusals) expect_says(read(refusal.content).error, refusal.message);
}

void expect_refused_edges(const std::vector<Refusal>& refusals, const EdgeFileOptions& options) {
  expect_refusals(refusals, [&](const std::string& content) { return read_edges(content, options); });
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  for (std::size_t i = 0; i < times; ++i) result += text;
  return result;
}

}  // namespace tvgraph::testing

#include "storage/ingest/store_features.h"

#include <fmt/format.h>

#include "storage/base/bytes.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/sort/record_sorter.h"
#include "storage/store/column.h"
#include "storage/store/dictionary.h"
#include "storage/store/feature_table.h"

namespace tvgraph {
namespace {

struct Logged {
  void read(const FeatureLog& log, std::string& row) const {
    row.resize(bytes);
    log.rows().read(offset, row.data(), bytes);
  }

  std::uint64_t line;
  std::uint64_t offset;
  std::uint64_t bytes;
};

void sort_by_number(Database& database, const GraphInfo& graph, const FeatureLog& log, const Context& context,
                    RecordSorter& by_number) {
  RecordSorter by_id(context, context.workspace() / 3);
  log.for_each([&](const FeatureLog::Record& record) {
    by_id.add(record.id, bytes_of(Logged{record.line, record.offset, record.bytes}));
  });
  Dictionary dictionary(database, graph);
  std::string last_id;
  Logged last{};
  std::string first_row;
  std::string second_row;
  const RepeatedRows rule = log.options.repeated_rows.value_or(RepeatedRows::kRefuse);
  std::uint64_t dropped = 0;
  const auto keep_last = [&] {
    if (!last_id.empty()) by_number.add(bytes_of(big_endian(dictionary.number(last_id).value())), bytes_of(last));
  };
  by_id.drain([&](std::string_view id, std::string_view value) {
    const auto logged = load<Logged>(value.data());
    if (id != last_id) {
      keep_last();
      last_id = id;
      last = logged;
      return;
    }
    last.read(log, first_row);
    logged.read(log, second_row);
    if (first_row == second_row) return;
    if (rule == RepeatedRows::kRefuse) throw log.repeated_row(id, logged.line, last.line);
    ++dropped;
    if (rule == RepeatedRows::kLast) last = logged;
  });
  keep_last();
  if (dropped == 0) return;
  context.note(Place(log.name), phrase("passed over {} by {}", counted(dropped, "repeated row"),
                                       option("repeated_rows", rule == RepeatedRows::kLast ? "last" : "first")));
}

}  // namespace

void warn_if_apart(const Database& database, const GraphInfo& graph, const FeatureInfo& features, const FeatureLog& log,
                   const Context& context) {
  ColumnReader<std::uint32_t> neighbours(database, graph.neighbours);
  FeatureReader reader(database, features);
  std::uint64_t linked = 0;
  std::uint64_t both = 0;
  std::optional<Node> lone;
  for (Node node = 0; node < graph.nodes; ++node) {
    const bool has_row = reader.encoded_row(node).has_value();
    linked += neighbours[node] > 0 ? 1 : 0;
    both += neighbours[node] > 0 && has_row ? 1 : 0;
    if (has_row && neighbours[node] == 0 && !lone) lone = node;
  }
  if (!lone) return;
  const std::string example = quote(Dictionary(database, graph).id(*lone));
  if (2 * both >= std::min(linked, features.nodes)) {
    return context.note(Place(log.name), fmt::format("no edge reaches {} with features, such as {}",
                                                     counted(features.nodes - both, "node"), example));
  }
  context.warn(
      Place(log.name),
      fmt::format("only {} of the {} with features {} an edge, and {} has none; are the ids spelled as in the edges?",
                  with_commas(both), counted(features.nodes, "node"), both == 1 ? "has" : "have", example),
      log.is_table ? std::vector{phrase("if another column has them, name it with {}", option("feature_id"))}
                   : std::vector<Phrase>());
}

FeatureInfo store_features(Database& database, const GraphInfo& graph, const FeatureLog& log,
                           const std::optional<FeatureInfo>& old, const Context& context) {
  constexpr Node kReportEvery = 4096;
  RecordSorter by_number(context, context.workspace() / 3);
  sort_by_number(database, graph, log, context, by_number);

  database.upgrade();
  FeatureWriter writer(database);
  std::optional<FeatureReader> stored;
  if (old) stored.emplace(database, *old);
  Node next = 0;
  const auto copy_stored_before = [&](std::uint64_t end) {
    for (; next < end; ++next) {
      if (const auto row = stored ? stored->encoded_row(next) : std::nullopt) writer.push(next, *row);
    }
  };
  std::string row;
  by_number.drain([&](std::string_view key, std::string_view value) {
    copy_stored_before(big_endian(load<Node>(key.data())));
    if (next % kReportEvery == 0) {
      context.throw_if_cancelled();
      context.progress({"writing features", "nodes", next, graph.nodes});
    }
    load<Logged>(value.data()).read(log, row);
    writer.push(next++, row);
  });
  copy_stored_before(graph.nodes);
  return writer.finish(log.schema);
}

}  // namespace tvgraph

#include "algorithms/analysis/truth.h"
#include "plugin/core/rows/label_columns.h"
#include "plugin/core/rows/listing.h"
#include "storage/base/phrase.h"
#include "storage/store/label_sets.h"

namespace tvgraph {
namespace {

using core::StoredRows;

void list_all(StoredRows& stream, bool only_contradicted) {
  stream.next_row = [&stream, only_contradicted, next = Node{0}]() mutable -> std::optional<core::NodeRow> {
    constexpr Node kReportEvery = 4096;
    const std::uint64_t nodes = stream.snapshot.store.graph().nodes;
    for (; next < nodes; ++next) {
      if (next % kReportEvery == 0) {
        stream.context.throw_if_cancelled();
        stream.context.progress({"writing", "rows", next, nodes});
      }
      if (only_contradicted ? stream.result.row(next).status == NodeStatus::kContradicted : stream.table.has(next))
        return stream.row_of(next++);
    }
    return std::nullopt;
  };
}

// It has the columns time and truth too, and no status.
struct HeldOutRows : StoredRows {
  HeldOutRows(const StoreHandle& handle, const QueryOptions& options)
      : StoredRows(handle, options.name),
        cases(Truth(snapshot.store, options.name, nullptr, std::nullopt, context).cases_of(options.name)),
        reader(cases) {
    std::vector<core::ColumnDefinition> all = core::label_columns(labelling, options);
    all[3] = {"truth",
              "The label that it was given",
              all[1].type,
              [this](const core::NodeRow& /*row*/) { return truth(); },
              core::Digits::kOfFloat,
              core::Holds::kClass};
    if (const Instant time = result.info().as_of) all.insert(all.begin() + 1, core::time_column(time.kind, time_text));
    define(std::move(all));
    next_row = [this]() -> std::optional<core::NodeRow> {
      current = reader.next();
      if (!current) return std::nullopt;
      return core::NodeRow{.id = dictionary.id(current->node), .result = current->row, .time = current->time};
    };
  }

  core::Cell truth() {
    if (labelling.classes.empty()) return current.value().value;
    joined.clear();
    for (const std::uint32_t k : current.value().classes)
      joined.append(joined.empty() ? 0 : 1, kLabelSeparator).append(labelling.classes[k]);
    return joined.empty() ? core::Cell() : core::Cell(joined);
  }

  Cases cases;
  Cases::Reader reader;
  std::optional<Case> current;
  std::string time_text;
  std::string joined;
};

core::NodeSource source_of(StoredRows& stream) {
  return {.nodes = stream.result.info().nodes,
          .number = [&stream](std::string_view id) { return stream.dictionary.number(id); },
          .id = [&stream](Node node) { return stream.dictionary.id(node); },
          .rows =
              [&stream](std::span<const Node> nodes, std::span<const double> /*times*/,
                        const core::NodeSource::Consume& consume) {
                for (std::size_t i = 0; i < nodes.size(); ++i) consume(i, stream.result.row(nodes[i]));
              },
          .table = stream.result.info().table};
}

}  // namespace

RowStream GraphStore::query(const QueryOptions& options) const {
  if (!options.time_column.empty() || !options.at.empty())
    throw UsageError(phrase("{} is for {}", option(options.at.empty() ? "time_column" : "at"), operation("predict")));
  const bool picked = core::picks_nodes(options);
  if (options.held_out) return RowStream(std::make_unique<HeldOutRows>(*impl_, options));
  auto stream = std::make_unique<StoredRows>(*impl_, options.name);
  stream->define(core::label_columns(stream->labelling, options));
  if (!picked || options.contradicted) {
    list_all(*stream, options.contradicted);
  } else {
    options.ranked_class ? core::list_ranked(*stream, source_of(*stream), options)
                         : core::list_asked(*stream, source_of(*stream), options);
  }
  return RowStream(std::move(stream));
}

}  // namespace tvgraph

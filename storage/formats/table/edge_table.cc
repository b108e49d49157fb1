// Edge lists: an edge a row, as SNAP, KONECT, Gephi, Neo4j, LDBC, Graphalytics, STRING and NetworkX write them.
#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/table/column_values.h"
#include "storage/formats/table/edge_weights.h"
#include "storage/formats/table/matrix_table.h"
#include "storage/formats/table/parallel_edges.h"
#include "storage/formats/table/sample.h"
#include "storage/formats/table/two_kinds.h"

namespace tvgraph::formats {
namespace {

// Whether the second column has lists of the first one's ids: "1<tab>2,3,4".
bool lists_neighbours(const ColumnValues& sources, const ColumnValues& targets) {
  std::size_t lists = 0;
  for (const std::string_view text : targets.values()) {
    const Row items = split_list(text);
    const auto is_source = [&](const std::string& item) { return sources.values().contains(item); };
    const bool numbers = sources.has_whole_numbers() && std::all_of(items.begin(), items.end(), all_digits);
    if (items.size() > 1 && (numbers || std::all_of(items.begin(), items.end(), is_source))) ++lists;
  }
  return sources.all_different() && 3 * lists > targets.distinct();
}

class EdgeRows {
 public:
  EdgeRows(const Layout& layout, const Ends& ends, EdgeRequest& request, const Reading& reading)
      : layout_(layout),
        ends_(ends),
        weights_(layout, ends, request, reading),
        bipartite_(request.options.bipartite || layout.konect_kind() == "bip"),
        ids_{IdSpelling(reading), IdSpelling(reading)},
        respelled_(bipartite_ || reading.options.plain_numbers) {
    const std::optional<std::size_t> weight = weights_.column();
    if (ends.source == ends.target || weight == ends.source || weight == ends.target) {
      throw InputError(Place(layout.file),
                       phrase("{} would be read twice; give {}, {} and {} a column each, of {}",
                              layout.describe_column(weight == ends.source ? ends.source : ends.target),
                              option("source"), option("target"), option("weight"), layout.describe_columns()));
    }
    const auto has_numbers = [&](const Row& row) {
      return row.size() > std::max(ends.source, ends.target) && parse_number(row[ends.source]) &&
             parse_number(row[ends.target]);
    };
    numbered_ = 2 * std::count_if(layout.sample.begin(), layout.sample.end(), has_numbers) > std::ssize(layout.sample);
    if (bipartite_) name_sides(request);

    const bool unweighted = request.options.unweighted;
    width_ = {std::max({ends.source, ends.target, weight.value_or(0)}) + 1, layout.width};
    // Where weights are ignored, it does not matter that only some rows have one.
    if (unweighted && layout.header.empty()) width_.most = std::max<std::size_t>(layout.width, 3);
    if (weights_.has_dictionary() || (!layout.konect_kind().empty() && (weight || unweighted)))
      width_.most = kMostColumns;
  }

  bool bipartite() const { return bipartite_; }

  Phrase describe() const {
    const std::string sides = fmt::format("; bipartite, so the ids are {0}1, {0}2, ... and {1}1, {1}2, ...",
                                          printable(ids_[0].prefix), printable(ids_[1].prefix));
    return phrase("{}; edges from {} to {}; {}{}{}", layout_.describe_kind(), layout_.describe_column(ends_.source),
                  layout_.describe_column(ends_.target), weights_.describe(), bipartite_ ? sides : "", layout_.remark);
  }

  void parse(const Chunk& chunk, EdgeBatch& batch, Oddities& oddities) const {
    RowScanner(layout_, width_, oddities).scan(chunk, [&](Fields fields, std::uint64_t line) {
      const std::string_view source = fields[ends_.source];
      const std::string_view target = fields[ends_.target];
      if (source.empty() || source.size() > kLongestId) checked_id(source, "the source");
      if (target.empty() || target.size() > kLongestId) checked_id(target, "the target");
      if ((source[0] | target[0]) > '?' && numbered_) [[unlikely]]
        note_no_values(source, target, line, oddities);
      const double weight = weights_.of(fields);
      if (!respelled_) return batch.add_edge(source, target, weight);
      batch.add_edge(ids_[0].of(source), ids_[1].of(target), weight);
    });
  }

 private:
  void name_sides(EdgeRequest& request) {
    const std::string source(ColumnValues(layout_, ends_.source).name());
    const std::string target(ColumnValues(layout_, ends_.target).name());
    const bool named = !source.empty() && !target.empty() && source != target && layout_.konect_kind().empty();
    ids_[0].prefix = named ? source + ":" : "L";
    ids_[1].prefix = named ? target + ":" : "R";
    const std::set<std::string> sides = {ids_[0].prefix, ids_[1].prefix};
    const auto is_known = [&](const std::string& side) { return request.sides.contains(side); };
    if (!request.sides.empty() && std::none_of(sides.begin(), sides.end(), is_known)) {
      throw InputError(
          Place(layout_.file),
          phrase("names its ends otherwise than the earlier files, so under {} it shares no node with them",
                 option("bipartite")),
          {"give all the same header"});
    }
    request.sides.insert(sides.begin(), sides.end());
  }

  // For a row with a letter where a digit is usual. Out of line, it costs the other rows nothing.
  [[gnu::noinline]] static void note_no_values(std::string_view source, std::string_view target, std::uint64_t line,
                                               Oddities& oddities) {
    for (const std::string_view id : {source, target}) {
      if (is_no_value(id)) oddities.no_values.add(line, id);
    }
  }

  const Layout& layout_;
  const Ends& ends_;
  EdgeWeights weights_;
  bool bipartite_;
  std::array<IdSpelling, 2> ids_;
  bool respelled_;
  bool numbered_ = false;  // most of the first ids are numbers
  RowWidth width_;
};

void warn_of_other_readings(const Layout& layout, const Ends& ends, const EdgeFileOptions& options,
                            const Context& context) {
  if (ends.doubt) context.say(Severity::kWarning, *ends.doubt);
  if (!options.source_column.empty() || !options.target_column.empty()) return;
  const ColumnValues sources(layout, ends.source);
  const ColumnValues targets(layout, ends.target);
  if (targets.values().contains("{}") || lists_neighbours(sources, targets)) {
    context.warn(Place(layout.file),
                 layout.describe_column(ends.target) + " seems to hold lists, but each is read as one id",
                 {phrase("if each row is a node and its neighbours, use {}", option("format", "adjlist"))});
  }
  if (has_label_header(layout.header)) {
    context.warn(Place(layout.file), "is read as edges, but its header is that of labels",
                 {phrase("if it has labels, give it with {}", option("labels")),
                  phrase("name its ends with {}", ends_options(layout, ends.source, ends.target))});
  }
}

// KONECT's second line is "% EDGES NODES NODES". A file that was cut on purpose keeps it, so this is no error.
void check_declared_rows(const Layout& layout, std::uint64_t rows, const Context& context) {
  std::string_view comment = layout.second_comment;
  if (layout.konect_kind().empty() || take_word(comment) != "%") return;
  const std::optional<std::uint64_t> declared = parse_whole(take_word(comment));
  if (!declared || *declared == rows) return;
  context.warn(Place(layout.file, 2), fmt::format("declares {}, but the file has {}; is it whole?",
                                                  counted(*declared, "edge"), with_commas(rows)));
}

}  // namespace

GraphRequest graph_request(const EdgeRequest& request) {
  return {.edges = &request.sink,
          .unweighted = request.options.unweighted,
          .weight_attribute = request.options.weight_column,
          .id_attribute = request.options.id_attribute,
          .bipartite = request.options.bipartite,
          .distances = request.distances};
}

Layout read_edge_layout(Stream& stream, const EdgeFileOptions& options, Reading& reading) {
  Layout layout = read_layout(
      stream, {{Role::kSource, Role::kTarget}, {options.source_column, options.target_column, options.weight_column}},
      reading);
  layout.if_misshapen.push_back(
      phrase("if each row is a node and its neighbours, use {}", option("format", "adjlist")));
  return layout;
}

void read_edge_table(Stream& stream, EdgeRequest& request, Reading& reading) {
  const EdgeFileOptions& options = request.options;
  const Layout layout = read_edge_layout(stream, options, reading);
  if (stream.peek(1).empty()) return reading.context.warn(Place(layout.file), "has no rows");
  if (options.source_column.empty() && options.target_column.empty() && options.weight_column.empty() &&
      is_square_matrix(layout))
    return read_square_matrix(stream, layout, request, reading);

  const Ends ends = choose_ends(layout, options);
  const EdgeRows rows(layout, ends, request, reading);
  reading.context.note(Place(layout.file), rows.describe());
  reading.text_ids |=
      layout.type_of(ends.source) == ValueType::kText || layout.type_of(ends.target) == ValueType::kText;
  warn_of_other_readings(layout, ends, options, reading.context);
  TwoKindsWatch watch(layout, ends);
  const std::uint64_t count = parse_in_parallel(
      stream, layout, reading,
      [&](const Chunk& chunk, EdgeBatch& batch, Oddities& oddities) { rows.parse(chunk, batch, oddities); },
      [&](const EdgeBatch& batch) {
        if (!rows.bipartite()) watch.observe(batch);
        request.sink(batch);
      });
  watch.report(reading.context);
  check_declared_rows(layout, count, reading.context);
}

}  // namespace tvgraph::formats

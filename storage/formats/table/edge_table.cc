// Edge lists: an edge a row, as SNAP, KONECT, Gephi, Neo4j, LDBC, Graphalytics, STRING and NetworkX write them.
#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/relations/edge_events.h"
#include "storage/formats/sniff/column_values.h"
#include "storage/formats/sniff/dialect.h"
#include "storage/formats/sniff/two_kinds.h"
#include "storage/formats/table/edge_weights.h"
#include "storage/formats/table/matrix_table.h"
#include "storage/formats/table/parallel_edges.h"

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
  EdgeRows(const Layout& layout, const Ends& ends, EdgeRequest& request, Reading& reading)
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
  bool weighted() const { return weights_.used_column().has_value(); }

  Phrase describe() const {
    const std::string sides = fmt::format("; bipartite, so the ids are {0}1, {0}2, ... and {1}1, {1}2, ...",
                                          printable(ids_[0].prefix), printable(ids_[1].prefix));
    return phrase("{}; edges from {} to {}; {}{}{}", layout_.describe_kind(), layout_.describe_column(ends_.source),
                  layout_.describe_column(ends_.target), weights_.describe(), bipartite_ ? sides : "", layout_.remark);
  }

  // These two return the number of rows.
  std::uint64_t read_text(Stream& stream, Reading& reading, const EdgeSink& sink) const {
    const auto parse = [&](const Chunk& chunk, EdgeBatch& batch, Oddities& oddities) {
      RowScanner(layout_, width_, oddities).scan(chunk, [&](Fields fields, std::uint64_t line) {
        const std::string_view source = fields[ends_.source];
        const std::string_view target = fields[ends_.target];
        check_ends(source, target);
        if ((source[0] | target[0]) > '?' && numbered_) [[unlikely]]
          note_no_values(source, target, line, oddities);
        add(source, target, weights_.of(fields), batch);
      });
    };
    return parse_in_parallel(stream, layout_, reading, parse, sink);
  }

  std::uint64_t read_typed(Table& table, Reading& reading, const EdgeSink& sink) const {
    UsedColumns used{.ids = {ends_.source, ends_.target}};
    if (const std::optional<std::size_t> column = weights_.used_column()) used.values = {*column};
    std::uint64_t rows = 0;
    Oddities oddities(layout_.file, reading);
    fill_ahead(reading.context, sink, [&](EdgeBatch& batch, const std::function<void()>& hand_on) {
      used.take_numbers = [&](const NumberRows& numbers) {
        if (!add_numbers(numbers, batch, hand_on)) return false;
        rows += numbers.count;
        return true;
      };
      table.for_each_row(used, [&](Cells row, std::uint64_t line) {
        const std::string_view source = row[ends_.source].text;
        const std::string_view target = row[ends_.target].text;
        check_ends(source, target);
        if ((source[0] | target[0]) > '?' && numbered_) [[unlikely]]
          note_no_values(source, target, line, oddities);
        add(source, target, weights_.of(row), batch);
        ++rows;
        if (batch.full()) hand_on();
      });
    });
    oddities.report(layout_, reading.context);
    return rows;
  }

  std::uint64_t read_events(Table& table, const EdgeFileOptions& options, Reading& reading,
                            const EdgeSink& sink) const {
    UsedColumns used{.ids = {ends_.source, ends_.target}, .width = width_};
    if (const std::optional<std::size_t> column = weights_.used_column()) used.values = {*column};
    return read_edge_events(table, used, options, reading, sink, [&](Cells row, std::array<std::string, 2>& ends) {
      check_ends(row[ends_.source].text, row[ends_.target].text);
      ends = {ids_[0].of(row[ends_.source].text), ids_[1].of(row[ends_.target].text)};
      return weights_.of(row);
    });
  }

 private:
  static void check_ends(std::string_view source, std::string_view target) {
    if (source.empty() || source.size() > kLongestId) checked_id(source, "the source");
    if (target.empty() || target.size() > kLongestId) checked_id(target, "the target");
  }

  void add(std::string_view source, std::string_view target, double weight, EdgeBatch& batch) const {
    if (!respelled_) return batch.add_edge(source, target, weight);
    batch.add_edge(ids_[0].of(source), ids_[1].of(target), weight);
  }

  // False, with nothing added, if a row may be bad.
  bool add_numbers(const NumberRows& numbers, EdgeBatch& batch, const std::function<void()>& hand_on) const {
    const std::optional<std::size_t> column = weights_.column();
    const std::span<const double> weights =
        column ? std::span(numbers.columns[*column].values) : std::span<const double>();
    if (weights_.has_dictionary() || std::ranges::any_of(weights, weight_fault)) return false;
    for (std::size_t i = 0; i < numbers.count; ++i) {
      const fmt::format_int source(numbers.columns[ends_.source].wholes[i]);
      const fmt::format_int target(numbers.columns[ends_.target].wholes[i]);
      add({source.data(), source.size()}, {target.data(), target.size()}, column ? weights[i] : 1, batch);
      if (batch.full()) hand_on();
    }
    return true;
  }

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

// Remembers the column that an option names. If it names none, it gets the store's, where this table has that.
void recall_column(const Layout& layout, std::string_view name, std::string& choice, const Reading& reading) {
  if (!choice.empty()) {
    const bool is_column = all_digits(choice) || find_name(layout.header, choice);
    return reading.remember(name, is_column ? layout.name_to_remember(layout.chosen_column(choice, name)) : choice);
  }
  const std::string earlier = reading.recall(name);
  const auto has_attribute = [&](const Row& row) {
    return row.size() > 2 && row[2].starts_with('{') &&
           std::ranges::any_of(row, [&](const auto& field) { return contains(field, earlier); });
  };
  if (earlier.empty() || !(layout.find_column(earlier) || (name == "weight" && !all_digits(earlier) &&
                                                           std::ranges::any_of(layout.sample, has_attribute))))
    return;
  choice = earlier;
  reading.note_recalled(layout.file, option(name, earlier));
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

std::string_view first_event_option(const EdgeFileOptions& options) {
  if (!options.type_column.empty()) return "edge_type";
  if (!options.edge_columns.empty()) return "edge_columns";
  return options.time_column.empty() ? "" : "edge_time";
}

Table open_edge_table(Opened file, const EdgeFileOptions& options, Reading& reading) {
  Purpose purpose{{Role::kSource, Role::kTarget}, options.edge_columns};
  purpose.chosen_columns.insert(
      purpose.chosen_columns.begin(),
      {options.source_column, options.target_column, options.weight_column, options.type_column, options.time_column});
  Table table(std::move(file), purpose, reading);
  table.layout.if_misshapen.push_back(
      phrase("if each row is a node and its neighbours, use {}", option("format", "adjlist")));
  return table;
}

void read_edge_table(Opened file, EdgeRequest& request, Reading& reading) {
  EdgeFileOptions& options = request.options;
  Table table = open_edge_table(std::move(file), options, reading);
  const Layout& layout = table.layout;
  if (table.empty()) return reading.context.warn(Place(layout.file), "has no rows");
  if (options.source_column.empty() && options.target_column.empty() && options.weight_column.empty() &&
      first_event_option(options).empty() && is_square_matrix(layout))
    return read_square_matrix(table, request, reading);

  recall_column(layout, "source", options.source_column, reading);
  recall_column(layout, "target", options.target_column, reading);
  if (!options.unweighted) recall_column(layout, "weight", options.weight_column, reading);
  recall_column(layout, "edge_type", options.type_column, reading);
  recall_column(layout, "edge_time", options.time_column, reading);
  recall_edge_columns(layout, options, reading);
  reading.declare_direction(layout.konect_kind() == "asym");
  const Ends ends = choose_ends(layout, options);
  if (!options.bipartite && !request.stored_sides.empty() && !ColumnValues(layout, ends.source).has_sides()) {
    reading.note_recalled(layout.file, option("bipartite"));
    options.bipartite = true;
    request.sides.insert(request.stored_sides.begin(), request.stored_sides.end());
  }
  const EdgeRows rows(layout, ends, request, reading);
  reading.context.note(Place(layout.file), rows.describe());
  if (const std::string earlier = reading.recall("weight");
      !earlier.empty() && !options.unweighted && !rows.weighted()) {
    reading.context.warn(
        Place(layout.file),
        phrase("the stored graph was read with {}, but this table has no such column, so each edge weighs 1",
               option("weight", earlier)),
        {phrase("name its weights with {}", option("weight")), phrase("say so with {}", option("unweighted"))});
  }
  reading.note_id_type(layout.type_of(ends.source));
  reading.note_id_type(layout.type_of(ends.target));
  warn_of_other_readings(layout, ends, options, reading.context);
  TwoKindsWatch watch(layout, ends);
  const EdgeSink sink = [&](const EdgeBatch& batch) {
    if (!rows.bipartite()) watch.observe(batch);
    request.sink(batch);
  };
  std::uint64_t count = 0;
  if (reading.relations != nullptr && !first_event_option(options).empty()) {
    count = rows.read_events(table, options, reading, sink);
  } else {
    count =
        table.text() != nullptr ? rows.read_text(*table.text(), reading, sink) : rows.read_typed(table, reading, sink);
  }
  watch.report(reading.context);
  layout.check_declared_rows(count, reading.context);
}

}  // namespace tvgraph::formats

// Edge lists: an edge a row, as SNAP, KONECT, Gephi, Neo4j, LDBC, Graphalytics, STRING and NetworkX write them.
#include <fmt/core.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/table/parallel_edges.h"
#include "storage/formats/table/sample.h"
#include "storage/formats/table/tables.h"
#include "storage/formats/text/numbers.h"

namespace tvgraph::formats {
namespace {

struct EdgeColumns {
  std::size_t source = 0;
  std::size_t target = 1;
  std::optional<std::size_t> weight;
  NumberColumn numbers;
  bool attributes = false;  // the third column on is a Python dictionary, as NetworkX writes it
  bool bipartite = false;   // the two columns number their nodes apart, each from 1
  bool numbered = false;    // most of the first ids are numbers
  RowWidth width;
  Phrase remark;
};

// "2021-03-04", "04/03/2021", "4.3.2021", or Unix time from 1985 to 2065 in seconds or milliseconds.
bool is_time(std::string_view text) {
  if (const std::optional<std::uint64_t> count = parse_whole(text)) {
    const std::uint64_t seconds = text.size() > 10 ? *count / 1000 : *count;
    return seconds >= 473'385'600 && seconds < 3'000'000'000;
  }
  const std::string_view date = text.substr(0, text.find_first_of(" T"));
  const std::size_t mark = date.find_first_not_of("0123456789");
  return mark != kNowhere && mark > 0 && contains("-/.", date.substr(mark, 1)) && !is_written_number(date) &&
         std::count(date.begin(), date.end(), date[mark]) == 2 && date.find_first_not_of("0123456789-/.") == kNowhere;
}

template <class Test>
bool third_column_is(const Layout& layout, const Test& test) {
  return !layout.sample.empty() && std::all_of(layout.sample.begin(), layout.sample.end(),
                                               [&](const Row& row) { return row.size() > 2 && test(row[2]); });
}

// KONECT's first line is "% sym unweighted", or the like: the kind of graph, then the kind of weights.
std::string_view konect_kind(const Layout& layout) {
  std::string_view comment = layout.first_comment;
  const std::string_view kind = take_word(comment) == "%" ? take_word(comment) : "";
  return is_one_of(kind, "sym asym bip") ? kind : "";
}

// Whether the table has its row names for column names, or is a symmetric block of numbers.
bool is_adjacency_matrix(const Layout& layout) {
  constexpr std::size_t kLeastSize = 4;
  const bool named = !layout.header.empty();
  const std::size_t size = std::min(layout.sample.size(), layout.width - (named ? 1 : 0));
  if (size + (named ? 1 : 0) < kLeastSize || (!named && layout.sample.size() > layout.width)) return false;
  for (std::size_t i = 0; i < size; ++i) {
    const Row& row = layout.sample[i];
    if (row.size() < size || (named && row[0] != layout.header[i + 1])) return false;
    for (std::size_t j = 0; j < i && !named; ++j) {
      if (row[j] != layout.sample[j][i]) return false;
    }
  }
  return true;
}

void choose_ends(const Layout& layout, const EdgeFileOptions& options, EdgeColumns& columns) {
  std::optional<std::size_t> source;
  std::optional<std::size_t> target;
  if (!options.source_column.empty()) source = layout.chosen_column(options.source_column, "source");
  if (!options.target_column.empty()) target = layout.chosen_column(options.target_column, "target");
  if (!source) source = find_role(layout.header, Role::kSource, target);
  if (!target) target = find_role(layout.header, Role::kTarget, source);
  if (options.source_column.empty() && options.target_column.empty() && (!source || !target)) {
    const std::optional<ColumnPair> pair = find_pair(layout.header);
    // One usual name alone proves little: "start" may be a date.
    if (pair || std::max(source, target) > layout.first_column(2) + 1) source = target = std::nullopt;
    if (pair) {
      source = pair->first;
      target = pair->second;
    }
  }
  const auto has_arrow = [](const Row& row) { return row.size() == 3 && is_one_of(row[1], "-> -- <-> - =>"); };
  if (!source && !target && !layout.sample.empty() &&
      std::all_of(layout.sample.begin(), layout.sample.end(), has_arrow))
    target = 2;
  columns.source = source ? *source : layout.first_column(2, target);
  columns.target = target ? *target : layout.first_column(2, columns.source);
}

void choose_weight(const Layout& layout, const EdgeFileOptions& options, EdgeColumns& columns) {
  const bool third_is_free = layout.header.empty() && layout.width > 2 && std::max(columns.source, columns.target) < 2;
  if (!options.weight_column.empty()) {
    columns.weight = layout.chosen_column(options.weight_column, "weight");
  } else if (third_is_free && layout.delimiter == kBlanks &&
             third_column_is(layout, [](std::string_view field) { return field.starts_with('{'); })) {
    columns.attributes = true;
  } else if (options.unweighted) {
    return;
  } else if (!third_is_free) {
    columns.weight = find_role(layout.header, Role::kWeight);
    if (!columns.weight && layout.width > 2)
      columns.remark = phrase(" (name a column of weights with {})", option("weight"));
  } else if (third_column_is(layout, is_time)) {
    columns.remark = phrase(", as column 3 looks like a time (if it is a weight, use {})", option("weight", "3"));
  } else {
    columns.weight = 2;
  }
}

EdgeColumns choose_columns(const Layout& layout, const EdgeFileOptions& options, const Reading& reading) {
  if (options.source_column.empty() && options.target_column.empty() && is_adjacency_matrix(layout)) {
    throw InputError(Place(layout.file),
                     "looks like an adjacency matrix; save it as Matrix Market or with an edge a row",
                     {phrase("if it has one, name {} and {}", option("source"), option("target"))});
  }
  EdgeColumns columns;
  choose_ends(layout, options, columns);
  choose_weight(layout, options, columns);
  if (columns.source == columns.target || columns.weight == columns.source || columns.weight == columns.target) {
    throw InputError(Place(layout.file),
                     phrase("{} would be read twice; give {}, {} and {} a column each, of {}",
                            layout.describe_column(columns.weight == columns.source ? columns.source : columns.target),
                            option("source"), option("target"), option("weight"), layout.describe_columns()));
  }
  columns.numbers = NumberColumn(reading.options.decimal);
  for (const Row& row : layout.sample) {
    if (columns.weight && *columns.weight < row.size()) columns.numbers.observe(row[*columns.weight]);
  }
  const auto has_numbers = [&](const Row& row) {
    return row.size() > std::max(columns.source, columns.target) && parse_number(row[columns.source]) &&
           parse_number(row[columns.target]);
  };
  columns.numbered =
      2 * std::count_if(layout.sample.begin(), layout.sample.end(), has_numbers) > std::ssize(layout.sample);
  const std::string_view konect = konect_kind(layout);
  columns.bipartite = konect == "bip";
  columns.width = {std::max({columns.source, columns.target, columns.weight.value_or(0)}) + 1, layout.width};
  // Where weights are ignored, it does not matter that only some rows have one.
  if (options.unweighted && layout.header.empty()) columns.width.most = std::max<std::size_t>(layout.width, 3);
  if (columns.attributes || (!konect.empty() && (columns.weight || options.unweighted)))
    columns.width.most = kMostColumns;
  return columns;
}

Phrase describe(const Layout& layout, const EdgeColumns& columns, bool unweighted) {
  std::string weights = columns.weight ? "weights from " + layout.describe_column(*columns.weight) : "unweighted";
  if (columns.attributes && !unweighted) weights = "weights from the attribute 'weight'";
  if (!columns.numbers.plain() && columns.weight) weights += ", with decimal commas";
  return phrase("{}; edges from {} to {}; {}{}{}{}", describe_delimiter(layout.delimiter),
                layout.describe_column(columns.source), layout.describe_column(columns.target), weights, columns.remark,
                columns.bipartite ? "; bipartite, so the ids are L1, L2, ... and R1, R2, ..." : "", layout.remark);
}

// The weight in "{'colour': 'red', 'weight': 2.5}", which the blanks have cut into fields.
double weight_attribute(Fields fields) {
  for (std::size_t i = 2; i + 1 < fields.size(); ++i) {
    if (fields[i] != "'weight':" && fields[i] != "{'weight':") continue;
    std::string_view value = fields[i + 1];
    if (value.starts_with("np.")) value.remove_prefix(value.find('(') + 1);  // np.float64(2.5)
    return read_weight(value.substr(0, value.find_first_of(",})")));
  }
  return 1;
}

// For a row with a letter where a digit is usual. Out of line, it costs the other rows nothing.
[[gnu::noinline]] void note_no_values(Fields fields, const EdgeColumns& columns, std::uint64_t line,
                                      Oddities& oddities) {
  for (const std::size_t column : {columns.source, columns.target}) {
    if (is_no_value(fields[column])) oddities.no_values.add(line, fields[column]);
  }
}

void parse_edges(const Chunk& chunk, const Layout& layout, const EdgeColumns& columns, bool unweighted,
                 EdgeBatch& batch, Oddities& oddities) {
  RowScanner(layout, columns.width, oddities).scan(chunk, [&](Fields fields, std::uint64_t line) {
    const std::string_view source = fields[columns.source];
    const std::string_view target = fields[columns.target];
    if (source.empty() || source.size() > kLongestId) checked_id(source, "the source");
    if (target.empty() || target.size() > kLongestId) checked_id(target, "the target");
    if ((source[0] | target[0]) > '?' && columns.numbered) [[unlikely]]
      note_no_values(fields, columns, line, oddities);
    double weight = 1;
    if (columns.weight) {
      weight = read_weight(fields[*columns.weight], columns.numbers);
    } else if (columns.attributes && !unweighted) {
      weight = weight_attribute(fields);
    }
    if (!columns.bipartite) return batch.add_edge(source, target, weight);
    batch.add_edge(checked_id("L" + std::string(source)), checked_id("R" + std::string(target)), weight);
  });
}

// KONECT's second line is "% EDGES NODES NODES". A file that was cut on purpose keeps it, so this is no error.
void check_declared_rows(const Layout& layout, std::uint64_t rows, const Context& context) {
  std::string_view comment = layout.second_comment;
  if (konect_kind(layout).empty() || take_word(comment) != "%") return;
  const std::optional<std::uint64_t> declared = parse_whole(take_word(comment));
  if (!declared || *declared == rows) return;
  context.warn(Place(layout.file, 2), fmt::format("declares {}, but the file has {}; is it whole?",
                                                  counted(*declared, "edge"), with_commas(rows)));
}

}  // namespace

void read_edge_table(Stream& stream, const EdgeFileOptions& options, Reading& reading, const EdgeSink& sink) {
  const Purpose purpose = {{Role::kSource, Role::kTarget},
                           {options.source_column, options.target_column, options.weight_column}};
  const Layout layout = read_layout(stream, purpose, reading);
  if (stream.peek(1).empty()) return reading.context.warn(Place(layout.file), "has no rows");
  const EdgeColumns columns = choose_columns(layout, options, reading);
  reading.context.note(Place(layout.file), describe(layout, columns, options.unweighted));
  const auto parse = [&](const Chunk& chunk, EdgeBatch& batch, Oddities& oddities) {
    parse_edges(chunk, layout, columns, options.unweighted, batch, oddities);
  };
  check_declared_rows(layout, parse_in_parallel(stream, layout, reading, parse, sink), reading.context);
}

}  // namespace tvgraph::formats

#include "storage/formats/numpy/readers.h"

#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/numpy/arrays.h"

namespace tvgraph::formats {
namespace {

// Rows and columns are the same nodes if they are equally many.
class MatrixEdges {
 public:
  MatrixEdges(std::uint64_t rows, std::uint64_t columns, std::uint64_t entries, EdgeRequest& request,
              GraphOutput& output)
      : rows_(rows),
        columns_(columns),
        first_(request.options.first_id.value_or(0)),
        apart_(rows != columns || request.options.bipartite),
        output_(output) {
    output.check_declared_nodes(std::max(rows, columns), entries, 0);
    request.numbered_rows = true;
  }

  void add(std::uint64_t row, std::uint64_t column, double value) {
    if (value == 0) return;
    output_.edge(fmt::format("{}{}", apart_ ? "L" : "", first_ + row),
                 fmt::format("{}{}", apart_ ? "R" : "", first_ + column), value, 0);
  }

  void finish() {
    output_.numbered_nodes(first_, rows_, apart_ ? "L" : "");
    if (apart_) output_.numbered_nodes(first_, columns_, "R");
    output_.remark(fmt::format(fmt::runtime(apart_ ? "the rows are the nodes from L{0}, and the columns those from R{0}"
                                                   : "the rows are the nodes from {0}"),
                               first_));
  }

 private:
  std::uint64_t rows_;
  std::uint64_t columns_;
  std::uint64_t first_;
  bool apart_;
  GraphOutput& output_;
};

void read_dense(Array& array, EdgeRequest& request, GraphOutput& output) {
  const std::uint64_t rows = array.shape[0];
  const std::uint64_t columns = array.shape[1];
  MatrixEdges edges(rows, columns, array.left(), request, output);
  for (std::uint64_t i = 0; array.left() > 0; ++i)
    edges.add(array.by_columns ? i % rows : i / columns, array.by_columns ? i / rows : i % columns, array.next());
  edges.finish();
}

// `together` says that an edge's values are stored one after another, and not all the sources first.
void read_list(Array& array, std::size_t width, bool together, GraphOutput& output) {
  const std::uint64_t edges = array.left() / width;
  double exact_below = array.exact_below();
  std::vector<Spill> waiting;
  for (std::size_t i = 0; !together && i + 1 < width; ++i) {
    Spill& column = waiting.emplace_back(output.reading().context.temp_dir());
    for (std::uint64_t edge = 0; edge < edges; ++edge) column.put_text(array.next_text());
  }
  std::vector<SpillReader> readers(waiting.begin(), waiting.end());
  const bool apart = output.request().bipartite;
  std::array<std::string, 2> ends;
  for (std::uint64_t edge = 1; edge <= edges; ++edge) {
    for (std::size_t i = 0; i < 2; ++i) {
      const std::string& end = ends.at(i) = i < readers.size() ? std::string(readers[i].get_text()) : array.next_text();
      const std::optional<double> number = std::isinf(array.exact_below()) ? std::nullopt : parse_number(end);
      if (number && *number != std::floor(*number)) array.fail("has fractions, so it is no list of edges");
      if (!number || std::abs(*number) < exact_below) continue;
      warn_of_rounded_ids(Place(array.name()), "the array", end, output.reading().context);
      exact_below = HUGE_VAL;
    }
    const std::string source = (apart ? "L" : "") + ends[0];
    const std::string target = (apart ? "R" : "") + ends[1];
    if (width == 3 && array.type() != ValueType::kText) {
      output.edge(source, target, array.next(), edge);
    } else {
      output.edge(source, target, width == 3 ? std::optional(array.next_text()) : std::nullopt, edge);
    }
  }
  if (array.type() == ValueType::kUnsigned) output.reading().note_id_type(array.type());
  output.remark("a list of edges");
}

}  // namespace

void read_numpy_edges(Opened& file, EdgeRequest& request, Reading& reading) {
  GraphOutput output(file.name(), graph_request(request), reading);
  if (const std::optional<SparseMatrix> sparse = SparseMatrix::find(file, Content::kEdges)) {
    MatrixEdges edges(sparse->rows, sparse->columns, sparse->entries, request, output);
    sparse->for_each_sum([&](std::uint64_t row, std::uint64_t column, double value) { edges.add(row, column, value); },
                         reading.context);
    edges.finish();
    return output.finish("a sparse matrix");
  }
  Array array = open_array(file, Content::kEdges, reading.context);
  if (array.shape.size() != 2 || array.left() == 0) array.fail("is neither a matrix nor a list of edges");
  const std::uint64_t rows = array.shape[0];
  const std::uint64_t columns = array.shape[1];
  if (rows == columns && rows <= 3) {
    reading.context.warn(Place(array.name()), "is read as a matrix, though so small a one could be a list of edges",
                         {"save a list as text"});
  }
  if (rows != columns && (columns == 2 || rows == 2 || columns == 3)) {
    const bool in_columns = columns == 2 || rows != 2;
    read_list(array, in_columns ? columns : rows, in_columns != array.by_columns, output);
  } else if (rows == columns || request.options.bipartite) {
    read_dense(array, request, output);
  } else {
    throw InputError(Place(array.name()),
                     fmt::format("has {} and {}, so it is no square matrix of weights", counted(rows, "row"),
                                 counted(columns, "column")),
                     {phrase("if it has a row for each node, give it with {}", option("features")),
                      phrase("if its rows and columns are two kinds of node, use {}", option("bipartite"))});
  }
  output.finish("NumPy");
}

void read_numpy_labels(Opened& file, std::uint64_t first_id, Reading& reading, const LabelSink& sink) {
  Array array = open_array(file, Content::kLabels, reading.context);
  if (array.shape.empty() || array.left() != array.shape[0])
    array.fail("does not have one label for each node; save a vector, such as argmax gives");
  reading.context.note(Place(array.name()), fmt::format("NumPy; labels for the nodes from {} in turn", first_id),
                       {phrase("see {}", option("first_id"))});
  reading.label_type = array.type();
  for (std::uint64_t i = 0; array.left() > 0; ++i) sink({std::to_string(first_id + i), array.next_text(), i + 1});
}

void read_numpy_features(Opened& file, MatrixRows& matrix, const Context& context) {
  if (const std::optional<SparseMatrix> sparse = SparseMatrix::find(file, Content::kFeatures)) {
    matrix.declare(sparse->rows, sparse->columns, sparse->entries);
    return sparse->for_each(
        [&](std::uint64_t row, std::uint64_t column, double value) { matrix.add_entry(row, column, value); });
  }
  Array array = open_array(file, Content::kFeatures, context);
  if (array.shape.empty() || array.left() == 0 || (array.by_columns && array.shape.size() > 2))
    array.fail("is no matrix with a row for each node");
  const std::uint64_t rows = array.shape[0];
  const std::uint64_t columns = array.left() / rows;  // an image is read as one long row
  matrix.declare(rows, columns, array.left());
  std::vector<FeatureEntry> row;
  for (std::uint64_t i = 0; array.left() > 0; ++i) {
    try {
      if (array.by_columns) {
        matrix.add_entry(i % rows, i / rows, array.next());
        continue;
      }
      for (std::uint64_t column = 0; column < columns && row.size() <= kMostFeatureColumns; ++column) {
        const FeatureEntry entry = matrix.entry(column, array.next());
        if (entry.value != 0 || columns <= kMostFeatureColumns) row.push_back(entry);
      }
      matrix.add_next_row(0, row);
    } catch (const BadLine& fault) {
      array.fail(fmt::format("in row {}, {}", i % rows, fault.what()));
    }
  }
}

}  // namespace tvgraph::formats

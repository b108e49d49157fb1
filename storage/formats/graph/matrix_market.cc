// Matrix Market: a banner, a line of sizes, then the entries of an adjacency matrix, by coordinates or as a dense
// array.
#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/format.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/graph/scanner.h"
#include "storage/formats/table/parallel_edges.h"

namespace tvgraph::formats {
namespace {

struct Matrix {
  bool dense = false;
  bool has_banner = false;
  std::size_t values = 0;  // in an entry
  std::string symmetry = "general";
  std::uint64_t rows = 0;
  std::uint64_t columns = 0;
  std::uint64_t entries = 0;
  std::uint64_t size_line = 0;
  bool has_sides = false;  // its rows and its columns are different nodes, as they must be unless it is square

  std::string_view row_prefix() const { return has_sides ? "L" : ""; }
  std::string_view column_prefix() const { return has_sides ? "R" : ""; }
};

void read_banner(Scanner& scanner, Matrix& matrix, bool unweighted) {
  const auto expect = [&](std::string_view choices) {
    std::string word = lower(scanner.word());
    if (is_one_of(word, choices)) return word;
    scanner.fail(fmt::format("the Matrix Market banner has {} where it needs one of: {}", quote(word), choices));
  };
  expect("matrix");
  matrix.has_banner = true;
  matrix.dense = expect("coordinate array") == "array";
  const std::string field =
      expect(matrix.dense ? "real double integer complex" : "real double integer complex pattern");
  matrix.values = field == "pattern" ? 0 : field == "complex" ? 2 : 1;
  if (scanner.more_on_line()) matrix.symmetry = expect("general symmetric skew-symmetric hermitian");
  if (unweighted || matrix.values == 0) return;
  if (field == "complex")
    scanner.fail("complex values cannot be weights", {phrase("use {} to ignore them", option("unweighted"))});
  if (matrix.symmetry == "skew-symmetric") {
    scanner.fail("half of a skew-symmetric matrix is negative; weights are similarities",
                 {phrase("use {} to ignore them", option("unweighted"))});
  }
}

Matrix read_header(Scanner& scanner, const GraphOutput& output) {
  Matrix matrix;
  for (scanner.skip_space(); scanner.peek() == '%'; scanner.skip_space()) {
    // Network Repository writes the banner with one mark.
    if (!matrix.has_banner && is_one_of(lower(scanner.word()), "%%matrixmarket %matrixmarket")) {
      read_banner(scanner, matrix, output.request().unweighted);
    }
    scanner.next_line();
  }
  const auto size = [&](std::string_view what) {
    const std::string_view word = scanner.word();
    if (const std::optional<std::uint64_t> count = parse_whole(word)) return *count;
    scanner.fail(fmt::format("{} is not the matrix's number of {}", quote(word), what),
                 {phrase("if this is a plain edge list, use {}", option("format", "edges"))});
  };
  matrix.size_line = scanner.line();
  matrix.rows = size("rows");
  matrix.columns = size("columns");
  output.check_declared_nodes(std::max(matrix.rows, matrix.columns), kMostDeclaredNodes, scanner.line());
  matrix.has_sides = matrix.rows != matrix.columns || output.request().bipartite;
  if (output.request().bipartite && matrix.symmetry != "general")
    scanner.fail(fmt::format("the rows of a {} matrix are its columns", matrix.symmetry),
                 {phrase("leave out {}", option("bipartite"))});
  if (matrix.rows != matrix.columns && matrix.symmetry != "general") {
    scanner.fail(fmt::format("a {} matrix must be square; mend the banner or the sizes", matrix.symmetry));
  }
  if (!matrix.dense) {
    matrix.entries = size("entries");
  } else if (matrix.symmetry == "general") {
    matrix.entries = matrix.rows * matrix.columns;
  } else {
    matrix.entries = matrix.rows * (matrix.rows + 1) / 2 - (matrix.symmetry == "skew-symmetric" ? matrix.rows : 0);
  }
  output.check_declared_nodes(matrix.rows + (matrix.has_sides ? matrix.columns : 0), matrix.entries, scanner.line());
  if (scanner.more_on_line())
    scanner.fail(fmt::format("{} follows the matrix's sizes; remove it", quote(scanner.word())));
  scanner.next_line();
  return matrix;
}

std::uint64_t read_coordinates(Stream& stream, std::uint64_t line, const Matrix& matrix, GraphOutput& output) {
  Layout layout;
  layout.file = stream.name();
  layout.delimiter = kBlanks;
  layout.first_line = line;
  // A file may hold values that its banner does not announce. The first entry shows whether it does.
  std::string_view head = trim(stream.peek(kKiB));
  std::string_view first = take_line(head);
  while (!take_word(first).empty()) ++layout.width;
  layout.width = matrix.values == 0 && layout.width == 3 ? 3 : 2 + matrix.values;
  const bool weighted = !output.request().unweighted && (matrix.has_banner ? matrix.values == 1 : layout.width == 3);
  const NumberColumn numbers(output.reading().options.decimal);

  const auto parse = [&](const Chunk& chunk, EdgeBatch& batch, Oddities& oddities) {
    RowScanner(layout, {layout.width, layout.width}, oddities).scan(chunk, [&](Fields fields, std::uint64_t) {
      const std::uint64_t row = node_number(fields[0], matrix.rows);
      const std::uint64_t column = node_number(fields[1], matrix.columns);
      const double weight = weighted ? read_weight(fields[2], numbers) : 1;
      if (!matrix.has_sides && fields[0][0] != '0' && fields[1][0] != '0') {
        return batch.add_edge(fields[0], fields[1], weight);
      }
      batch.add_edge(fmt::format("{}{}", matrix.row_prefix(), row), fmt::format("{}{}", matrix.column_prefix(), column),
                     weight);
    });
  };
  const std::uint64_t entries = parse_in_parallel(stream, layout, output.reading(), parse, *output.request().edges);
  output.count_edges(entries, weighted);
  return entries;
}

// Column by column, and only from the diagonal down if the matrix has a symmetry.
std::uint64_t read_array(Scanner& scanner, const Matrix& matrix, GraphOutput& output) {
  const auto first_row = [&](std::uint64_t column) {
    return matrix.symmetry == "general" ? 1 : column + (matrix.symmetry == "skew-symmetric" ? 1 : 0);
  };
  std::uint64_t column = 1;
  std::uint64_t row = first_row(column);
  std::uint64_t entries = 0;
  for (scanner.skip_space(); scanner.peek() != Scanner::kEnd; scanner.skip_space()) {
    if (scanner.peek() == '%') {
      scanner.next_line();
      continue;
    }
    const std::string value(scanner.word());
    const bool imaginary = matrix.values == 2 && parse_number(scanner.word()) != 0;
    if (++entries > matrix.entries) continue;
    if (output.request().unweighted && !parse_number(value)) {
      output.bad_lines().add(scanner.line(), fmt::format("the entry {} is not a number", quote(value)));
    } else if (imaginary || parse_number(value) != 0) {
      output.edge(fmt::format("{}{}", matrix.row_prefix(), row), fmt::format("{}{}", matrix.column_prefix(), column),
                  value, scanner.line());
    }
    if (++row > matrix.rows) row = first_row(++column);
  }
  return entries;
}

void read_matrix_market(Stream& stream, GraphOutput& output) {
  Scanner scanner(stream);
  const Matrix matrix = read_header(scanner, output);
  const std::uint64_t entries =
      matrix.dense ? read_array(scanner, matrix, output) : read_coordinates(stream, scanner.line(), matrix, output);
  if (entries != matrix.entries) {
    fail_at(stream.name(), matrix.size_line,
            fmt::format("the header declares {}, but the file has {}; get the whole file, or mend the header",
                        counted(matrix.entries, "entry", "entries"), with_commas(entries)));
  }
  output.numbered_nodes(1, matrix.rows, matrix.row_prefix());
  if (!matrix.has_sides) return;
  output.numbered_nodes(1, matrix.columns, matrix.column_prefix());
  output.remark(std::string(matrix.rows == matrix.columns ? "bipartite" : "not square") +
                ", so the rows are the nodes L1, L2, ... and the columns R1, R2, ...");
}

bool has_banner(const Head& head) {
  return head.lowered.starts_with("%%matrixmarket") || head.lowered.starts_with("%matrixmarket");
}

bool lacks_only_its_banner(const Head& head) {
  return head.extension == "mtx" && (head.leading_numbers() == 3 || head.body.empty());
}

}  // namespace

const Format kMatrixMarket = {.title = "Matrix Market",
                              .names = "mtx mm matrix-market matrixmarket",
                              .has_signature = has_banner,
                              .is_likely = lacks_only_its_banner,
                              .read_graph = read_matrix_market,
                              .has_sides = true};

}  // namespace tvgraph::formats

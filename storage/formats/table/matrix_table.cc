#include "storage/formats/table/matrix_table.h"

#include <fmt/format.h>

#include <numeric>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/table/rows.h"

namespace tvgraph::formats {
namespace {

// R puts a letter before a column's name that is a number.
bool is_same_name(std::string_view row, std::string_view column) {
  return !row.empty() &&
         (row == column || (column.ends_with(row) && is_one_of(column.substr(0, column.size() - row.size()), "V X")));
}

bool has_row_names(const Layout& layout) {
  if (layout.header.empty()) return layout.sample.size() + 1 == layout.width && !parse_number(layout.sample[0][0]);
  const auto heads_column = [&](const Row& row) {
    return std::any_of(layout.header.begin() + 1, layout.header.end(),
                       [&](const std::string& name) { return is_same_name(row[0], name); });
  };
  return std::all_of(layout.sample.begin(), layout.sample.end(), heads_column);
}

bool means_no_edge(std::string_view cell) {
  return cell.empty() || parse_number(cell) == 0 || is_one_of(cell, "False FALSE false");
}

std::string_view as_weight(std::string_view cell) { return is_one_of(cell, "True TRUE true") ? "1" : cell; }

// What the first rows show of the cells.
struct Entries {
  Entries(const Layout& layout, std::size_t offset) {
    const std::vector<Row>& rows = layout.sample;
    const auto at = [&](std::size_t i, std::size_t j) {
      return j + offset < rows[i].size() ? std::string_view(rows[i][j + offset]) : "";
    };
    for (std::size_t i = 0; i < rows.size(); ++i) {
      for (std::size_t j = 0; j + offset < layout.width; ++j) {
        const bool none = means_no_edge(at(i, j));
        const bool one = parse_number(as_weight(at(i, j))) == 1;
        numbers = numbers && (none || one || is_written_number(at(i, j)));
        binary = binary && (none || one);
        if (i == j) hollow = hollow && none;
        if (i != j) full = full && !none;
        if (j < i) symmetric = symmetric && at(i, j) == at(j, i);
      }
    }
  }

  bool numbers = true;
  bool binary = true;
  bool hollow = true;  // 0 on the diagonal
  bool full = true;    // nowhere else
  bool symmetric = true;
};

Row name_columns(const Layout& layout, std::size_t offset, EdgeRequest& request, const Context& context) {
  Row names;
  const bool numbered = offset == 0 && (layout.header.empty() || (layout.header[0] == "0" && request.options.first_id));
  for (std::size_t i = 0; i + offset < layout.width; ++i) {
    if (numbered) {
      names.push_back(std::to_string(request.options.first_id.value_or(0) + i));
    } else if (layout.header.empty()) {
      names.push_back(layout.sample[i][0]);
    } else {
      const std::string& name = layout.header[i + offset];
      const bool from_r = offset == 1 && name.size() > 1 && layout.sample[0][0] != layout.header[1] &&
                          is_same_name(layout.sample[0][0], layout.header[1]);
      names.push_back(from_r && all_digits(name.substr(1)) ? name.substr(1) : name);
    }
  }
  request.numbered_rows = request.numbered_rows || numbered;
  if (numbered && !request.options.first_id) {
    context.warn(Place(layout.file), "the matrix names no node, so its rows are the nodes 0, 1, 2, ...",
                 {phrase("say which is the first with {}", option("first_id", "N"))});
  }
  return names;
}

}  // namespace

bool is_square_matrix(const Layout& layout) {
  if (layout.sample.size() < 2 || layout.width < 3) return false;
  const std::size_t offset = has_row_names(layout) ? 1 : 0;
  const std::size_t size = layout.width - offset;
  if (layout.sample.size() > size ||
      (layout.sample_is_whole && layout.sample.size() < size && (offset == 0 || size < 4)))
    return false;
  const Entries cells(layout, offset);
  if (offset == 1 && !layout.header.empty()) return size > 2 || cells.numbers;
  if (!cells.numbers || (find_role(layout.header, Role::kSource) && find_role(layout.header, Role::kTarget)))
    return false;
  // Three rows of three are as often edges with their weights.
  if (size < 4 || layout.sample.size() < 3) return cells.symmetric && cells.hollow;
  return cells.symmetric || cells.hollow || cells.binary;
}

void read_square_matrix(Table& table, EdgeRequest& request, Reading& reading) {
  const Layout& layout = table.layout;
  const std::size_t offset = has_row_names(layout) ? 1 : 0;
  const Row names = name_columns(layout, offset, request, reading.context);
  const Entries cells(layout, offset);
  const bool bipartite = request.options.bipartite;
  if (cells.hollow && cells.full && cells.symmetric && !cells.binary && names.size() > 2 && !request.distances &&
      !bipartite)
    warn_of_distances(layout.file, "a full matrix with 0 on its diagonal", reading);

  GraphOutput output(layout.file, graph_request(request), reading);
  NumberColumn numbers(reading.options.decimal);
  for (const Row& row : layout.sample) {
    for (std::size_t i = offset; i < row.size(); ++i) numbers.observe(row[i]);
  }
  output.read_numbers_as(numbers);
  const std::string left = bipartite ? "L" : "";
  const std::string right = bipartite ? "R" : "";
  std::size_t rows = 0;
  UsedColumns used{.texts = std::vector<std::size_t>(layout.width), .width = {1, layout.width}};
  std::iota(used.texts.begin(), used.texts.end(), 0);
  table.for_each_row(used, [&](Cells row, std::uint64_t line) {
    if (rows == names.size())
      fail_at(layout.file, line, "the matrix has more rows than columns",
              {phrase("if each row is an edge, name {} and {}", option("source"), option("target"))});
    const std::string source = left + (offset == 1 ? std::string(row[0].text) : names[rows]);
    ++rows;
    output.node(source, line);
    for (std::size_t i = offset; i < layout.width; ++i) {
      const Cell& cell = row[i];
      if (means_no_edge(cell.text)) continue;
      is_written(cell) ? output.edge(source, right + names[i - offset], as_weight(cell.text), line)
                       : output.edge(source, right + names[i - offset], cell.number, line);
    }
  });
  if (rows < names.size()) {
    throw InputError(
        Place(layout.file),
        fmt::format("the matrix has {} and {}; is it whole?", counted(names.size(), "column"), counted(rows, "row")),
        {phrase("if each row is an edge, name {} and {}", option("source"), option("target"))});
  }
  for (const std::string& name : names) output.node(right + name, 1);
  output.finish("a square matrix");
}

}  // namespace tvgraph::formats

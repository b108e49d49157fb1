#include "storage/formats/features/matrix_rows.h"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <limits>

#include "storage/base/phrase.h"
#include "storage/base/text.h"

namespace tvgraph::formats {

FeatureColumn& matrix_of(FeatureLog& log) {
  std::vector<FeatureColumn>& columns = log.schema.columns;
  if (columns.empty()) log.schema.add("matrix", FeatureColumn::Kind::kMatrix);
  if (columns[0].kind == FeatureColumn::Kind::kMatrix) return columns[0];
  if (log.only_shown)
    throw InputError(Place(log.name), "is a matrix, and the model reads a table",
                     {"give a table with the same columns"});
  throw InputError(Place(log.name), "is a matrix, and the stored features are a table",
                   {phrase("ingest all again with {}", option("replace"))});
}

void widen(FeatureColumn& matrix, std::uint64_t columns, const std::string& file, const Context& context) {
  if (columns > kMostMatrixColumns) {
    throw InputError(Place(file), fmt::format("has {}, over the limit of {}; is it transposed?",
                                              counted(columns, "column"), with_commas(kMostMatrixColumns)));
  }
  if (matrix.matrix_columns != 0 && matrix.matrix_columns != columns) {
    context.warn(Place(file), fmt::format("has {}, and the stored features have {}; are they the same features?",
                                          counted(columns, "column"), with_commas(matrix.matrix_columns)));
  }
  matrix.matrix_columns = std::max(matrix.matrix_columns, static_cast<std::uint32_t>(columns));
}

MatrixRows::MatrixRows(FeatureLog& log, const Context& context, std::uint64_t first_id)
    : log_(log),
      context_(context),
      matrix_(matrix_of(log)),
      first_id_(first_id),
      entries_(context, context.workspace() / 2) {}

void MatrixRows::declare(std::uint64_t rows, std::uint64_t columns, std::uint64_t entries) {
  const Place place(log_.name);
  const std::string size = fmt::format("has {} and {}", counted(rows, "row"), counted(columns, "column"));
  if (rows == 0 || columns == 0) throw InputError(place, size + "; each node needs a row of features");
  if (rows > kMostDeclaredNodes || (rows > entries && rows - entries > kMostUnlistedNodes))
    throw InputError(place, size + ", which is too many rows; is the header right?");
  widen(matrix_, columns, log_.name, context_);
  declared_rows_ = rows;
}

FeatureEntry MatrixRows::entry(std::uint64_t column, double value) {
  if (column >= kMostMatrixColumns)
    throw BadLine(fmt::format("the column {} is over the limit of {}", column, with_commas(kMostMatrixColumns - 1)));
  if (std::abs(value) > std::numeric_limits<float>::max())
    throw BadLine(fmt::format("the value {} is over the limit of 3.4e38", value));
  matrix_.matrix_columns = std::max(matrix_.matrix_columns, static_cast<std::uint32_t>(column + 1));
  return {static_cast<std::uint32_t>(column), static_cast<float>(value)};
}

void MatrixRows::add_row(std::string_view id, std::uint64_t line, std::vector<FeatureEntry>& row) {
  constexpr std::uint64_t kPollEvery = 4096;
  if (++rows_ % kPollEvery == 0) context_.throw_if_cancelled();
  log_.add(id, line, row);
  row.clear();
}

void MatrixRows::add_next_row(std::uint64_t line, std::vector<FeatureEntry>& row) {
  add_row(std::to_string(first_id_ + numbered_rows_++), line, row);
}

void MatrixRows::add_entry(std::uint64_t row, std::uint64_t column, double value) {
  if (row >= declared_rows_ || column >= matrix_.matrix_columns) throw BadLine("an entry lies outside the matrix");
  const FeatureEntry checked = entry(column, value);
  if (value != 0) entries_.add({.low = std::bit_cast<std::uint32_t>(checked.value), .high = row << 32 | checked.index});
}

void MatrixRows::finish(std::string_view format) {
  std::vector<FeatureEntry> row;
  entries_.drain([&](std::span<const Wide> entries) {
    for (const Wide& each : entries) {
      while (numbered_rows_ < each.high >> 32 || row.size() > 2 * kMostFeatureColumns)
        add_next_row(0, row);  // which refuses a row that long
      row.push_back(
          {static_cast<std::uint32_t>(each.high), std::bit_cast<float>(static_cast<std::uint32_t>(each.low))});
    }
  });
  while (numbered_rows_ < declared_rows_) add_next_row(0, row);
  if (rows_ == 0 || matrix_.matrix_columns == 0) throw InputError(Place(log_.name), "holds no features");
  Message said{Place(log_.name),
               fmt::format("{}; {} of {}", format, counted(rows_, "row"), counted(matrix_.matrix_columns, "number"))};
  if (numbered_rows_ > 0) {
    said.fault += fmt::format(", for the nodes {} to {}", first_id_, first_id_ + numbered_rows_ - 1);
    said.remedies = {phrase("see {}", option("first_id"))};
  }
  context_.say(Severity::kNote, said);
}

}  // namespace tvgraph::formats

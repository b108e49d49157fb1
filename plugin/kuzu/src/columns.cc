#include "plugin/kuzu/src/columns.h"

#include <function/cast/functions/cast_from_string_functions.h>

#include <cmath>
#include <vector>

#include "plugin/host/label_lists.h"

namespace tvgraph::cypher {
namespace {

using kuzu::common::ListVector;
using kuzu::common::LogicalTypeID;
using kuzu::common::ValueVector;

// Makes room for a list or a map at `position`, and returns where its elements start.
std::uint32_t begin_list(ValueVector& lists, std::uint32_t position, std::size_t length) {
  const kuzu::common::list_entry_t list = ListVector::addList(&lists, length);
  lists.setValue(position, list);
  return static_cast<std::uint32_t>(list.offset);
}

std::vector<const tvgraph_column*> score_columns(const tvgraph_rows* table) {
  std::vector<const tvgraph_column*> scores;
  for (std::size_t i = 0; const tvgraph_column* column = tvgraph_rows_column(table, i); ++i) {
    if (std::string_view(column->name).starts_with(kScorePrefix)) scores.push_back(column);
  }
  return scores;
}

std::string_view class_of(const tvgraph_column& scores) { return scores.name + kScorePrefix.size(); }

}  // namespace

void set_text(ValueVector& vector, std::uint32_t position, std::string_view bytes) {
  static const kuzu::common::CSVOption syntax;
  vector.setNull(position, false);
  if (vector.dataType.getLogicalTypeID() == LogicalTypeID::STRING) {
    kuzu::common::StringVector::addString(&vector, position, bytes.data(), bytes.size());
  } else if (vector.dataType.getLogicalTypeID() == LogicalTypeID::LIST) {
    const std::vector<std::string_view> labels = split_labels(bytes);
    std::uint32_t next = begin_list(vector, position, labels.size());
    for (const std::string_view label : labels) set_text(*ListVector::getDataVector(&vector), next++, label);
  } else {
    kuzu::function::CastString::copyStringToVector(&vector, position, bytes, &syntax);
  }
}

void set_number(ValueVector& vector, std::uint32_t position, double number) {
  vector.setNull(position, std::isnan(number));
  if (vector.dataType.getLogicalTypeID() == LogicalTypeID::FLOAT)
    return vector.setValue(position, static_cast<float>(number));
  vector.setValue(position, number);
}

void write_column(const tvgraph_column& column, std::size_t rows, ValueVector& vector) {
  for (std::uint32_t row = 0; row < rows; ++row) {
    vector.setNull(row, column.present[row] == 0);
    if (column.present[row] == 0) continue;
    if (column.type == TVGRAPH_NUMBER) {
      set_number(vector, row, column.numbers[row]);
    } else if (column.type == TVGRAPH_WHOLE) {
      vector.setValue(row, column.wholes[row]);
    } else {
      set_text(vector, row, host::text_at(column, row));
    }
  }
}

const tvgraph_column& column_named(const tvgraph_rows* table, std::string_view name) {
  for (std::size_t i = 0; const tvgraph_column* column = tvgraph_rows_column(table, i); ++i) {
    if (column->name == name) return *column;
  }
  fail("the result has no column " + std::string(name));
}

const tvgraph_column& score_column(const tvgraph_rows* table, const std::string& label) {
  const std::vector<const tvgraph_column*> scores = score_columns(table);
  for (const tvgraph_column* column : scores) {
    if (scores.size() == 1 || class_of(*column) == label) return *column;
  }
  fail("the result has no scores for the class " + label);
}

void write_scores(const tvgraph_rows* table, std::size_t rows, ValueVector& maps) {
  const std::vector<const tvgraph_column*> scores = score_columns(table);
  for (std::uint32_t row = 0; row < rows; ++row) {
    const bool scored = !scores.empty() && scores[0]->present[row] != 0;
    maps.setNull(row, !scored);
    if (!scored) continue;
    std::uint32_t next = begin_list(maps, row, scores.size());
    for (const tvgraph_column* column : scores) {
      ListVector::getDataVector(&maps)->setNull(next, false);
      set_text(*kuzu::common::MapVector::getKeyVector(&maps), next, class_of(*column));
      set_number(*kuzu::common::MapVector::getValueVector(&maps), next++, column->numbers[row]);
    }
  }
}

}  // namespace tvgraph::cypher

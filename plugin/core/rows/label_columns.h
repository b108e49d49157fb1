#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/formats/writers/row_writer.h"
#include "storage/store/result_table.h"
#include "tools/cli/commands/steps.h"

namespace tvgraph::cli {

// Warns when the result is stale.
ResultReader open_result(const Store& store, const std::string& name, const Context& context);
std::string_view name_of(NodeStatus status);
// Of a row that has a class, to four decimals.
float confidence_of(const ResultRow& row);

// Adds the label and its confidence.
void add_label(RowWriter& line, const std::vector<std::string>& classes, const ResultRow& row);

// From --format, --json and --top.
TableStyle read_style(const Arguments& arguments);

// A table on standard output.
class RowPrinter {
 public:
  RowPrinter(const TableStyle& style, std::vector<std::string> columns);

  // An empty writer, to spell one line with.
  RowWriter& begin_line();
  void print_line(std::string_view line);
  void finish();

 private:
  bool one_object_;
  RowWriter writer_;
  std::string pending_;
  bool empty_ = true;
};

// The table that `query` and `run` print.
class LabelTable : public RowPrinter {
 public:
  // Throws UsageError when the style asks real values for their next-best classes.
  LabelTable(const std::vector<std::string>& classes, const TableStyle& style,
             const std::vector<std::string>& more_columns = {});

  // One line, valid until the next call. `more` fills the further columns.
  std::string_view spell(std::string_view id, const ResultRow& row, const std::function<void(RowWriter&)>& more = {});

 private:
  const std::vector<std::string>& classes_;
  std::uint64_t top_;
  std::vector<std::uint16_t> ranking_;
};

}  // namespace tvgraph::cli

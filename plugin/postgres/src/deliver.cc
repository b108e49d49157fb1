#include "plugin/postgres/src/deliver.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <charconv>

namespace tvgraph::postgres {
namespace {

using nlohmann::json;

double number_at(const tvgraph_column& column, std::size_t row) {
  return column.type == TVGRAPH_WHOLE ? static_cast<double>(column.wholes[row]) : column.numbers[row];
}

// One of the library's tables, laid out as the SQL function declares.
class Layout {
 public:
  Layout(const tvgraph_rows* rows, const std::vector<Column>& declared) : declared_(declared) {
    for (std::size_t i = 0; const tvgraph_column* column = tvgraph_rows_column(rows, i); ++i) rest_.push_back(column);
    for (const Column& column : declared) sources_.push_back(take(column.name));
    for (std::size_t rank = 2; const tvgraph_column* label = take("label_" + std::to_string(rank)); ++rank) {
      if (rank == 2) likeliest_.emplace_back(tvgraph_rows_column(rows, 1), tvgraph_rows_column(rows, 2));
      likeliest_.emplace_back(label, take("confidence_" + std::to_string(rank)));
    }
  }

  std::size_t width() const { return declared_.size() + rest_.size() + likeliest_.size(); }

  void add_row(std::size_t row, Batch& batch) const {
    for (std::size_t i = 0; i < declared_.size(); ++i) {
      const Column::Type type = declared_[i].type;
      batch.cells.push_back(type == Column::Type::kJson ? rest_at(row, batch) : cell_at(sources_[i], row, type, batch));
    }
  }

 private:
  const tvgraph_column* take(const std::string& name) {
    const auto found = std::find_if(rest_.begin(), rest_.end(), [&](const auto* each) { return name == each->name; });
    if (found == rest_.end()) return nullptr;
    const tvgraph_column* column = *found;
    rest_.erase(found);
    return column;
  }

  static Cell cell_at(const tvgraph_column* column, std::size_t row, Column::Type type, Batch& batch) {
    if (column == nullptr || column->present[row] == 0) return {};
    if (column->type == TVGRAPH_TEXT) return batch.keep(host::text_at(*column, row));
    if (type != Column::Type::kOther) return Batch::number(number_at(*column, row));
    std::array<char, 32> text{};
    return batch.keep({text.data(), std::to_chars(text.begin(), text.end(), number_at(*column, row)).ptr});
  }

  // "score:spam" has the key "spam".
  Cell rest_at(std::size_t row, Batch& batch) const {
    json object;
    for (const auto& [label, confidence] : likeliest_) {
      if (label->present[row] != 0) object[std::string(host::text_at(*label, row))] = confidence->numbers[row];
    }
    for (const tvgraph_column* column : rest_) {
      if (column->present[row] == 0) continue;
      const std::string_view name = column->name;
      object[std::string(name.substr(name.find(':') + 1))] =
          column->type == TVGRAPH_TEXT ? json(host::text_at(*column, row)) : json(number_at(*column, row));
    }
    return object.is_null() ? Cell() : batch.keep(object.dump(-1, ' ', false, json::error_handler_t::replace));
  }

  const std::vector<Column>& declared_;
  std::vector<const tvgraph_column*> sources_;
  std::vector<std::pair<const tvgraph_column*, const tvgraph_column*>> likeliest_;  // a class, and its confidence
  std::vector<const tvgraph_column*> rest_;
};

}  // namespace

void deliver(const Job& job, const std::function<tvgraph_status(tvgraph_rows**)>& open, Output& output) {
  constexpr std::size_t kCellsPerBatch = 16384;
  tvgraph_rows* opened = nullptr;
  job.check(open(&opened));
  const host::RowsPtr rows(opened);
  const Layout layout(opened, output.columns);
  Batch batch;
  for (;;) {
    std::size_t count = 0;
    job.check(tvgraph_rows_next(opened, kCellsPerBatch / layout.width() + 1, &count));
    if (count == 0) return;
    batch.clear();
    for (std::size_t row = 0; row < count; ++row) layout.add_row(row, batch);
    job.worker().ask([&] { output.append(batch); });
  }
}

}  // namespace tvgraph::postgres

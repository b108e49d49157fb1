#include "plugin/postgres/src/deliver.h"

#include <algorithm>
#include <cmath>

#include "plugin/postgres/src/json_cell.h"

namespace tvgraph::postgres {
namespace {

double number_at(const tvgraph_column& column, std::size_t row) {
  return column.type == TVGRAPH_WHOLE ? static_cast<double>(column.wholes[row]) : column.numbers[row];
}

void add_member(std::string& object, std::string_view key, const tvgraph_column& column, std::size_t row) {
  object += (object.empty() ? "{" : ",") + json_string(key) + ':';
  if (column.type == TVGRAPH_TEXT) {
    object += json_string(host::text_at(column, row));
  } else {
    object += std::isfinite(number_at(column, row)) ? spelled(number_at(column, row)) : "null";
  }
}

// One of the library's tables, laid out as the SQL function declares.
class Layout {
 public:
  Layout(const tvgraph_rows* rows, const Output& output, std::string_view prefix)
      : declared_(output.columns), prefix_(prefix) {
    for (std::size_t i = 0; const tvgraph_column* column = tvgraph_rows_column(rows, i); ++i) rest_.push_back(column);
    const std::pair likeliest(find("label"), find("confidence"));
    node_ = find("node");
    for (const Column& column : declared_) sources_.push_back(take(column.name));
    for (const std::string& name : output.unwanted) take(name);
    for (std::size_t rank = 2; const tvgraph_column* label = take("label_" + std::to_string(rank)); ++rank) {
      if (rank == 2) likeliest_.push_back(likeliest);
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
  const tvgraph_column* find(const std::string& name) const {
    const auto found = std::find_if(rest_.begin(), rest_.end(), [&](const auto* each) { return name == each->name; });
    return found != rest_.end() ? *found : nullptr;
  }

  const tvgraph_column* take(const std::string& name) {
    const tvgraph_column* column = find(name);
    std::erase(rest_, column);
    return column;
  }

  Cell cell_at(const tvgraph_column* column, std::size_t row, Column::Type type, Batch& batch) const {
    if (column == nullptr || column->present[row] == 0) return {};
    if (column->type == TVGRAPH_TEXT) {
      const std::string_view text = host::text_at(*column, row);
      return batch.keep(text.substr(column == node_ && text.starts_with(prefix_) ? prefix_.size() : 0));
    }
    const double number = number_at(*column, row);
    return type != Column::Type::kOther ? Batch::number(number) : batch.keep(spelled(number));
  }

  // "score:spam" has the key "spam".
  Cell rest_at(std::size_t row, Batch& batch) const {
    std::string object;
    for (const auto& [label, confidence] : likeliest_) {
      if (label->present[row] != 0) add_member(object, host::text_at(*label, row), *confidence, row);
    }
    for (const tvgraph_column* column : rest_) {
      const std::string_view name = column->name;
      if (column->present[row] != 0) add_member(object, name.substr(name.find(':') + 1), *column, row);
    }
    return object.empty() ? Cell() : batch.keep(object + '}');
  }

  const std::vector<Column>& declared_;
  std::string_view prefix_;
  const tvgraph_column* node_ = nullptr;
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
  const Layout layout(opened, output, job.request().prefix);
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

#include "plugin/postgres/src/streams.h"

#include <algorithm>
#include <charconv>
#include <optional>

#include "plugin/host/table_stream.h"
#include "plugin/postgres/src/error.h"
#include "plugin/postgres/src/json_cell.h"
#include "plugin/postgres/src/rows.h"

namespace tvgraph::postgres {
namespace {

using Type = host::TableColumn::Type;

host::TableColumn column_of(const Field& field, const Input& input) {
  if (field.kind != Field::Kind::kValue)
    return {field.name, field.kind == Field::Kind::kWeight ? Type::kNumber : Type::kText};
  const Column& column = input.columns[field.first];
  switch (column.cell_type) {
    case TVGRAPH_CELL_CATEGORY:
      return {field.name, Type::kCategory, column.list};
    case TVGRAPH_CELL_FLAG:
      return {field.name, Type::kFlag, column.list};
    case TVGRAPH_CELL_WHOLE:
      return {field.name, Type::kWhole, column.list};
    case TVGRAPH_CELL_NUMBER:
      return {field.name, Type::kNumber, column.list};
    case TVGRAPH_CELL_TIME:
      return {field.name, Type::kTime, column.list};
    case TVGRAPH_CELL_CLOCK:
      return {field.name, Type::kClock, column.list};
    default:
      return {field.name, Type::kText, column.list};
  }
}

// Arrow has one type a column, so a value of JSON goes as its text, which the library reads as it would in a file.
// Equal numbers must be spelled alike, or they would be taken for categories.
std::string text_of_json(const Batch& batch, const Cell& cell) {
  if (cell.type == TVGRAPH_CELL_NUMBER) return spelled(cell.number);
  if (cell.kind != Cell::Kind::kList) return std::string(batch.text(cell));
  std::vector<std::string> items;
  for (const Cell& item : batch.list(cell)) {
    const std::string text = item.kind == Cell::Kind::kNull ? "null" : text_of_json(batch, item);
    items.push_back(item.type == TVGRAPH_CELL_TEXT ? json_string(text) : text);
  }
  return '[' + joined(items) + ']';
}

void add_value(const Batch& batch, const Cell& cell, host::ColumnValues& values) {
  if (cell.kind == Cell::Kind::kList) {
    for (const Cell& item : batch.list(cell)) add_value(batch, item, values.items());
    return values.end_list();
  }
  if (cell.type != TVGRAPH_CELL_WHOLE || cell.kind != Cell::Kind::kText) return values.add(batch.feature(cell));
  std::int64_t whole = 0;  // too large for a double
  std::from_chars(batch.text(cell).begin(), batch.text(cell).end(), whole);
  values.add_whole(whole);
}

}  // namespace

class Streams::Stream {
 public:
  Stream(const Job& job, Input& input, std::vector<Field> fields)
      : job_(job),
        input_(&input),
        fields_(std::move(fields)),
        table(input.name, columns(), [this](host::TableStream::Batch& batch) { return pull(batch); }) {}

  Stream(const Job& job, const std::vector<std::string>& keys)
      : job_(job), table("\"node_list\"", {{"node"}}, [&job, keys](host::TableStream::Batch& batch) {
          for (const std::string& key : keys) batch[0].add_text(job.request().prefix + key);
          return false;
        }) {}

  // A query holds its batches only while it is being read.
  Rows& rows() { return rows_ ? *rows_ : rows_.emplace(job_, *input_); }

 private:
  std::vector<host::TableColumn> columns() const {
    std::vector<host::TableColumn> all(fields_.size());
    std::ranges::transform(fields_, all.begin(), [&](const Field& field) { return column_of(field, *input_); });
    return all;
  }

  bool pull(host::TableStream::Batch& batch) {
    Rows& row = rows();
    try {
      while (row.next()) {
        for (std::size_t i = 0; i < fields_.size(); ++i) add(row, fields_[i], batch[i]);
        if (row.ends_batch()) return true;
      }
    } catch (const host::BadValue& error) {
      row.fail(error);
    }
    rows_.reset();
    return false;
  }

  void add(Rows& row, const Field& field, host::ColumnValues& values) {
    const Cell& cell = row[field.first];
    switch (field.kind) {
      case Field::Kind::kId:
        return values.add_text(row.id(field.first));
      case Field::Kind::kNode:
        return values.add_text(row.node(id_));
      case Field::Kind::kKey:
        id_.clear();
        return row.add_key(field.first, field.count, id_) ? values.add_text(id_) : values.add_null();
      case Field::Kind::kWeight: {
        const double weight = row.weight(field.first);
        if (std::isnan(weight)) throw host::BadValue("the weight is NaN", "give it a number from 0 to 3.4e38");
        return values.add_number(weight);
      }
      case Field::Kind::kValue:
        if (input_->columns[field.first].type != Column::Type::kJson || cell.kind == Cell::Kind::kNull)
          return add_value(row.batch(), cell, values);
        return values.add_text(text_of_json(row.batch(), cell));
    }
  }

  const Job& job_;
  Input* input_ = nullptr;
  std::vector<Field> fields_;
  std::optional<Rows> rows_;
  std::string id_;

 public:
  host::TableStream table;
};

Streams::Streams(Job& job) : job_(job) {}

Streams::~Streams() = default;

std::string Streams::add(Input& input, std::vector<Field> fields) {
  return streams_.emplace_back(std::make_unique<Stream>(job_, input, std::move(fields)))->table.path();
}

std::string Streams::add_asked(Input& input) {
  std::vector<Field> fields = {{"node", Field::Kind::kNode, 0}};
  if (input.columns.size() > input.ids) fields.push_back({"time", Field::Kind::kValue, input.ids});
  job_.routine_inputs.push_back(input.name);
  const std::string path = add(input, std::move(fields));
  return streams_.back()->rows().empty() ? "" : path;
}

std::string Streams::add_nodes(const std::vector<std::string>& keys) {
  return streams_.emplace_back(std::make_unique<Stream>(job_, keys))->table.path();
}

tvgraph_status Streams::explain(tvgraph_status status) const {
  for (const auto& stream : streams_) stream->table.rethrow();
  return status;
}

std::string free_name(const std::vector<Field>& fields, const std::string& name) {
  std::string free = name;
  for (int i = 2; std::ranges::count(fields, free, &Field::name) > 0; ++i) free = name + " (" + std::to_string(i) + ')';
  return free;
}

}  // namespace tvgraph::postgres

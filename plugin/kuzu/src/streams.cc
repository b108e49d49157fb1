#include "plugin/kuzu/src/streams.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>

#include "plugin/kuzu/src/values.h"

namespace tvgraph::cypher {
namespace {

using Role = StreamPlan::Role;

// The library checks this too, but could name neither the table nor the property.
double checked_weight(double weight, const Property& property) {
  if (weight >= 0 && weight <= std::numeric_limits<float>::max()) return weight;
  fail(
      fmt::format("{} holds {}; weights are similarities from 0 to 3.4e38 (filter the projection, or leave out weight)",
                  property.title(), weight));
}

// Scans the tables of a plan in turn.
class Reader {
 public:
  Reader(const Projection& projection, StreamPlan plan, Warnings& warnings)
      : projection_(projection), plan_(std::move(plan)), warnings_(warnings), replaced_(plan_.columns.size()) {}

  bool fill(TableStream::Batch& batch) {
    constexpr std::size_t kBatchBytes = 256 << 10;
    for (std::size_t bytes = 0; bytes < kBatchBytes;) {
      if (!next_row()) {
        finish();
        return false;
      }
      if (plan_.only_filled && !is_filled()) continue;
      gave_any_ = true;
      for (std::size_t i = 0; i < batch.size(); ++i) bytes += add(i, batch[i]);
    }
    return true;
  }

 private:
  bool next_row() {
    while (!scan_ || !scan_->next()) {
      scan_.reset();
      if (begun_ == plan_.tables.size() + plan_.relations.size()) return false;
      relation_ = plan_.relations.empty() ? nullptr : plan_.relations[begun_];
      table_ = relation_ != nullptr ? relation_->info.relGroupEntry : plan_.tables[begun_];
      ++begun_;
      std::vector<std::string> names;
      for (const StreamPlan::Column& column : plan_.columns) {
        const Property* property = of_table(column.from, *table_);
        names.push_back(property != nullptr ? property->name : "");
      }
      scan_ = relation_ != nullptr ? projection_.scan(*relation_, names) : projection_.scan(*table_, names);
    }
    return true;
  }

  void finish() const {
    if (plan_.only_filled && !gave_any_)
      throw BadValue("no node has a value for any of the features", "fill them in, or leave them out");
    for (std::size_t i = 0; i < replaced_.size(); ++i) {
      const StreamPlan::Column& column = plan_.columns[i];
      if (replaced_[i] == 0 || column.from.empty()) continue;
      const bool is_weight = column.role == Role::kWeight;
      warnings_.add(fmt::format("{} is {} on {} of the relationships; each of those {}", column.from[0].name,
                                is_weight ? "NULL" : "beyond 3.4e38", replaced_[i],
                                is_weight ? "weighs 1" : "counts as NULL"));
    }
  }

  bool is_filled() const {
    for (std::size_t i = 0; i < plan_.columns.size(); ++i) {
      if (scan_->values(i) != nullptr && !is_void(*scan_->values(i), scan_->position)) return true;
    }
    return false;
  }

  // These return about how many bytes they added.
  std::size_t add(std::size_t i, ColumnValues& values) {
    const StreamPlan::Column& column = plan_.columns[i];
    const kuzu::common::ValueVector* given = scan_->values(i);
    switch (column.role) {
      case Role::kNode:
        return add_id(scan_->node, relation_ != nullptr ? *relation_->from : *table_, column.shape.type, values);
      case Role::kTarget:
        return add_id(scan_->target, *relation_->to, column.shape.type, values);
      case Role::kRelation:
        values.add_text(relation_->name);
        return sizeof(double) + relation_->name.size();
      case Role::kWeight:
        replaced_[i] += given == nullptr ? 1 : 0;
        values.add_number(
            given == nullptr ? 1 : checked_weight(number_at(*given, scan_->position), *of_table(column.from, *table_)));
        break;
      case Role::kProperty:
        if (given != nullptr && column.unasked && column.shape.type == TableColumn::Type::kNumber &&
            std::abs(quantity_at(*given, scan_->position)) > std::numeric_limits<float>::max()) {
          ++replaced_[i];
        } else if (given != nullptr) {
          return add_value(*given, scan_->position, column.shape.type, values);
        }
        values.add_null();
    }
    return sizeof(double);
  }

  std::size_t add_id(NodeSet::NodeId node, const Table& table, TableColumn::Type type, ColumnValues& values) {
    std::string_view id = projection_.ids().id(node, scratch_);
    if (plan_.bare_keys) id.remove_prefix(table.getName().size() + 1);
    if (type == TableColumn::Type::kWhole) {
      std::int64_t whole = 0;
      std::from_chars(id.begin(), id.end(), whole);
      values.add_whole(whole);
    } else {
      values.add_text(id);
    }
    return sizeof(double) + id.size();
  }

  const Projection& projection_;
  StreamPlan plan_;
  Warnings& warnings_;
  std::vector<std::uint64_t> replaced_;  // how many values of each column
  std::size_t begun_ = 0;                // tables or relations
  const Table* table_ = nullptr;
  const Relation* relation_ = nullptr;
  std::unique_ptr<Scan> scan_;
  NodeIds::Scratch scratch_{};
  bool gave_any_ = false;
};

}  // namespace

std::string StreamPlan::add_own(std::string wanted, Role role, TableColumn::Type type, Properties from) {
  const auto has_name = [&](const Column& column) { return column.shape.name == wanted; };
  while (std::any_of(columns.begin(), columns.end(), has_name)) wanted += '_';
  const auto is_property = [](const Column& column) { return column.role == Role::kProperty; };
  columns.insert(std::find_if(columns.begin(), columns.end(), is_property), {{wanted, type}, role, std::move(from)});
  return wanted;
}

std::string Streams::add(StreamPlan plan) {
  const std::string name = plan.name;
  std::vector<TableColumn> shapes(plan.columns.size());
  std::transform(plan.columns.begin(), plan.columns.end(), shapes.begin(), [](const auto& each) { return each.shape; });
  const auto reader = std::make_shared<Reader>(projection_, std::move(plan), warnings_);
  const auto pull = [reader](TableStream::Batch& batch) { return reader->fill(batch); };
  return streams_.emplace_back(name, std::move(shapes), pull).path();
}

void Streams::ingest(tvgraph_store* store, const std::vector<std::string>& paths) const {
  std::vector<const char*> files(paths.size());
  std::transform(paths.begin(), paths.end(), files.begin(), [](const std::string& path) { return path.c_str(); });
  const tvgraph_status status = tvgraph_ingest_files(store, files.data(), files.size());
  for (const TableStream& stream : streams_) stream.rethrow();
  check(status);
}

}  // namespace tvgraph::cypher

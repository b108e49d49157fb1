#include "storage/formats/features/table_encoder.h"

#include <fmt/format.h>

#include <limits>
#include <utility>

#include "storage/base/bytes.h"
#include "storage/base/phrase.h"
#include "storage/base/spelling.h"
#include "storage/base/text.h"

namespace tvgraph::formats {
namespace {

constexpr std::size_t kLongestName = 1024;

void warn_of_alike_categories(const FeatureLog& log, const Context& context) {
  for (const FeatureColumn& column : log.schema.columns) {
    const auto alike = find_alike(column.categories);
    if (!alike) continue;
    return context.warn(
        Place(log.name),
        fmt::format("the categories {} and {} of the column {} are nearly the same; if they are one, spell it one way",
                    quote(alike->first), quote(alike->second), quote(column.name)));
  }
}

// The entries of the stored numbers that these columns do not make, which are missing in every row.
std::vector<FeatureEntry> absent_entries(const std::vector<PlannedColumn>& plan, const FeatureSchema& schema) {
  std::map<std::string, std::uint32_t> absent;
  for (const FeatureColumn& column : schema.columns) {
    if (column.is_scalar()) absent.emplace(column.name, column.first);
  }
  for (const PlannedColumn& column : plan) {
    for (const std::string& name : column.reading.stored_names()) absent.erase(name);
  }
  std::vector<FeatureEntry> entries;
  entries.reserve(absent.size());
  for (const auto& [name, index] : absent) entries.push_back({index, std::numeric_limits<float>::quiet_NaN()});
  return entries;
}

}  // namespace

std::size_t TableEncoder::column(std::string_view name) {
  if (const auto found = by_name_.find(name); found != by_name_.end()) return found->second;
  if (name.empty() || name.size() > kLongestName)
    throw InputError(Place(log_.name), "a feature's name must have 1 to 1,024 bytes, not " + quote(name));
  if (profiles_.size() == kMostFeatureColumns) {
    throw InputError(Place(log_.name), "has more than the limit of " + counted(kMostFeatureColumns, "column"),
                     {phrase("choose some with {}", option("feature_columns")), "give a sparse matrix"});
  }
  std::vector<std::string> missing = log_.missing_in(std::string(name));
  if (const ColumnReading* earlier = find_reading(log_.schema, name))
    missing.insert(missing.end(), earlier->missing.begin(), earlier->missing.end());
  profiles_.emplace_back(std::string(name), reading_.options.decimal, missing);
  return by_name_.emplace(name, profiles_.size() - 1).first->second;
}

void TableEncoder::leave_out(const std::string& name) {
  if (!name.empty() && name.size() <= kLongestName && !by_name_.contains(name)) left_out_.push_back(name);
}

void TableEncoder::take_in(const std::string& name) {
  std::erase_if(log_.schema.readings, [&](const ColumnReading& reading) {
    return reading.name == name && reading.type == ColumnType::kIgnore;
  });
}

void TableEncoder::start_row(std::uint64_t line, std::span<const std::string> ids) {
  end_row();
  ++count_;
  row_.append(bytes_of(line)).append(bytes_of(static_cast<std::uint8_t>(ids.size())));
  for (const std::string& id : ids) append_text(row_, std::string_view(id).substr(0, kLongestId + 1));
}

void TableEncoder::add(std::size_t column, const Cell& cell) {
  if (is_missing(cell)) return;
  profiles_[column].observe(cell, room_);
  row_.append(bytes_of(static_cast<std::uint16_t>(column)));
  pack(cell, row_);
}

void TableEncoder::end_row() {
  if (!row_.empty()) rows_.put_text(row_);
  row_.clear();
}

template <class Visit>
void TableEncoder::for_each_row(const Visit& visit) const {
  constexpr std::uint64_t kPollEvery = 1024;
  std::vector<std::string_view> ids;
  std::uint64_t count = 0;
  for (SpillReader reader(rows_); !reader.done();) {
    if (++count % kPollEvery == 0) reading_.context.throw_if_cancelled();
    std::string_view row = reader.get_text();
    const auto line = take<std::uint64_t>(row);
    ids.resize(take<std::uint8_t>(row));
    for (std::string_view& id : ids) id = take_text(row);
    visit(line, ids, row);
  }
}

void TableEncoder::recount(const std::vector<std::size_t>& columns) {
  std::vector<bool> wanted(profiles_.size());
  for (const std::size_t column : columns) {
    wanted[column] = true;
    profiles_[column].start_recount(room_);
  }
  CellStore store;
  for_each_row([&](std::uint64_t /*line*/, const auto& /*ids*/, std::string_view cells) {
    for (store.clear(); !cells.empty();) {
      const auto column = take<std::uint16_t>(cells);
      const Cell cell = unpack(cells, store);
      if (wanted[column]) profiles_[column].recount(cell, room_);
    }
  });
}

void TableEncoder::settle() {
  end_row();
  log_.is_table = true;
  if (count_ == 0) throw InputError(Place(log_.name), "has no rows; each needs a node and its features");
  plan_ = plan_columns(profiles_, count_, log_, [this](const auto& columns) { recount(columns); });
  profiles_ = {};
}

void TableEncoder::finish(std::size_t id, const IdSpelling& spelling) {
  encode([&](std::uint64_t line, std::span<const std::string_view> ids, std::vector<FeatureEntry>& entries) {
    log_.add(spelling.of(ids[id]), line, entries);
  });
}

void TableEncoder::encode(const RowSink& visit) {
  std::vector<PlannedColumn> kept;
  std::vector<std::size_t> places;
  for (std::size_t column = 0; column < plan_.size(); ++column) {
    if (!dropped_.contains(column)) kept.push_back(plan_[places.emplace_back(column)]);
  }
  std::vector<std::optional<ColumnEncoder>> encoders = place_columns(kept, log_, reading_.context);
  for (const std::string& name : left_out_) {
    if (find_reading(log_.schema, name) == nullptr &&
        std::ranges::count(log_.schema.columns, name, &FeatureColumn::name) == 0)
      log_.schema.readings.push_back({.name = name});
  }
  if (log_.only_described) return;

  const std::vector<FeatureEntry> absent = absent_entries(kept, log_.schema);
  BadLines bad(log_.name, reading_);
  std::size_t bytes = 0;
  for (const FeatureColumn& column : log_.schema.columns) {
    for (const std::string& category : column.categories) bytes += category_bytes(1, category.size());
  }
  std::vector<FeatureEntry> entries;
  std::vector<Cell> row;
  CellStore store;
  for_each_row([&](std::uint64_t line, const auto& ids, std::string_view cells) {
    try {
      row.assign(plan_.size(), {});
      for (store.clear(); !cells.empty();) {
        const auto column = take<std::uint16_t>(cells);
        if (std::exchange(row[column], unpack(cells, store)).type != Cell::Type::kMissing)
          throw BadLine(
              fmt::format("node {} has the feature {} twice", quote(ids[0]), quote(plan_[column].reading.name)));
      }
      entries = absent;
      for (std::size_t i = 0; i < encoders.size(); ++i) {
        if (std::optional<ColumnEncoder>& encoder = encoders[i]) encoder->encode(row[places[i]], entries, bytes);
      }
      visit(line, ids, entries);
    } catch (const BadLine& fault) {
      bad.add(line, fault.message());
    }
  });
  bad.report();
  warn_of_alike_categories(log_, reading_.context);
}

}  // namespace tvgraph::formats

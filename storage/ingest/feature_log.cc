#include "storage/ingest/feature_log.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "storage/base/option_values.h"
#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/store/feature_table.h"

namespace tvgraph {

std::string_view FeatureLog::encode(std::string_view id, std::uint64_t line, std::vector<FeatureEntry>& row) {
  const auto by_index = [](const FeatureEntry& a, const FeatureEntry& b) { return a.index < b.index; };
  if (!std::is_sorted(row.begin(), row.end(), by_index)) std::stable_sort(row.begin(), row.end(), by_index);
  std::size_t kept = 0;
  for (const FeatureEntry& entry : row) {
    if (kept == 0 || row[kept - 1].index != entry.index) {
      row[kept++] = entry;
      continue;
    }
    row[kept - 1].value += entry.value;
    if (std::isinf(row[kept - 1].value))
      throw InputError(Place(name, line), "repeated entries of node " + quote(id) + " add up to more than 3.4e38");
  }
  row.resize(kept);
  const auto is_zero = [](const FeatureEntry& entry) { return entry.value == 0; };
  if (2 * std::count_if(row.begin(), row.end(), is_zero) > std::ssize(row)) std::erase_if(row, is_zero);
  if (row.size() > kMostFeatureColumns) {
    throw InputError(Place(name, line),
                     "node " + quote(id) + " has more than the limit of " + counted(kMostFeatureColumns, "feature"));
  }
  encode_feature_row(row, encoded_);
  return encoded_;
}

std::vector<std::string> FeatureLog::missing_in(const std::string& column) const {
  std::vector<std::string> values = options.missing;
  if (const auto own = missing_by_column.find(column); own != missing_by_column.end())
    values.insert(values.end(), own->second.begin(), own->second.end());
  return values;
}

void FeatureLog::add(std::string_view id, std::uint64_t line, std::vector<FeatureEntry>& row) {
  encode(id, line, row);
  ++size_;
  records_.put(line);
  records_.put(std::uint64_t{encoded_.size()});
  records_.put_text(id);
  rows_.append(encoded_.data(), encoded_.size());
}

void FeatureLog::set_options(const ColumnOptions& given, ReadingOptions& remembered) {
  constexpr std::array<std::string_view, 3> kRules = {"refuse", "first", "last"};
  options = given;
  rule_is_given_ = given.repeated_rows.has_value();
  if (given.repeated_rows) {
    remembered["repeated_rows"] = kRules.at(static_cast<std::size_t>(*given.repeated_rows));
  } else if (const auto earlier = remembered.find("repeated_rows"); earlier != remembered.end()) {
    options.repeated_rows = static_cast<RepeatedRows>(parse_choice("repeated_rows", earlier->second, kRules));
  }
}

void FeatureLog::refuse_unused_options() const {
  for (const auto& [given, option_name] :
       {std::pair(!kept_columns.empty(), "keep_columns"), std::pair(!options.types.empty(), "column_type"),
        std::pair(!options.missing.empty(), "missing"), std::pair(options.date_order.has_value(), "date_order")}) {
    if (given && !is_table)
      throw UsageError(phrase("{} is for a table of features, and there is none", option(option_name)));
  }
  if (rule_is_given_ && empty())
    throw UsageError(phrase("{} is for features, and there are none", option("repeated_rows")));
}

InputError FeatureLog::repeated_row(std::string_view id, std::uint64_t line, std::uint64_t earlier_line) const {
  std::vector<Phrase> remedies;
  if (!ids_are_named) {
    remedies = {phrase("if another column has the ids, name it with {}", option("feature_id")),
                phrase("if none has, number the rows with {}", option("first_id", "N"))};
  }
  remedies.push_back(phrase("{}keep one row with {} or {}", ids_are_named ? "" : "if those are the ids, ",
                            option("repeated_rows", "first"), option("repeated_rows", "last")));
  return {Place(name, line), fmt::format("node {} has other features here than on line {}", quote(id), earlier_line),
          remedies};
}

void FeatureLog::for_each(const std::function<void(const Record&)>& visit) const {
  std::uint64_t offset = 0;
  for (SpillReader reader(records_); !reader.done();) {
    const auto line = reader.get<std::uint64_t>();
    const auto bytes = reader.get<std::uint64_t>();
    visit({reader.get_text(), line, offset, bytes});
    offset += bytes;
  }
}

}  // namespace tvgraph

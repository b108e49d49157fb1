#pragma once

#include <set>
#include <string_view>

#include "storage/formats/sniff/layout.h"

namespace tvgraph::formats {

// One that can be read, or that only has the shape of one: "04-03-21", "0000-00-00" or "12:30:05".
bool is_time(std::string_view text);

// What one column's values are like, in a table's first rows. It must not outlive the layout.
class ColumnValues {
 public:
  ColumnValues(const Layout& layout, std::size_t column);

  std::string_view name() const { return name_; }  // empty for none
  std::size_t filled() const { return filled_; }
  std::size_t distinct() const { return values_.size(); }
  const std::set<std::string_view>& values() const { return values_; }

  // Each of these is false of an empty column. Nearly all values must agree, since a few may be mistakes.
  bool has_numbers() const { return mostly(numbers_); }
  bool has_words() const { return mostly(filled_ - numbers_); }
  bool has_fractions() const { return has_numbers() && fractions_ > 0; }
  bool has_whole_numbers() const { return has_numbers() && fractions_ == 0; }
  bool has_dates() const { return mostly(dates_); }
  bool has_unix_times() const { return filled_ > 0 && unix_times_ == filled_; }
  bool has_mostly_fractions() const { return 2 * fractions_ > filled_; }
  bool has_lists() const { return mostly(lists_); }
  // Whether they are ids as a bipartite graph has them: "movieId:4" or "L4".
  bool has_sides() const;
  bool is_binary() const;
  bool all_different() const { return filled_ > 0 && distinct() == filled_; }
  // Numbers, each one more than the last.
  bool counts_rows() const { return filled_ > 1 && counts_; }

  std::size_t shared_with(const ColumnValues& other) const;
  bool is_same_kind(const ColumnValues& other) const;
  // Whether the two draw on one set of values, as the ends of a graph's edges do.
  bool is_like(const ColumnValues& other) const;

 private:
  bool mostly(std::size_t count) const { return count > 0 && 10 * count >= 9 * filled_; }

  std::string_view name_;
  std::set<std::string_view> values_;
  std::size_t filled_ = 0;
  std::size_t numbers_ = 0;
  std::size_t fractions_ = 0;
  std::size_t dates_ = 0;
  std::size_t lists_ = 0;
  std::size_t unix_times_ = 0;
  bool counts_ = true;
};

// The first `most` columns, or all if there are fewer.
std::vector<ColumnValues> survey_columns(const Layout& layout, std::size_t most);

}  // namespace tvgraph::formats

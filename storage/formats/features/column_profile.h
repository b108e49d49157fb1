#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>

#include "storage/formats/reading.h"
#include "storage/formats/text/numbers.h"
#include "storage/store/feature_schema.h"

namespace tvgraph::formats {

// 1 or 0 for "true", "No", "t" and the like.
std::optional<float> parse_flag(std::string_view text);
// The days since 1970 of "2021-03-04" or "2021/03/04", or of a time that starts so.
std::optional<float> parse_date(std::string_view text);
// Calls visit(hash) for each word, whatever its case. A character of Chinese or Japanese is a word.
// With `signs`, each punctuation mark, symbol and emoji is a word too.
void for_each_word(std::string_view text, bool signs, const std::function<void(std::uint64_t)>& visit);

// What the values of a column of features are like, which says how to read it. Its memory is bounded.
class ColumnProfile {
 public:
  ColumnProfile(std::string column_name, std::string_view decimal) : name(std::move(column_name)), numbers(decimal) {}

  // `text` is not empty.
  void observe(std::string_view text);
  std::size_t distinct() const { return seen_.size(); }

  bool empty() const { return values_ == 0; }
  // Whether it only tells the rows apart.
  bool is_identifier() const;
  // Whether it is already plain that it has too many categories.
  bool overflows() const {
    return distinct() > kMostCategories && kind() == FeatureColumn::Kind::kCategories && !is_identifier();
  }
  FeatureColumn::Kind kind() const;
  // What it seems to hold, if it is read as words all the same; or else nothing.
  std::string_view seems_to_hold() const;

  std::string name;
  NumberColumn numbers;

 private:
  std::uint64_t values_ = 0;  // that are not missing
  std::uint64_t numbers_ = 0;
  std::uint64_t flags_ = 0;
  std::uint64_t dates_ = 0;
  std::uint64_t other_dates_ = 0;           // that do not start with the year
  std::unordered_set<std::uint64_t> seen_;  // hashes; of numbers, only the first few
  std::uint64_t remembered_ = 0;            // the values that `seen_` and `words_` are of
  std::uint64_t words_ = 0;
  bool whole_ = true;
  bool counts_rows_ = true;  // each is one more than the last
  double last_ = 0;
};

}  // namespace tvgraph::formats

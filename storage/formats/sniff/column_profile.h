#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "storage/formats/cells/cell.h"
#include "storage/formats/cells/numbers.h"
#include "storage/formats/cells/quantities.h"
#include "storage/formats/cells/times.h"

namespace tvgraph::formats {

inline constexpr std::size_t kManyValues = 20;  // fewer say too little of whether values repeat

// The values that stand for none. A number matches however it is spelled.
class MissingValues {
 public:
  explicit MissingValues(const std::vector<std::string>& values);

  bool has(std::string_view text) const { return !texts_.empty() && std::ranges::count(texts_, text) > 0; }
  bool has(double number) const { return !numbers_.empty() && std::ranges::count(numbers_, number) > 0; }
  bool has(const Cell& cell) const;

 private:
  std::vector<std::string> texts_;
  std::vector<double> numbers_;
};

// The first few different texts of some kind.
struct FewTexts {
  static constexpr std::size_t kMost = 5;

  void add(std::string_view text);
  bool are_few() const { return texts.size() <= kMost; }

  std::uint64_t cells = 0;
  std::vector<std::string> texts;
};

// The two least and the two greatest different values, which show a sentinel such as -999.
struct Extremes {
  struct End {
    void add(double value);

    double first = HUGE_VAL;
    double second = HUGE_VAL;
    std::uint64_t count = 0;  // of the first
  };

  void add(double value) {
    low.add(value);
    high.add(-value);
  }

  End low;
  End high;  // of the negated values
};

// What the cells of one column are like. It counts, and column_types.h decides. Its memory is bounded.
struct ColumnProfile {
  struct Numbers {
    std::uint64_t cells = 0;
    std::uint64_t plain = 0;  // with nothing written about them
    std::uint64_t of_declared_text = 0;
    std::uint64_t clocks = 0;
    std::uint64_t bounds = 0;
    std::uint64_t zeros_and_ones = 0;
    FewTexts units;
    std::optional<double> seconds_a_unit;  // of its durations; 0 if they differ in it
    Extremes extremes;
    bool whole = true;
    bool count_rows = true;    // each is one more than the last
    bool equally_long = true;  // and of three digits or more, as codes are
    bool leading_zeros = false;
    bool like_clocks = true;  // each is written as 0730 is
    std::string merged;       // two declared texts of one value
  };
  struct Times {
    std::uint64_t cells = 0;
    std::uint64_t only_day_first = 0;
    std::uint64_t only_month_first = 0;
    std::string either_way;  // an example
    bool have_clocks = false;
    bool have_days = false;  // other than the first of a month
  };
  struct Lists {
    std::uint64_t bracketed = 0;  // or typed
    std::uint64_t empty = 0;
    std::uint64_t of_numbers = 0;  // in brackets or not
    std::uint64_t as_long_as_first = 0;
    std::size_t first_length = 0;
    bool whole = true;
    bool binary = true;
    std::uint64_t separated = 0;                     // with no brackets
    std::size_t separator = std::string_view::npos;  // the least place in kListSeparators
  };

  ColumnProfile(std::string column_name, std::string_view decimal, const std::vector<std::string>& missing)
      : name(std::move(column_name)), marks(decimal), missing_(missing) {}

  // `room` is how many more hashes all the columns together may keep.
  void observe(const Cell& cell, std::size_t& room);
  // Only the first few different numbers and times are remembered. After start_recount(), recount() takes every cell
  // again, and remembers them as it does words.
  void start_recount(std::size_t& room);
  void recount(const Cell& cell, std::size_t& room);

  std::size_t distinct() const { return seen_.size(); }
  std::size_t distinct_items() const { return items_.size(); }

  std::string name;
  NumberColumn marks;
  std::uint64_t given = 0;       // cells that are not empty
  std::uint64_t values = 0;      // of those, the ones that are not missing
  std::uint64_t categories = 0;  // that are declared so
  std::uint64_t yeses = 0;
  std::uint64_t noes = 0;
  Numbers numbers;
  Times times;
  Lists lists;
  FewTexts words;   // with no digit, and no flag
  FewTexts strays;  // with a digit, but nothing of the above
  // These are of the cells that were remembered.
  std::uint64_t remembered = 0;
  std::uint64_t remembered_words = 0;
  std::uint64_t remembered_items = 0;
  std::uint64_t distinct_bytes = 0;

 private:
  void observe_text(const Cell& cell, std::size_t& room);
  // Counts its separators. False unless it is in brackets or is a vector.
  bool observe_written_list(std::string_view text, bool is_word);
  void observe_number(const Quantity& quantity, const Cell& cell);
  void observe_time(const WrittenTime& time, std::string_view text);
  void observe_numbers_in_list(std::span<const double> elements);
  void observe_list(const Cell& list);
  void remember(const Cell& cell, std::size_t most, std::size_t& room);

  MissingValues missing_;
  std::unordered_set<std::uint64_t> seen_;   // hashes
  std::unordered_set<std::uint64_t> items_;  // of the same cells, split as lists
  std::unordered_map<double, std::string> spellings_;
  double last_ = 0;
  std::size_t digits_ = 0;
};

}  // namespace tvgraph::formats

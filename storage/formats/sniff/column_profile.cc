#include "storage/formats/sniff/column_profile.h"

#include <fmt/format.h>
#include <xxhash.h>

#include <bit>

#include "storage/base/lists.h"
#include "storage/base/text.h"
#include "storage/formats/cells/vectors.h"
#include "storage/formats/cells/words.h"
#include "storage/formats/text/ascii.h"
#include "storage/store/feature_schema.h"

namespace tvgraph::formats {
namespace {

using Type = Cell::Type;

constexpr std::size_t kLongestExample = 64;
constexpr std::size_t kSpellingsCompared = 1024;

std::uint64_t hash_of(std::string_view text) { return XXH3_64bits(text.data(), text.size()); }
bool is_whole(double number) { return number >= 0 && number == std::floor(number); }

}  // namespace

MissingValues::MissingValues(const std::vector<std::string>& values) : texts_(values) {
  for (const std::string& text : values) {
    if (const std::optional<double> number = NumberColumn().observe(text)) numbers_.push_back(*number);
  }
}

bool MissingValues::has(const Cell& cell) const {
  if (texts_.empty()) return false;
  if (cell.type == Type::kWhole || cell.type == Type::kNumber) return has(cell.number);
  return has(is_written(cell) ? cell.text : spelled(cell));
}

void FewTexts::add(std::string_view text) {
  ++cells;
  if (are_few() && std::ranges::count(texts, text.substr(0, kLongestExample)) == 0)
    texts.emplace_back(text.substr(0, kLongestExample));
}

void Extremes::End::add(double value) {
  if (value < first) {
    *this = {value, first, 1};
  } else if (value == first) {
    ++count;
  } else {
    second = std::min(second, value);
  }
}

void ColumnProfile::observe(const Cell& cell, std::size_t& room) {
  ++given;
  if (missing_.has(cell)) return;
  if (cell.type == Type::kUntyped || cell.type == Type::kText) return observe_text(cell, room);
  if (cell.type == Type::kTime && !std::isfinite(cell.number)) return;
  ++values;
  if (cell.type == Type::kCategory) {
    ++categories;
  } else if (cell.type == Type::kFlag) {
    ++(cell.number != 0 ? yeses : noes);
  } else if (cell.type == Type::kTime) {
    observe_time({cell.number, cell.number}, {});
  } else if (cell.type == Type::kList) {
    observe_list(cell);
  } else {
    const bool clock = cell.type == Type::kClock;
    observe_number({.value = cell.number, .unit = clock ? kSeconds : "", .is_plain = !clock, .is_clock = clock}, cell);
  }
  remember(cell, cell.type == Type::kCategory ? kMostCategories : kManyValues, room);
}

void ColumnProfile::observe_text(const Cell& cell, std::size_t& room) {
  const std::string_view text = cell.text;
  if (is_no_value(text)) return;
  // After many different words and nothing else, another word is not tried as anything else.
  constexpr std::uint64_t kEnoughWords = 1024;
  const bool is_word = values > kEnoughWords && words.cells + strays.cells == values &&
                       !(words.are_few() && strays.are_few()) && is_letter(text[0]);
  const std::optional<Quantity> quantity =
      is_word ? std::nullopt : parse_quantity(text, [&](auto digits) { return marks.observe(digits); });
  if (quantity && missing_.has(quantity->value)) return;
  ++values;
  std::size_t most = kManyValues;
  if (quantity) {
    observe_number(*quantity, cell);
  } else if (const std::optional<double> flag = is_word ? std::nullopt : parse_flag(text)) {
    ++(*flag != 0 ? yeses : noes);
  } else if (const std::optional<WrittenTime> time = is_word ? std::nullopt : parse_time(text)) {
    observe_time(*time, text);
  } else if (!observe_written_list(text, is_word)) {
    (std::ranges::any_of(text, is_digit) ? strays : words).add(text);
    most = kMostCategories;
  }
  remember(cell, most, room);
}

bool ColumnProfile::observe_written_list(std::string_view text, bool is_word) {
  thread_local std::vector<double> elements;
  // NumPy prints a long array with its middle left out. That is a vector still, and an error when it is read.
  const std::size_t gap = is_bracketed(text) ? text.find("...") : kNowhere;
  const bool of_numbers = !is_word && parse_vector(text.substr(0, gap), elements);
  lists.whole = lists.whole && gap == kNowhere;
  const bool bracketed = is_bracketed(text) || (of_numbers && text.back() == ')');
  const std::size_t separator = bracketed ? kNowhere : kListSeparators.find_first_of(text);
  lists.bracketed += bracketed ? 1 : 0;
  lists.separated += separator != kNowhere ? 1 : 0;
  lists.separator = std::min(lists.separator, separator);
  if (of_numbers) elements.empty() ? void(++lists.empty) : observe_numbers_in_list(elements);
  return of_numbers || bracketed;
}

void ColumnProfile::observe_number(const Quantity& quantity, const Cell& cell) {
  const double value = quantity.value;
  ++numbers.cells;
  numbers.plain += quantity.is_plain ? 1 : 0;
  numbers.clocks += quantity.is_clock ? 1 : 0;
  numbers.bounds += quantity.is_bound ? 1 : 0;
  numbers.zeros_and_ones += quantity.is_plain && (value == 0 || value == 1) ? 1 : 0;
  if (!quantity.unit.empty()) numbers.units.add(quantity.unit);
  if (quantity.unit == kSeconds)
    numbers.seconds_a_unit = numbers.seconds_a_unit.value_or(quantity.seconds_a_unit) == quantity.seconds_a_unit
                                 ? quantity.seconds_a_unit
                                 : 0;
  numbers.extremes.add(value);
  numbers.whole = numbers.whole && is_whole(value);
  numbers.count_rows = numbers.count_rows && numbers.whole && (numbers.cells == 1 || value == last_ + 1);
  last_ = value;
  if (!is_written(cell) || !quantity.is_plain) return;

  const std::string_view text = cell.text;
  if (digits_ == 0) digits_ = text.size();
  numbers.equally_long = numbers.equally_long && text.size() == digits_ && digits_ >= 3 && all_digits(text);
  numbers.like_clocks = numbers.like_clocks && text.size() == 4 && text <= "2400" && text[2] < '6';
  const bool padded = text.size() > 1 && text[0] == '0' && is_digit(text[1]);
  numbers.leading_zeros = numbers.leading_zeros || (padded && (cell.type == Type::kText || all_digits(text)));
  if (cell.type != Type::kText) return;
  ++numbers.of_declared_text;
  if (!numbers.merged.empty() || text.size() > kLongestExample) return;
  if (const auto found = spellings_.find(value); found == spellings_.end()) {
    if (spellings_.size() < kSpellingsCompared) spellings_.emplace(value, text);
  } else if (found->second != text) {
    numbers.merged = fmt::format("{} and {}", quote(found->second), quote(text));
  }
}

void ColumnProfile::observe_time(const WrittenTime& time, std::string_view text) {
  ++times.cells;
  times.only_day_first += time.month_first ? 0 : 1;
  times.only_month_first += time.day_first ? 0 : 1;
  if (time.day_first != time.month_first && time.day_first && time.month_first && times.either_way.empty())
    times.either_way = text;
  const double one = time.day_first.value_or(time.month_first.value_or(0));
  times.have_clocks = times.have_clocks || std::fmod(one, kSecondsADay) != 0;
  times.have_days = times.have_days || !(is_first_of_month(one) || is_first_of_month(time.month_first.value_or(one)));
}

void ColumnProfile::observe_numbers_in_list(std::span<const double> elements) {
  if (lists.of_numbers++ == 0) lists.first_length = elements.size();
  lists.as_long_as_first += elements.size() == lists.first_length ? 1 : 0;
  for (std::size_t i = 0; lists.whole && i < elements.size(); ++i) {
    lists.whole = is_whole(elements[i]);
    lists.binary = lists.binary && (elements[i] == 0 || elements[i] == 1);
  }
}

void ColumnProfile::observe_list(const Cell& list) {
  ++lists.bracketed;
  if (list.item_count == 0) return void(++lists.empty);
  thread_local std::vector<double> elements;
  elements.clear();
  for (const Cell& item : items_of(list)) {
    if (is_written(item) || item.type == Type::kTime) return;
    // Numbers of a type with fractions are never tags.
    lists.whole = lists.whole && item.type != Type::kNumber;
    elements.push_back(item.number);
  }
  observe_numbers_in_list(elements);
}

void ColumnProfile::remember(const Cell& cell, std::size_t most, std::size_t& room) {
  if (seen_.size() > most || cell.type == Type::kList || (room == 0 && seen_.size() > kManyValues)) return;
  const auto take_room = [&room](bool is_new) {
    room -= is_new && room > 0 ? 1 : 0;
    return is_new;
  };
  const std::string_view text = cell.text;
  ++remembered;
  remembered_words +=
      1 + std::ranges::count(text, ' ') + std::ranges::count_if(text, [](char c) { return (c & 0xF0) == 0xE0; }) / 2;
  if (!take_room(seen_.insert(text.empty() ? std::bit_cast<std::uint64_t>(cell.number) : hash_of(text)).second)) return;
  distinct_bytes += text.size();
  if (lists.separated == 0 || items_.size() > kMostCategories) return;
  for_each_item(text, kListSeparators[lists.separator], [&](std::string_view item) {
    ++remembered_items;
    if (items_.size() <= kMostCategories) take_room(items_.insert(hash_of(item)).second);
  });
}

void ColumnProfile::start_recount(std::size_t& room) {
  room += seen_.size() + items_.size();
  seen_.clear();
  items_.clear();
  remembered = remembered_words = remembered_items = distinct_bytes = 0;
}

void ColumnProfile::recount(const Cell& cell, std::size_t& room) {
  if (!missing_.has(cell)) remember(untyped(spelled(cell)), kMostCategories, room);
}

}  // namespace tvgraph::formats

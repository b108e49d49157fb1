#include "storage/formats/features/column_profile.h"

#include <xxhash.h>

#include <array>
#include <chrono>
#include <cmath>

#include "storage/base/random.h"
#include "storage/base/text.h"
#include "storage/formats/table/column_names.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

constexpr std::size_t kManyValues = 20;  // fewer say too little of whether values repeat
constexpr std::uint64_t kWordsOfText = 3;

// "4/3/2021", "04.03.2021", "4 Mar 2021" or "March 4, 2021".
bool is_other_date(std::string_view text) {
  constexpr std::size_t kShortest = 6;
  constexpr std::size_t kLongest = 30;
  if (text.size() < kShortest || text.size() > kLongest || !is_digit(text.back())) return false;
  std::string spaced = lower(text);
  std::ranges::replace_if(
      spaced,
      [](char c) {
        return contains("-/.,", {&c, 1});
      },
      ' ');
  std::string_view rest = spaced;
  const std::array words = {take_word(rest), take_word(rest), take_word(rest)};
  const auto is_day_or_month = [](std::string_view word) {
    return all_digits(word) ? word.size() <= 2
                            : is_one_of(word.substr(0, 3), "jan feb mar apr may jun jul aug sep oct nov dec");
  };
  return is_day_or_month(words[0]) && is_day_or_month(words[1]) && all_digits(words[2]) &&
         (words[2].size() == 4 || (words[2].size() == 2 && contains(text, "/")));
}

// The bytes of the punctuation mark, symbol or blank that `text` starts with; 0 for a letter or a digit. Where signs
// are not words, only ASCII and the range from U+2000 end one.
std::size_t length_of_sign(std::string_view text, bool signs) {
  if (is_ascii(text[0])) return is_letter(text[0]) || is_digit(text[0]) ? 0 : 1;
  if (text[0] == '\xE2') return 3;
  if (!signs) return 0;
  if (text[0] == '\xC2') return 2;              // Latin-1's signs
  if (text.starts_with("\xEF\xB8")) return 3;   // selectors of an emoji's style
  return text.starts_with("\xF0\x9F") ? 4 : 0;  // emoji
}

// Not a blank, a control, a joiner or a selector.
bool is_visible(std::string_view sign) {
  if (sign.size() == 1) return sign[0] > ' ' && sign[0] != '\x7F';
  return !(sign <= "\xC2\xA0" || (sign >= "\xE2\x80\x80" && sign <= "\xE2\x80\x8F") ||
           (sign >= "\xE2\x80\xA8" && sign <= "\xE2\x80\xAF") || sign.starts_with("\xEF\xB8"));
}

}  // namespace

std::optional<float> parse_flag(std::string_view text) {
  constexpr std::size_t kLongest = 5;
  if (text.size() > kLongest) return std::nullopt;
  if (is_one_of(lower(text), "true t yes y")) return 1.0F;
  if (is_one_of(lower(text), "false f no n")) return 0.0F;
  return std::nullopt;
}

std::optional<float> parse_date(std::string_view text) {
  constexpr std::size_t kLength = 10;
  if (text.size() < kLength || !contains("-/.", text.substr(4, 1)) || text[7] != text[4] ||
      (text.size() > kLength && text[kLength] != ' ' && text[kLength] != 'T'))
    return std::nullopt;
  const auto year = parse_whole(text.substr(0, 4));
  const auto month = parse_whole(text.substr(5, 2));
  const auto day = parse_whole(text.substr(8, 2));
  if (!year || !month || !day || (text.size() > kLength + 1 && !is_digit(text[kLength + 1]))) return std::nullopt;
  const auto date = std::chrono::year(static_cast<int>(*year)) / static_cast<int>(*month) / static_cast<int>(*day);
  if (!date.ok()) return std::nullopt;
  return static_cast<float>(std::chrono::sys_days(date).time_since_epoch().count());
}

void for_each_word(std::string_view text, bool signs, const std::function<void(std::uint64_t)>& visit) {
  std::uint64_t hash = 0;
  const auto end_word = [&] {
    if (hash != 0) visit(hash);
    hash = 0;
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const std::string_view rest = text.substr(i);
    // By the first of three bytes of UTF-8: scripts that put no blank between words.
    const bool ideograph = byte >= 0xE3 && byte <= 0xE9;
    if (const std::size_t length = ideograph ? 3 : length_of_sign(rest, signs); length > 0) {
      end_word();
      const std::string_view character = rest.substr(0, length);
      if (ideograph || (signs && is_visible(character))) visit(XXH3_64bits(character.data(), character.size()));
      i += length - 1;
    } else {
      hash = mix(hash + (is_letter(text[i]) ? byte | 0x20U : byte));
    }
  }
  end_word();
}

void ColumnProfile::observe(std::string_view text) {
  if (is_no_value(text)) return;
  ++values_;
  const bool number = numbers.observe(text);
  if (number) {
    ++numbers_;
    whole_ = whole_ && all_digits(text);
    const double value = counts_rows_ && whole_ ? parse_number(text).value_or(0) : 0;
    counts_rows_ = counts_rows_ && whole_ && (numbers_ == 1 || value == last_ + 1);
    last_ = value;
  } else {
    flags_ += parse_flag(text) ? 1 : 0;
    dates_ += parse_date(text) ? 1 : 0;
    other_dates_ += is_other_date(text) ? 1 : 0;
  }
  if (seen_.size() > (number || dates_ == values_ ? kManyValues : kMostCategories)) return;
  ++remembered_;
  seen_.insert(XXH3_64bits(text.data(), text.size()));
  words_ += 1 + std::count(text.begin(), text.end(), ' ') +
            std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xF0) == 0xE0; }) / 2;
}

FeatureColumn::Kind ColumnProfile::kind() const {
  using Kind = FeatureColumn::Kind;
  // A few words among many numbers are mistakes, which are reported when the column is read.
  const auto nearly_all = [&](std::uint64_t count) {
    return count == values_ || (10 * count >= 9 * values_ && distinct() > kManyValues);
  };
  if (nearly_all(numbers_)) return Kind::kNumbers;
  if (flags_ == values_) return Kind::kFlags;
  if (nearly_all(dates_)) return Kind::kDates;
  const bool repeats = 10 * distinct() <= remembered_ && distinct() <= kMostCategories;
  const bool varies = 2 * distinct() > remembered_ || distinct() > kMostCategories;
  const bool text = (words_ >= kWordsOfText * remembered_ && !repeats) ||
                    (2 * words_ > 3 * remembered_ && varies && values_ >= kManyValues);
  return text ? Kind::kText : Kind::kCategories;
}

std::string_view ColumnProfile::seems_to_hold() const {
  if (kind() <= FeatureColumn::Kind::kDates) return {};
  if (2 * (dates_ + other_dates_) > values_) return "dates; write them all as 2024-03-31";
  // Sizes such as 1, 2, 3 and "4+" are rightly categories.
  const bool amounts = !whole_ || 2 * distinct() > values_;
  return 3 * numbers_ > 2 * values_ && amounts ? "numbers; mend the values that are none" : "";
}

bool ColumnProfile::is_identifier() const {
  if (values_ < kManyValues) return false;
  if (kind() == FeatureColumn::Kind::kCategories) return 10 * distinct() >= 9 * remembered_;
  if (numbers_ < values_ || !whole_) return false;
  const std::string lowered = lower(name);
  const bool named_so = names_role(name, Role::kNode) || lowered.ends_with("_id") || lowered.ends_with(" id") ||
                        name.ends_with("Id") || name.ends_with("ID");
  return counts_rows_ || (named_so && distinct() == remembered_);
}

}  // namespace tvgraph::formats

#include "storage/formats/arrow/cells.h"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstring>
#include <iterator>

#include "storage/formats/numpy/array.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::formats {
namespace {

__extension__ using Int128 = __int128;

constexpr std::int64_t kSecondsADay = 86400;

template <class T>
T at(const void* buffer, std::int64_t position) {
  T value;
  std::memcpy(&value, static_cast<const char*>(buffer) + position * std::int64_t{sizeof value}, sizeof value);
  return value;
}

bool bit_at(const void* buffer, std::int64_t position) {
  return (at<std::uint8_t>(buffer, position / 8) >> position % 8 & 1) != 0;
}

template <class T>
void append_number(T value, std::string& out) {
  std::array<char, 32> digits;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  out.append(digits.data(), std::to_chars(digits.begin(), digits.end(), value).ptr - digits.data());
}

// pandas turns whole numbers into floats where one is missing, and they must still name the same nodes.
template <class Float>
void append_float(Float value, std::string& out) {
  if (std::isnan(value)) return;
  if (value == std::floor(value) && std::abs(value) < Float{0x1p63})
    return append_number(static_cast<std::int64_t>(value), out);
  append_number(value, out);
}

void append_decimal(Int128 value, std::int64_t scale, std::string& out) {
  std::string digits = fmt::format("{}", value);
  if (value < 0) {
    out += '-';
    digits.erase(0, 1);
  }
  const auto places = static_cast<std::size_t>(std::abs(scale));
  if (scale < 0 && value != 0) digits.append(places, '0');
  if (scale > 0) {
    digits.insert(0, places + 1 - std::min(places + 1, digits.size()), '0');
    digits.insert(digits.size() - places, ".");
  }
  out += digits;
}

void append_time(std::int64_t ticks, std::int64_t ticks_a_day, bool with_clock, std::string& out) {
  const std::int64_t rest = (ticks % ticks_a_day + ticks_a_day) % ticks_a_day;
  const std::int64_t days = ticks / ticks_a_day - (ticks % ticks_a_day < 0 ? 1 : 0);
  constexpr std::int64_t kMostDays = 10'000'000;  // within the years that std::chrono has
  if (std::abs(days) > kMostDays) return append_number(ticks, out);
  const std::chrono::year_month_day date(std::chrono::sys_days(std::chrono::days{days}));
  const auto text = std::back_inserter(out);
  fmt::format_to(text, "{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()}, unsigned{date.day()});
  if (!with_clock) return;
  const std::int64_t ticks_a_second = ticks_a_day / kSecondsADay;
  const std::int64_t second = rest / ticks_a_second;
  fmt::format_to(text, " {:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
  if (rest % ticks_a_second != 0) out += '.' + std::to_string(ticks_a_second + rest % ticks_a_second).substr(1);
}

// The whole number at the start of `text`, which then starts after the next comma.
std::int64_t take_parameter(std::string_view& text, std::int64_t otherwise) {
  std::from_chars(text.begin(), text.end(), otherwise);
  text.remove_prefix(std::min(text.size() - 1, text.find(',')) + 1);
  return otherwise;
}

}  // namespace

ArrowCells::ArrowCells(const ArrowSchema& schema) {
  read_format(schema.format);
  read_nested(schema);
}

void ArrowCells::read_format(std::string_view format) {
  const auto become = [&](Kind kind, std::int64_t width, Extent extent = Extent::kOffsets) {
    kind_ = kind;
    width_ = width;
    extent_ = extent;
  };
  const auto place_in = [&](std::string_view letters) {
    return format.size() == 1 ? letters.find(format[0]) : letters.npos;
  };
  std::string_view parameters = format.substr(format.find(':') + 1);
  if (const std::size_t place = place_in("cCsSiIlL"); place != format.npos) {
    signed_ = place % 2 == 0;
    return become(signed_ ? Kind::kSigned : Kind::kUnsigned, 1 << place / 2);
  }
  if (const std::size_t place = place_in("efg"); place != format.npos) return become(Kind::kFloat, 2 << place);
  if (const std::size_t place = place_in("uUzZ"); place != format.npos)
    return become(place < 2 ? Kind::kText : Kind::kBinary, 4 << place % 2);
  if (format == "b") return become(Kind::kFlag, 0);
  if (format == "vu" || format == "vz") return become(format == "vu" ? Kind::kText : Kind::kBinary, 0, Extent::kView);
  if (format.starts_with("w:")) return become(Kind::kBinary, take_parameter(parameters, 0), Extent::kFixed);
  if (format == "+l" || format == "+L") return become(Kind::kList, format == "+l" ? 4 : 8);
  if (format == "+vl" || format == "+vL") return become(Kind::kList, format == "+vl" ? 4 : 8, Extent::kView);
  if (format.starts_with("+w:")) return become(Kind::kList, take_parameter(parameters, 0), Extent::kFixed);
  if (format == "tdD" || format == "tdm") return become(Kind::kDate, format == "tdD" ? 4 : 8);
  // Times of day and durations are read as their counts of ticks.
  if (format.starts_with("tt") || format.starts_with("tD"))
    return become(Kind::kSigned, format == "tts" || format == "ttm" ? 4 : 8);
  if (format.starts_with("ts") && format.size() > 2) {
    scale_ = 1;
    for (const char unit : std::string_view("smu")) {
      if (unit == format[2]) break;
      scale_ *= 1000;
    }
    return become(Kind::kTimestamp, 8);
  }
  if (format.starts_with("d:")) {
    take_parameter(parameters, 0);
    scale_ = take_parameter(parameters, 0);
    const std::int64_t bits = take_parameter(parameters, 128);
    if (bits <= 128) become(Kind::kDecimal, bits / 8);
  }
}

void ArrowCells::read_nested(const ArrowSchema& schema) {
  if (schema.dictionary != nullptr) {
    kind_ = Kind::kDictionary;
    inner_ = std::make_unique<ArrowCells>(*schema.dictionary);
  } else if (kind_ == Kind::kList) {
    inner_ = std::make_unique<ArrowCells>(*schema.children[0]);
  }
  if (inner_ && inner_->kind_ == Kind::kUnreadable) kind_ = Kind::kUnreadable;
}

ValueType ArrowCells::type() const {
  switch (kind_) {
    case Kind::kUnreadable:
      return ValueType::kUnknown;
    case Kind::kFlag:
      return ValueType::kFlag;
    case Kind::kSigned:
    case Kind::kUnsigned:
      return ValueType::kWhole;
    case Kind::kFloat:
    case Kind::kDecimal:
      return ValueType::kNumber;
    case Kind::kDictionary:
      return inner_->type();
    default:
      return ValueType::kText;
  }
}

bool ArrowCells::is_list_of_numbers() const {
  return kind_ == Kind::kList && (inner_->type() == ValueType::kWhole || inner_->type() == ValueType::kNumber);
}

bool ArrowCells::is_null(const ArrowArray& array, std::int64_t index) const {
  return kind_ == Kind::kUnreadable ||
         (array.null_count != 0 && array.buffers[0] != nullptr && !bit_at(array.buffers[0], array.offset + index));
}

std::int64_t ArrowCells::whole_at(const void* buffer, std::int64_t position) const {
  switch (width_) {
    case 1:
      return signed_ ? std::int64_t{at<std::int8_t>(buffer, position)} : at<std::uint8_t>(buffer, position);
    case 2:
      return signed_ ? std::int64_t{at<std::int16_t>(buffer, position)} : at<std::uint16_t>(buffer, position);
    case 4:
      return signed_ ? std::int64_t{at<std::int32_t>(buffer, position)} : at<std::uint32_t>(buffer, position);
    default:
      return at<std::int64_t>(buffer, position);
  }
}

std::string_view ArrowCells::bytes_at(const ArrowArray& array, std::int64_t position) const {
  const auto slice = [&](std::int64_t buffer, std::int64_t begin, std::int64_t size) {
    return size == 0 ? std::string_view()
                     : std::string_view(static_cast<const char*>(array.buffers[buffer]) + begin, size);
  };
  if (extent_ == Extent::kFixed) return slice(1, position * width_, width_);
  if (extent_ == Extent::kOffsets) {
    const std::int64_t begin = whole_at(array.buffers[1], position);
    return slice(2, begin, whole_at(array.buffers[1], position + 1) - begin);
  }
  // A view is four numbers: the size, then either a short text itself, or its start, its buffer and its place there.
  constexpr std::int32_t kLongestInside = 12;
  const auto view = at<std::array<std::int32_t, 4>>(array.buffers[1], position);
  if (view[0] <= kLongestInside) return slice(1, 16 * position + 4, view[0]);
  return slice(2 + view[2], view[3], view[0]);
}

ArrowCells::Range ArrowCells::items(const ArrowArray& array, std::int64_t index) const {
  const std::int64_t position = array.offset + index;
  if (extent_ == Extent::kFixed) return {position * width_, (position + 1) * width_};
  const std::int64_t begin = whole_at(array.buffers[1], position);
  return {begin, extent_ == Extent::kView ? begin + whole_at(array.buffers[2], position)
                                          : whole_at(array.buffers[1], position + 1)};
}

void ArrowCells::spell_list(const ArrowArray& array, std::int64_t index, std::string& out) const {
  const auto [begin, end] = items(array, index);
  std::string item;
  const char* before = "[\"";
  for (std::int64_t i = begin; i < end; ++i, item.clear()) {
    inner_->spell(*array.children[0], i, item);
    if (item.empty()) continue;
    out += before;
    for (const char c : item) out.append(c == '"' || c == '\\' ? 1 : 0, '\\').append(1, c);
    before = "\", \"";
  }
  if (*before != '[') out += "\"]";
}

void ArrowCells::spell(const ArrowArray& array, std::int64_t index, std::string& out) const {
  if (is_null(array, index)) return;
  if (kind_ == Kind::kList) return spell_list(array, index, out);
  const std::int64_t position = array.offset + index;
  const void* values = array.buffers[1];
  switch (kind_) {
    case Kind::kSigned:
      return append_number(whole_at(values, position), out);
    case Kind::kUnsigned:
      return append_number(static_cast<std::uint64_t>(whole_at(values, position)), out);
    case Kind::kFlag:
      out += bit_at(values, position) ? "true" : "false";
      return;
    case Kind::kFloat:
      if (width_ == 8) return append_float(at<double>(values, position), out);
      return append_float(width_ == 4 ? at<float>(values, position)
                                      : static_cast<float>(from_half(at<std::uint16_t>(values, position))),
                          out);
    case Kind::kDecimal:
      return append_decimal(width_ == 16 ? at<Int128>(values, position) : whole_at(values, position), scale_, out);
    case Kind::kDate:
      return append_time(whole_at(values, position), width_ == 4 ? 1 : 1000 * kSecondsADay, /*with_clock=*/false, out);
    case Kind::kTimestamp:
      return append_time(whole_at(values, position), scale_ * kSecondsADay, /*with_clock=*/true, out);
    case Kind::kDictionary:
      return inner_->spell(*array.dictionary, whole_at(values, position), out);
    default:
      break;
  }
  // Old Parquet writers store text as bytes. A UUID, of a fixed length, is no text even where it could be.
  const std::string_view bytes = bytes_at(array, position);
  if (extent_ != Extent::kFixed && utf8_prefix(bytes) == bytes.size()) {
    out += bytes;
    return;
  }
  for (const char byte : bytes) fmt::format_to(std::back_inserter(out), "{:02x}", static_cast<unsigned char>(byte));
}

}  // namespace tvgraph::formats

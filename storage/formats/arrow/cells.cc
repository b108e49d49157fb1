#include "storage/formats/arrow/cells.h"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cstring>
#include <iterator>

#include "storage/base/text.h"
#include "storage/formats/cells/times.h"
#include "storage/formats/numpy/array.h"
#include "storage/formats/reading.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::formats {
namespace {

using Type = Cell::Type;

constexpr std::int64_t kSecondsInADay = 86400;

template <class T>
T at(const void* buffer, std::int64_t position) {
  T value;
  std::memcpy(&value, static_cast<const char*>(buffer) + position * std::int64_t{sizeof value}, sizeof value);
  return value;
}

bool bit_at(const void* buffer, std::int64_t position) {
  return (at<std::uint8_t>(buffer, position / 8) >> position % 8 & 1) != 0;
}

// Of a whole number in two's complement, of any width that is a multiple of four bytes.
std::string spelled_decimal(const char* bytes, std::int64_t width, std::int64_t scale) {
  constexpr std::uint64_t kNineDigits = 1'000'000'000;
  const bool negative = (bytes[width - 1] & 0x80) != 0;
  std::vector<std::uint32_t> limbs(width / 4);
  std::uint64_t carry = negative ? 1 : 0;
  for (std::int64_t i = 0; i < std::ssize(limbs); ++i, carry >>= 32) {
    carry += negative ? ~at<std::uint32_t>(bytes, i) : at<std::uint32_t>(bytes, i);
    limbs[i] = static_cast<std::uint32_t>(carry);
  }
  std::string digits;
  while (std::ranges::any_of(limbs, [](std::uint32_t limb) { return limb != 0; })) {
    std::uint64_t rest = 0;
    for (auto limb = limbs.rbegin(); limb != limbs.rend(); ++limb, rest %= kNineDigits) {
      rest = rest << 32 | *limb;
      *limb = static_cast<std::uint32_t>(rest / kNineDigits);
    }
    digits.insert(0, fmt::format("{:09}", rest));
  }
  digits.erase(0, digits.find_first_not_of('0'));
  if (scale < 0 && !digits.empty()) digits.append(-scale, '0');
  const auto places = static_cast<std::size_t>(std::max<std::int64_t>(scale, 0));
  digits.insert(0, places + 1 - std::min(places + 1, digits.size()), '0');
  if (places > 0) digits.insert(digits.size() - places, ".");
  return negative ? '-' + digits : digits;
}

// With every digit of its ticks.
std::string spelled_timestamp(std::int64_t ticks, std::int64_t ticks_a_second) {
  const std::int64_t rest = (ticks % ticks_a_second + ticks_a_second) % ticks_a_second;
  const std::int64_t seconds = ticks / ticks_a_second - (ticks % ticks_a_second < 0 ? 1 : 0);
  std::string text = spelled_time(static_cast<double>(seconds));
  if (seconds % kSecondsInADay == 0) text += " 00:00:00";
  return rest != 0 ? text + '.' + std::to_string(ticks_a_second + rest).substr(1) : text;
}

std::string name_of_type(std::string_view format) {
  if (format == "+s") return "struct";
  if (format == "+m") return "map";
  return format.starts_with("+u") ? "union" : quote(format);
}

// The whole number at the start of `text`, which then starts after the next comma.
std::int64_t take_parameter(std::string_view& text, std::int64_t otherwise) {
  std::from_chars(text.begin(), text.end(), otherwise);
  text.remove_prefix(std::min(text.size() - 1, text.find(',')) + 1);
  return otherwise;
}

}  // namespace

ArrowCells::ArrowCells(const ArrowSchema& schema, const TableNotes& notes) {
  column_.name = schema.name != nullptr ? schema.name : "";
  read_format(schema.format);
  const std::string_view extension = metadata_value(schema.metadata, "ARROW:extension:name");
  if (kind_ == Kind::kBinary && extent_ == Extent::kFixed && width_ == 16 && extension == "arrow.uuid")
    kind_ = Kind::kUuid;
  if (kind_ == Kind::kText && (extension == "arrow.json" || notes.jsons.contains(column_.name))) kind_ = Kind::kJson;
  if (kind_ == Kind::kWhole && extension == "arrow.bool8") kind_ = Kind::kFlagInAByte;
  if (const auto ticks = notes.durations.find(column_.name); kind_ == Kind::kWhole && ticks != notes.durations.end()) {
    kind_ = Kind::kDuration;
    scale_ = ticks->second;
  }
  if (const auto period = notes.periods.find(column_.name); kind_ == Kind::kWhole && period != notes.periods.end()) {
    kind_ = Kind::kPeriod;
    period_ = period->second;
  }
  read_nested(schema);
  describe(schema);
  column_.is_category = column_.is_category || notes.categories.contains(column_.name);
  column_.is_index = notes.indices.contains(column_.name) || is_nameless_index(column_);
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
    return become(Kind::kWhole, 1 << place / 2);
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
  if (format == "+r") return become(Kind::kRuns, 0);
  if (format.starts_with('t') && format.size() > 2) return read_time_format(format);
  if (format.starts_with("d:")) {
    constexpr std::int64_t kMostDigits = 128;
    take_parameter(parameters, 0);
    scale_ = std::clamp(take_parameter(parameters, 0), -kMostDigits, kMostDigits);
    const std::int64_t bits = take_parameter(parameters, 128);
    if (bits > 0 && bits <= 256 && bits % 32 == 0) become(Kind::kDecimal, bits / 8);
  }
}

void ArrowCells::read_time_format(std::string_view format) {
  scale_ = 1;
  for (const char unit : std::string_view("smu")) {
    if (unit == format[2]) break;
    scale_ *= 1000;
  }
  width_ = format == "tdD" || format == "tts" || format == "ttm" || format == "tiM" ? 4 : (format == "tin" ? 16 : 8);
  constexpr std::array kKinds = {Kind::kDate, Kind::kTimestamp, Kind::kClock, Kind::kDuration, Kind::kInterval};
  if (const std::size_t place = std::string_view("dstDi").find(format[1]); place != format.npos)
    kind_ = kKinds.at(place);
}

void ArrowCells::read_nested(const ArrowSchema& schema) {
  if (schema.dictionary != nullptr) {
    kind_ = Kind::kDictionary;
    inner_ = std::make_unique<ArrowCells>(*schema.dictionary);
  } else if (kind_ == Kind::kList) {
    inner_ = std::make_unique<ArrowCells>(*schema.children[0]);
  } else if (kind_ == Kind::kRuns) {
    width_ = ArrowCells(*schema.children[0]).width_;
    inner_ = std::make_unique<ArrowCells>(*schema.children[1]);
  }
}

void ArrowCells::describe(const ArrowSchema& schema) {
  if (inner_ && !inner_->column_.unreadable.empty()) {
    column_.unreadable = (kind_ == Kind::kList ? "list of " : "") + inner_->column_.unreadable;
    kind_ = Kind::kNothing;
  } else if (kind_ == Kind::kNothing) {
    if (std::string_view(schema.format) != "n") column_.unreadable = name_of_type(schema.format);
  } else if (inner_ && kind_ != Kind::kList) {
    column_.type = inner_->column_.type;
    column_.exact_below = inner_->column_.exact_below;
    column_.is_category = kind_ == Kind::kDictionary || inner_->column_.is_category;
  } else if (kind_ == Kind::kFlag || kind_ == Kind::kFlagInAByte) {
    column_.type = ValueType::kFlag;
  } else if (kind_ == Kind::kWhole) {
    column_.type = !signed_ && width_ == 8 ? ValueType::kUnsigned : ValueType::kWhole;
  } else if (kind_ == Kind::kFloat || kind_ == Kind::kDecimal || (kind_ >= Kind::kClock && kind_ <= Kind::kInterval)) {
    column_.type = ValueType::kNumber;
    if (kind_ == Kind::kFloat) column_.exact_below = width_ == 8 ? 0x1p53 : (width_ == 4 ? 0x1p24 : 0x1p11);
  } else if (kind_ != Kind::kJson) {
    column_.type = ValueType::kText;
  }
}

bool ArrowCells::is_null(const ArrowArray& array, std::int64_t position) const {
  return kind_ == Kind::kNothing || (array.null_count != 0 && kind_ != Kind::kRuns && array.buffers[0] != nullptr &&
                                     !bit_at(array.buffers[0], position));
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

Cell ArrowCells::read(const ArrowArray& array, std::int64_t index, bool spell, CellStore& store) const {
  const std::int64_t position = array.offset + index;
  if (is_null(array, position)) return {};
  spell = spell || column_.is_category;
  Cell cell = kind_ == Kind::kWhole ? read_whole(array.buffers[1], position, spell, store)
                                    : read_other(array, position, spell, store);
  if (is_missing(cell)) return {};
  if (spell && cell.text.empty()) cell.text = store.keep(spelled(cell));
  if (column_.is_category && cell.type != Type::kList) cell.type = Type::kCategory;
  return cell;
}

bool ArrowCells::read_numbers(const ArrowArray& array, std::int64_t first, std::int64_t count, bool spell,
                              NumberRows::Column& column) const {
  const bool whole = kind_ == Kind::kWhole && (signed_ || width_ < 8);
  const bool fits = whole || (!spell && kind_ == Kind::kFloat && width_ >= 4);
  if (!fits || column_.is_category || (array.null_count != 0 && array.buffers[0] != nullptr)) return false;
  const void* values = array.buffers[1];
  std::int64_t position = array.offset + first;
  column.wholes.resize(spell ? count : 0);
  column.values.resize(spell ? 0 : count);
  for (std::int64_t& number : column.wholes) number = whole_at(values, position++);
  for (double& number : column.values) {
    number = whole ? static_cast<double>(whole_at(values, position))
                   : (width_ == 8 ? at<double>(values, position) : at<float>(values, position));
    ++position;
  }
  return true;
}

Cell ArrowCells::read_whole(const void* values, std::int64_t position, bool spell, CellStore& store) const {
  const std::int64_t bits = whole_at(values, position);
  const auto size = static_cast<std::uint64_t>(bits);
  Cell cell{.type = Type::kWhole, .number = signed_ ? static_cast<double>(bits) : static_cast<double>(size)};
  if (!spell && std::abs(cell.number) < 0x1p53) return cell;
  std::array<char, 24> digits;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  const auto [end, error] =
      signed_ ? std::to_chars(digits.begin(), digits.end(), bits) : std::to_chars(digits.begin(), digits.end(), size);
  cell.text = store.keep({digits.data(), end});
  return cell;
}

Cell ArrowCells::read_other(const ArrowArray& array, std::int64_t position, bool spell, CellStore& store) const {
  if (kind_ == Kind::kList) {
    thread_local std::vector<Cell> found;
    // A list may be inside a dictionary that is inside a list, so each call has its own end of the vector.
    const auto first = static_cast<std::ptrdiff_t>(found.size());
    add_items(array, position, store, found);
    const std::span<Cell> items = store.allot(found.size() - first);
    std::copy(found.begin() + first, found.end(), items.begin());
    found.resize(first);
    return {.type = Type::kList, .items = items.data(), .item_count = items.size()};
  }
  if (kind_ == Kind::kRuns) {
    const ArrowArray& ends = *array.children[0];
    std::int64_t run = 0;
    for (std::int64_t last = ends.length - 1; run < last;) {
      const std::int64_t middle = (run + last) / 2;
      whole_at(ends.buffers[1], ends.offset + middle) <= position ? run = middle + 1 : last = middle;
    }
    return inner_->read(*array.children[1], run, spell, store);
  }
  const void* values = array.buffers[1];
  switch (kind_) {
    case Kind::kFlag:
      return {.type = Type::kFlag, .number = bit_at(values, position) ? 1.0 : 0.0};
    case Kind::kFlagInAByte:
      return {.type = Type::kFlag, .number = whole_at(values, position) != 0 ? 1.0 : 0.0};
    case Kind::kFloat: {
      if (width_ == 8) return {.type = Type::kNumber, .number = at<double>(values, position)};
      const float value = width_ == 4 ? at<float>(values, position)
                                      : static_cast<float>(from_half(at<std::uint16_t>(values, position)));
      return {.type = Type::kNumber, .number = value, .text = spell ? store.keep(spelled_number(value)) : ""};
    }
    case Kind::kDecimal: {
      const std::string text = spelled_decimal(static_cast<const char*>(values) + position * width_, width_, scale_);
      return {.type = scale_ > 0 ? Type::kNumber : Type::kWhole,
              .number = parse_number(text).value_or(0),
              .text = store.keep(text)};
    }
    case Kind::kDictionary:
      return inner_->read(*array.dictionary, whole_at(values, position), spell, store);
    default:
      return kind_ <= Kind::kInterval ? read_time(values, position, spell, store)
                                      : read_bytes(bytes_at(array, position), store);
  }
}

Cell ArrowCells::read_time(const void* values, std::int64_t position, bool spell, CellStore& store) const {
  if (kind_ == Kind::kInterval) {
    // Months; days and milliseconds; or months, days and nanoseconds.
    const void* parts = static_cast<const char*>(values) + position * width_;
    double seconds = at<std::int32_t>(parts, 0) * (width_ == 8 ? kSecondsADay : kSecondsAMonth);
    if (width_ > 4) seconds += at<std::int32_t>(parts, 1) * (width_ == 8 ? 1e-3 : kSecondsADay);
    if (width_ > 8) seconds += static_cast<double>(at<std::int64_t>(parts, 1)) / 1e9;
    return {.type = Type::kNumber, .number = seconds};
  }
  const std::int64_t ticks = whole_at(values, position);
  if (kind_ == Kind::kPeriod) {
    const double seconds = period_ * static_cast<double>(ticks);
    return {.type = Type::kTime,
            .number = period_ < kSecondsAMonth ? seconds : start_of_month(seconds + kSecondsAMonth / 2)};
  }
  if (kind_ == Kind::kDate)
    return {.type = Type::kTime,
            .number = width_ == 4 ? kSecondsADay * static_cast<double>(ticks) : static_cast<double>(ticks) / 1e3};
  const std::int64_t whole_seconds = ticks / scale_;
  const double seconds =
      static_cast<double>(whole_seconds) + static_cast<double>(ticks % scale_) / static_cast<double>(scale_);
  if (kind_ != Kind::kTimestamp)
    return {.type = kind_ == Kind::kClock ? Type::kClock : Type::kNumber, .number = seconds};
  // DuckDB's "infinity" is the greatest count.
  if (ticks == INT64_MAX || ticks <= -INT64_MAX) return {};
  return {.type = Type::kTime, .number = seconds, .text = spell ? store.keep(spelled_timestamp(ticks, scale_)) : ""};
}

Cell ArrowCells::read_bytes(std::string_view bytes, CellStore& store) const {
  // Old Parquet writers store text as bytes. Bytes of a fixed length are no text even where they could be.
  if (extent_ != Extent::kFixed && utf8_prefix(bytes) == bytes.size()) {
    if (kind_ != Kind::kJson) return {.type = Type::kText, .text = bytes};
    const std::optional<std::string> text = parse_json_string(bytes);
    return text ? Cell{.type = Type::kText, .text = store.keep(*text)} : untyped(bytes == "null" ? "" : bytes);
  }
  std::string digits;
  for (const char byte : bytes) fmt::format_to(std::back_inserter(digits), "{:02x}", static_cast<unsigned char>(byte));
  for (std::size_t place = 20; kind_ == Kind::kUuid && place >= 8; place -= 4) digits.insert(place, "-");
  return {.type = Type::kCategory, .text = store.keep(digits)};
}

void ArrowCells::add_items(const ArrowArray& array, std::int64_t position, CellStore& store,
                           std::vector<Cell>& items) const {
  const std::int64_t begin = extent_ == Extent::kFixed ? position * width_ : whole_at(array.buffers[1], position);
  std::int64_t end = begin + width_;
  if (extent_ != Extent::kFixed)
    end = extent_ == Extent::kView ? begin + whole_at(array.buffers[2], position)
                                   : whole_at(array.buffers[1], position + 1);
  for (std::int64_t i = begin; i < end; ++i) {
    if (items.size() > kMostColumns) {
      items.clear();
      throw InputError(fmt::format("a list in the column {} has more than the limit of {}", quote(column_.name),
                                   counted(kMostColumns, "item")));
    }
    const Cell item = inner_->read(*array.children[0], i, /*spell=*/false, store);
    item.type == Type::kList ? void(items.insert(items.end(), item.items, item.items + item.item_count))
                             : items.push_back(item);
  }
}

}  // namespace tvgraph::formats

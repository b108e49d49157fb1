#include "storage/formats/numpy/array.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "storage/base/bytes.h"
#include "storage/base/text.h"
#include "storage/formats/cells/cell.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::formats {
namespace {

constexpr std::string_view kMagic = "\x93NUMPY";

std::int64_t with_sign(std::uint64_t bits, std::size_t bytes) {
  const auto spare = static_cast<unsigned>(64 - 8 * bytes);
  return static_cast<std::int64_t>(bits << spare) >> spare;
}

}  // namespace

double from_half(std::uint64_t bits) {
  const auto exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<int>(bits & 1023);
  double size = exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(fraction + 1024, exponent - 25);
  if (exponent == 31)
    size = fraction == 0 ? std::numeric_limits<double>::infinity() : std::numeric_limits<double>::quiet_NaN();
  return (bits & 0x8000) != 0 ? -size : size;
}

bool is_npy(Stream& stream) { return stream.peek(kMagic.size()).starts_with(kMagic); }

Array::Array(StreamPtr stream) : stream_(std::move(stream)) {
  const std::string_view start = take(kMagic.size() + 2);
  if (!start.starts_with(kMagic)) fail("is not a NumPy array");
  const std::size_t length = take_bits(start[kMagic.size()] == 1 ? 2 : 4);
  if (length > kLongestLine) fail("has a damaged header");
  parse_header(std::string(take(length)));
}

void Array::fail(const std::string& fault) const { throw InputError(Place(name()), fault); }

std::string_view Array::take(std::size_t bytes) {
  const std::string_view ahead = stream_->peek(bytes);
  if (ahead.size() < bytes) fail("ends too soon; is it whole?");
  stream_->skip(bytes);
  return ahead.substr(0, bytes);
}

std::uint64_t Array::take_bits(std::size_t bytes) {
  std::array<char, 8> value{};
  take(bytes).copy(value.data(), bytes);
  if (big_endian_) std::reverse(value.begin(), value.begin() + static_cast<std::ptrdiff_t>(bytes));
  return load<std::uint64_t>(value.data());
}

void Array::begin_value() {
  if (left_ == 0) fail("has fewer values than its matrix needs");
  --left_;
}

// Only at its end is a stream's checksum verified.
void Array::end_value() {
  if (left_ == 0 && !stream_->peek(1).empty()) fail("has more after its array; save one array in a file");
}

ValueType Array::type() const {
  if (kind_ == 'U' || kind_ == 'S') return ValueType::kText;
  return kind_ == 'u' && size_ == 8 ? ValueType::kUnsigned : ValueType::kUnknown;
}

double Array::exact_below() const {
  if (kind_ != 'f') return HUGE_VAL;
  return size_ == 8 ? 0x1p53 : (size_ == 4 ? 0x1p24 : 0x1p11);
}

double Array::next() {
  if (kind_ == 'U' || kind_ == 'S') fail("has text; save an array of numbers");
  begin_value();
  const std::uint64_t bits = take_bits(size_);
  end_value();
  if (kind_ != 'f') return kind_ == 'i' ? static_cast<double>(with_sign(bits, size_)) : static_cast<double>(bits);
  if (size_ == 2) return from_half(bits);
  return size_ == 8 ? std::bit_cast<double>(bits) : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
}

std::uint64_t Array::next_index() {
  const double value = next();
  if (!(value >= 0 && value < 0x1p53)) fail(fmt::format("has the index {}", value));
  return static_cast<std::uint64_t>(value);
}

std::string Array::next_text() {
  if (kind_ == 'f') {
    const double value = next();
    return size_ == 8 ? spelled_number(value) : spelled_number(static_cast<float>(value));
  }
  begin_value();
  std::string text;
  if (kind_ == 'U' || kind_ == 'S') {
    for (std::size_t i = 0; i < size_; ++i) {
      const std::uint64_t code = take_bits(kind_ == 'U' ? 4 : 1);
      if (code != 0 && kind_ == 'S') text += static_cast<char>(code);
      if (code != 0 && kind_ == 'U' && !append_utf8(code, text)) text += kUndecodable;
    }
    if (utf8_prefix(text) < text.size()) fail("has text that is not Unicode");
  } else {
    text = kind_ == 'i' ? std::to_string(with_sign(take_bits(size_), size_)) : std::to_string(take_bits(size_));
  }
  end_value();
  return text;
}

// '<f4', and whatever follows it.
void Array::parse_type(std::string_view text) {
  const std::string_view type = text.substr(0, text.find_first_of("'\"", 1)).substr(text.empty() ? 0 : 1);
  kind_ = type.size() > 2 ? type[1] : '?';
  size_ = type.size() > 2 ? parse_whole(type.substr(2)).value_or(0) : 0;
  const bool is_text = (kind_ == 'U' || kind_ == 'S') && size_ > 0 && size_ <= kLongestLine / 4;
  const bool is_number =
      contains("fiub", {&kind_, 1}) && std::has_single_bit(size_) && size_ <= 8 && (kind_ != 'f' || size_ > 1);
  if (!is_text && !is_number)
    fail(fmt::format("has values of the type {}; save an array of numbers", quote(type.substr(0, ascii_prefix(type)))));
  big_endian_ = type[0] == '>';
}

// {'descr': '<f4', 'fortran_order': False, 'shape': (3, 2), }
void Array::parse_header(const std::string& header) {
  const auto value_of = [&](std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == kNowhere) fail("has a damaged header");
    return trim(std::string_view(header).substr(colon + 1));
  };
  parse_type(value_of("descr"));
  by_columns = value_of("fortran_order").starts_with("True");
  std::string sizes(value_of("shape"));
  sizes.resize(std::min(sizes.find(')'), sizes.size()));
  std::replace_if(
      sizes.begin(), sizes.end(), [](char c) { return !is_digit(c); }, ' ');
  for (std::string_view rest = trim(sizes); !rest.empty();) {
    shape.push_back(parse_whole(take_word(rest)).value_or(~std::uint64_t{0}));
    if (__builtin_mul_overflow(left_, shape.back(), &left_)) fail("has a damaged header");
  }
}

}  // namespace tvgraph::formats

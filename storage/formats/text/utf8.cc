#include "storage/formats/text/utf8.h"

#include <bit>

#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

// How many bytes the character with that code takes; 0 if there is none.
int encoded_size(std::uint64_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return 0;
  return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

}  // namespace

std::size_t ascii_prefix(std::string_view text) {
  constexpr std::size_t kStride = 64;  // tested together, which the compiler does with vectors
  std::size_t size = 0;
  for (; size + kStride <= text.size(); size += kStride) {
    unsigned char bits = 0;
    for (std::size_t i = 0; i < kStride; ++i) bits |= static_cast<unsigned char>(text[size + i]);
    if (bits >= 0x80) break;
  }
  while (size < text.size() && is_ascii(text[size])) ++size;
  return size;
}

std::size_t utf8_prefix(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size()) {
    const auto lead = static_cast<unsigned char>(text[size]);
    const int length = std::countl_one(lead);
    if (length == 0) {
      size += ascii_prefix(text.substr(size));
      continue;
    }
    if (length == 1 || size + length > text.size()) break;
    std::uint64_t code = lead & (0x7F >> length);
    for (int i = 1; i < length; ++i) {
      if ((text[size + i] & 0xC0) != 0x80) return size;
      code = code << 6 | (text[size + i] & 0x3F);
    }
    if (encoded_size(code) != length) break;
    size += length;
  }
  return size;
}

bool append_utf8(std::uint64_t code, std::string& out) {
  const int length = encoded_size(code);
  if (length == 0) return false;
  out += static_cast<char>((length == 1 ? 0 : 0xFF00 >> length) | code >> (6 * (length - 1)));
  for (int i = length - 2; i >= 0; --i) out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
  return true;
}

}  // namespace tvgraph::formats

#include "plugin/postgres/src/encoding.h"

#include <algorithm>
#include <utility>

#include "plugin/postgres/src/backend.h"

extern "C" {
#include <catalog/namespace.h>
#include <mb/pg_wchar.h>
#include <utils/memutils.h>
}

namespace tvgraph::postgres {
namespace {

// The byte 0x80 + n is the code point U+10FF80 + n: these two bytes, 0xBE or 0xBF, and one more.
constexpr std::string_view kEscape = "\xf4\x8f";
constexpr std::size_t kEscapeSize = 4;

bool raw_bytes = false;

bool holds_any_bytes() { return GetDatabaseEncoding() == PG_SQL_ASCII; }
bool needs_conversion() { return GetDatabaseEncoding() != PG_UTF8 && !holds_any_bytes(); }
int size_of(std::string_view text) { return static_cast<int>(text.size()); }

bool starts_with_escape(std::string_view text) {
  return text.size() >= kEscapeSize && text.starts_with(kEscape) && (text[2] & 0xfe) == 0xbe &&
         (text[3] & 0xc0) == 0x80;
}

// A text's own characters from that range are escaped too, byte by byte.
std::string_view escaped(std::string_view text) {
  if (pg_encoding_verifymbstr(PG_UTF8, text.data(), size_of(text)) == size_of(text) && text.find(kEscape) == text.npos)
    return text;
  auto* const whole = static_cast<char*>(MemoryContextAllocHuge(CurrentMemoryContext, kEscapeSize * text.size() + 1));
  char* end = whole;
  while (!text.empty()) {
    const int size = starts_with_escape(text) ? -1 : pg_encoding_verifymbchar(PG_UTF8, text.data(), size_of(text));
    if (size > 0) {
      end += text.copy(end, size);
    } else {
      end += kEscape.copy(end, kEscape.size());
      *end++ = static_cast<char>(0xbe | (text[0] >> 6 & 1));
      *end++ = static_cast<char>(0x80 | (text[0] & 0x3f));
    }
    text.remove_prefix(std::max(size, 1));
  }
  return {whole, end};
}

std::string_view unescaped(std::string_view text) {
  if (!holds_any_bytes() || text.find(kEscape) == text.npos) return text;
  auto* const whole = static_cast<char*>(palloc(text.size()));
  char* end = whole;
  while (!text.empty()) {
    const bool is_byte = starts_with_escape(text);
    *end++ = is_byte ? static_cast<char>(0x80 | (text[2] & 1) << 6 | (text[3] & 0x3f)) : text[0];
    text.remove_prefix(is_byte ? kEscapeSize : 1);
  }
  return {whole, end};
}

}  // namespace

std::string_view to_utf8(std::string_view text) {
  if (!needs_conversion()) return holds_any_bytes() && !raw_bytes ? escaped(text) : text;
  const char* converted = pg_server_to_any(text.data(), size_of(text), PG_UTF8);
  return converted == text.data() ? text : converted;
}

std::string_view from_utf8(std::string_view text) {
  text = unescaped(text);
  // This also verifies the text, which a store that the command line wrote does not promise to be valid.
  const char* converted =
      pg_any_to_server(text.data(), size_of(text), needs_conversion() ? PG_UTF8 : GetDatabaseEncoding());
  return converted == text.data() ? text : converted;
}

std::string_view to_utf8_exactly(std::string_view text) {
  const std::string_view converted = to_utf8(text);
  if (!needs_conversion() || pg_database_encoding_max_length() == 1 || converted == text ||
      from_utf8(converted) == text)
    return converted;
  throw Error(sqlstate::kUntranslatableCharacter,
              in_quotes(std::string(converted)) + " has a character that Unicode does not tell from another",
              "Write it one way, with convert_from(convert_to(value, 'UTF8'), 'UTF8').");
}

const char* printable(const char* utf8) {
  const Oid conversion = needs_conversion() ? FindDefaultConversionProc(PG_UTF8, GetDatabaseEncoding()) : InvalidOid;
  const std::string_view text = unescaped(utf8);
  utf8 = text.data();
  int left = size_of(text);
  const int room = left * MAX_CONVERSION_GROWTH + 1;
  auto* const whole = static_cast<char*>(palloc0(room));
  for (char* end = whole; left > 0; ++utf8, --left) {
    int done = 0;
    if (OidIsValid(conversion)) {
      done = pg_do_encoding_conversion_buf(
          conversion, PG_UTF8, GetDatabaseEncoding(), reinterpret_cast<unsigned char*>(const_cast<char*>(utf8)), left,
          reinterpret_cast<unsigned char*>(end), left * MAX_CONVERSION_GROWTH + 1, true);
    } else {
      done = pg_encoding_verifymbstr(PG_UTF8, utf8, left);
      memcpy(end, utf8, done);
    }
    end += strlen(end);
    utf8 += done;
    left -= done;
    if (left > 0) *end++ = '?';
  }
  return whole;
}

RawBytes::RawBytes(bool raw) : before_(std::exchange(raw_bytes, raw)) {}

RawBytes::~RawBytes() { raw_bytes = before_; }

}  // namespace tvgraph::postgres

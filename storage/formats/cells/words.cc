#include "storage/formats/cells/words.h"

#include <xxhash.h>

#include "storage/base/random.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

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

std::optional<double> parse_flag(std::string_view text) {
  constexpr std::size_t kLongest = 5;
  if (text.size() > kLongest) return std::nullopt;
  if (is_one_of(lower(text), "true t yes y ✓ ✔")) return 1;
  if (is_one_of(lower(text), "false f no n")) return 0;
  return std::nullopt;
}

bool is_placeholder(std::string_view text) {
  constexpr std::size_t kLongest = 14;
  if (text.size() > kLongest) return false;
  std::string letters = lower(text);
  std::erase_if(letters, [](char c) { return is_ascii(c) && !is_letter(c) && !is_digit(c); });
  return is_one_of(letters,
                   "unknown unk unlabeled unlabelled nolabel notlabeled notlabelled missing unclassified unassigned "
                   "undefined tbd");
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

}  // namespace tvgraph::formats

#pragma once

#include <string>

#include "storage/formats/bytes/stream.h"

namespace tvgraph::formats {

// `source` as valid UTF-8 with no byte-order mark, or with kUndecodable in it if bad lines are to be skipped.
// UTF-8, UTF-16 and UTF-32 are recognised. Anything else is in TextOptions::encoding, or the encoding that it declares
// as XML, or else, with a warning, Windows-1252 if it looks so. Throws InputError, naming it, for a binary format.
StreamPtr decode(StreamPtr source, Reading& reading);

// A short text in an encoding of one byte a character, as UTF-8.
std::string from_code_page(const std::string& encoding, std::string_view text);

// Throws UsageError unless iconv knows the encoding.
void check_encoding(const std::string& name);

}  // namespace tvgraph::formats

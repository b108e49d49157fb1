#pragma once

#include <span>
#include <string_view>

#include "storage/formats/bytes/members.h"
#include "storage/formats/format.h"

namespace tvgraph::formats {

extern const Format kTable;
extern const Format kJson;

// kTable, then those of formats.def.
std::span<const Format* const> named_formats();
std::string_view usual_name(const Format& format);
// Throws UsageError if there is none such.
const Format& format_named(std::string_view name);

// By the text's start, and where that is silent by the file's name. Throws InputError for one that cannot be read.
const Format& detect_format(Stream& stream, Content content);

}  // namespace tvgraph::formats

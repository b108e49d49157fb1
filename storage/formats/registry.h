#pragma once

#include <span>
#include <string_view>

#include "storage/formats/bytes/open.h"
#include "storage/formats/format.h"

namespace tvgraph::formats {

struct GraphRequest;

extern const Format kTable;
extern const Format kNumpy;

// kTable, then those of formats.def.
std::span<const Format* const> named_formats();
std::string_view usual_name(const Format& format);
// Throws UsageError if there is none such.
const Format& format_named(std::string_view name);

// By the text's start, and where that is silent by the file's name. Throws InputError for one that cannot be read.
const Format& detect_format(Stream& stream, Content content);
// The format that the user named, or else the one detected.
const Format& format_of(const Opened& file, const std::string& name, Content content, const TextOptions& text);

// Throws InputError unless the file is a table.
Opened open_table(const Location& location, Reading& reading);
void read_graph(Stream& stream, const Format& format, GraphRequest request, Reading& reading);

}  // namespace tvgraph::formats

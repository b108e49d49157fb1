#include "storage/formats/registry.h"

#include <fmt/core.h>

#include <array>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {

const Format kTable = {.title = "a table", .names = "edges edgelist table text csv tsv snap konect"};
const Format kJson = {.title = "JSON"};

namespace {

constexpr std::array kNamed = {
    &kTable,
#define TVGRAPH_FORMAT(format) &(format),
#include "storage/formats/formats.def"
#undef TVGRAPH_FORMAT
};

void refuse_other_markup(const Head& head, const std::string& file) {
  if (head.xml_root() == "html") throw InputError(Place(file), "is a web page; download the data file itself");
  if (!head.lowered.starts_with("<?xml")) return;  // an id may be in angle brackets
  if (head.xml_root() == "workbook" || head.xml_tag() == "office:document") fail_spreadsheet(file);
  throw InputError(Place(file),
                   fmt::format("is XML with the root {}; only GraphML and GEXF can be read", quote(head.xml_tag())));
}

bool looks_like_json(std::string_view text) {
  if (text.starts_with('[')) text = trim(text.substr(1));
  if (!text.starts_with('{')) return false;
  text.remove_prefix(1);
  return take_token(text).starts_with('"') && take_token(text) == ":";
}

}  // namespace

std::span<const Format* const> named_formats() { return kNamed; }

std::string_view usual_name(const Format& format) { return format.names.substr(0, format.names.find(' ')); }

const Format& format_named(std::string_view name) {
  std::string known;
  for (const Format* format : kNamed) {
    if (is_one_of(lower(name), format->names)) return *format;
    known.append(known.empty() ? "" : ", ").append(usual_name(*format));
  }
  throw UsageError(phrase("{} {} is unknown; use one of {}", option("format"), quote(name), known));
}

const Format& detect_format(Stream& stream, Content content) {
  const Head head(stream);
  for (const Format* format : kNamed) {
    if (format->has_signature != nullptr && format->has_signature(head)) return *format;
  }
  refuse_other_markup(head, stream.name());
  if (looks_like_json(head.lowered)) return kJson;
  for (const Format* format : kNamed) {
    if (!head.extension.empty() && is_one_of(head.extension, format->extensions)) return *format;
  }
  for (const Format* format : kNamed) {
    if (content == Content::kEdges && format->is_likely != nullptr && format->is_likely(head)) return *format;
  }
  return kTable;
}

}  // namespace tvgraph::formats

#include "storage/formats/registry.h"

#include <fmt/format.h>

#include <array>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {

const Format kTable = {.title = "a table", .names = "edges edgelist table text csv tsv snap konect"};
const Format kNumpy = {.title = "NumPy's", .has_sides = true};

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
  for (const Format* format : kNamed) {
    if (!head.extension.empty() && is_one_of(head.extension, format->extensions)) return *format;
  }
  for (const Format* format : kNamed) {
    if (content == Content::kEdges && format->is_likely != nullptr && format->is_likely(head)) return *format;
  }
  return kTable;
}

const Format& format_of(const Opened& file, const std::string& name, Content content, const TextOptions& text) {
  if (file.is_numpy()) return kNumpy;
  if (!name.empty() && file.typed && &format_named(name) != &kTable)
    throw UsageError(phrase("{} does not apply to {}, which is a table; leave it out", option("format"), file.name()));
  if (!name.empty() || file.typed) return file.typed ? kTable : format_named(name);
  // Whoever describes a table means one, however much it looks like METIS.
  return detect_format(*file.text, text.delimiter.empty() && !text.header ? content : Content::kOther);
}

Opened open_table(const Location& location, Reading& reading) {
  reading.bytes_total = location.stored_bytes();
  Opened file = location.open(Content::kOther, reading);
  const Format& format = format_of(file, "", Content::kOther, {});
  if (&format == &kTable) return file;
  if (file.is_numpy())
    throw InputError(Place(file.name()), "is a NumPy array, but a table is needed here; write it with numpy.savetxt");
  throw InputError(Place(file.name()),
                   fmt::format("is {}, but a table is needed here; export it as CSV", format.title));
}

void read_graph(Stream& stream, const Format& format, GraphRequest request, Reading& reading) {
  GraphOutput output(stream.name(), std::move(request), reading);
  format.read_graph(stream, output);
  output.finish(format.title);
}

}  // namespace tvgraph::formats

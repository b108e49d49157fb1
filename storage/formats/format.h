#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "storage/formats/bytes/stream.h"
#include "storage/formats/writers/graph_writer.h"

namespace tvgraph::formats {

class GraphOutput;

// The start of a file, by which its format is told.
struct Head {
  explicit Head(Stream& stream);
  Head(const Head&) = delete;
  Head& operator=(const Head&) = delete;

  // The name of the root element, with its prefix; empty unless the text starts with a tag.
  std::string_view xml_tag() const;
  std::string_view xml_root() const { return xml_tag().substr(xml_tag().find(':') + 1); }
  // How many words the body's first line has, if all are whole numbers.
  std::size_t leading_numbers() const;

  std::string_view raw;
  bool whole;             // the file has no more
  std::string lowered;    // trimmed, and in lower case
  std::string_view body;  // that, from the first character that is in no format's comment
  std::string extension;
};

// Removes a word, a string in quotes or one other character, as DOT, GML and JSON have them.
std::string_view take_token(std::string_view& text);

// A format of graph files. Each is defined beside its reader, and named in formats.def.
struct Format {
  std::string_view title;
  std::string_view names;       // what the option `format` calls it, the usual name first
  std::string_view extensions;  // that no other kind of file has
  // Whether the text starts as only this format does.
  bool (*has_signature)(const Head&) = nullptr;
  // Whether a file of edges that has no signature is more likely this than a table.
  bool (*is_likely)(const Head&) = nullptr;
  // Streams UTF-8, holds at most kReaderMemory, and throws InputError with the line of a fault. Null for a table.
  void (*read_graph)(Stream&, GraphOutput&) = nullptr;
  // Null unless `export` writes it.
  std::unique_ptr<GraphWriter> (*make_writer)(GraphWriter::Options, GraphWriter::Output) = nullptr;
  bool node_attributes = false;
  bool edge_attributes = false;
  bool has_sides = false;  // a matrix, whose rows and columns may be different nodes
};

#define TVGRAPH_FORMAT(format) extern const Format format;
#include "storage/formats/formats.def"
#undef TVGRAPH_FORMAT

}  // namespace tvgraph::formats

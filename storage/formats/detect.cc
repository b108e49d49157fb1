#include "storage/formats/detect.h"

#include <fmt/core.h>

#include <array>

#include "storage/base/text.h"
#include "storage/formats/graph/readers.h"
#include "storage/formats/table/chunks.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {

const Format kTable = {"a table", "edges edgelist table text csv tsv snap konect", nullptr};
const Format kJson = {"JSON", "", nullptr};

namespace {

const Format kMatrixMarket = {"Matrix Market", "mtx mm matrix-market matrixmarket", read_matrix_market};
const Format kMetis = {"METIS", "metis chaco", read_metis};
const Format kPajek = {"Pajek", "pajek net paj", read_pajek, true};
const Format kGml = {"GML", "gml", read_gml, true, true};
const Format kGraphml = {"GraphML", "graphml", read_graphml, true, true};
const Format kGexf = {"GEXF", "gexf", read_gexf, true, true};
const Format kDot = {"DOT", "dot gv graphviz", read_dot, true, true};

constexpr std::array kNamed = {&kTable, &kMatrixMarket, &kMetis, &kPajek, &kGml, &kGraphml, &kGexf, &kDot};

// `text` from its first character that is neither white space nor in any format's comment.
std::string_view after_comments(std::string_view text) {
  for (text = trim(text);; text = trim(text)) {
    if (text.starts_with("/*") && contains(text, "*/")) {
      text.remove_prefix(text.find("*/") + 2);
    } else if (text.starts_with('#') || text.starts_with('%') || text.starts_with("//")) {
      take_line(text);
    } else {
      return text;
    }
  }
}

// Removes a word, a string in quotes or one other character, as both DOT and GML have them.
std::string_view take_token(std::string_view& text) {
  text = after_comments(text);
  const auto in_word = [](char c) {
    return is_letter(c) || is_digit(c) || !is_ascii(c) || c == '_' || c == '.' || c == '-';
  };
  std::size_t size = std::find_if_not(text.begin(), text.end(), in_word) - text.begin();
  if (text.starts_with('"')) size = text.find('"', 1) + 1;
  const std::string_view token = text.substr(0, std::max<std::size_t>(size, 1));
  text.remove_prefix(token.size());
  return token;
}

// [strict] graph|digraph [NAME] {
bool looks_like_dot(std::string_view text) {
  std::string_view token = take_token(text);
  if (token == "strict") token = take_token(text);
  if (token != "graph" && token != "digraph") return false;
  return take_token(text) == "{" || take_token(text) == "{";
}

// A few pairs such as Creator "...", then graph [
bool looks_like_gml(std::string_view text) {
  constexpr int kMostPairs = 8;
  for (int pair = 0; pair < kMostPairs; ++pair) {
    const std::string_view key = take_token(text);
    if (take_token(text) == "[") return key == "graph";
  }
  return false;
}

const Format* xml_format(std::string_view text, const std::string& file) {
  std::string_view tag;
  for (std::string_view rest = text; tag.empty() && contains(rest, "<");) {
    rest.remove_prefix(rest.find('<') + 1);
    if (rest.starts_with("!--")) rest.remove_prefix(std::min(rest.find("-->"), rest.size()));
    if (!rest.empty() && is_letter(rest[0])) tag = rest.substr(0, rest.find_first_of(" \t\r\n>"));
  }
  const std::string_view root = tag.substr(tag.find(':') + 1);
  if (root == "graphml") return &kGraphml;
  if (root == "gexf") return &kGexf;
  if (root == "html") throw InputError(fmt::format("{}: is a web page; download the data file itself", file));
  if (!text.starts_with("<?xml")) return nullptr;  // an id may be in angle brackets
  if (root == "workbook" || tag == "office:document") fail_spreadsheet(file);
  throw InputError(fmt::format("{}: is XML with the root {}; only GraphML and GEXF can be read", file, quote(tag)));
}

bool looks_like_json(std::string_view text) {
  if (text.starts_with('[')) text = trim(text.substr(1));
  if (!text.starts_with('{')) return false;
  text.remove_prefix(1);
  return take_token(text).starts_with('"') && take_token(text) == ":";
}

// How many words the first line has, if all are whole numbers.
std::size_t leading_numbers(std::string_view text) {
  std::string_view line = trim(take_line(text));
  std::size_t count = 0;
  for (; !line.empty(); ++count) {
    if (!all_digits(take_word(line))) return 0;
  }
  return count;
}

}  // namespace

const Format& format_named(std::string_view name) {
  std::string known;
  for (const Format* format : kNamed) {
    std::string_view names = format->names;
    if (is_one_of(lower(name), names)) return *format;
    known.append(known.empty() ? "" : ", ").append(take_word(names));
  }
  throw UsageError(fmt::format("--format {} is unknown; use one of {}", quote(name), known));
}

const Format& detect_format(Stream& stream, Content content) {
  const std::string_view head = stream.peek(Stream::kBlock).substr(0, Stream::kBlock);
  const std::string lowered = lower(trim(head));
  const std::string_view body = after_comments(lowered);
  if (lowered.starts_with("%%matrixmarket") || lowered.starts_with("%matrixmarket")) return kMatrixMarket;
  if (const Format* xml = lowered.starts_with('<') ? xml_format(lowered, stream.name()) : nullptr) return *xml;
  if (body.starts_with("*vertices") || body.starts_with("*network")) return kPajek;
  if (looks_like_dot(body)) return kDot;
  if (looks_like_gml(body)) return kGml;
  if (looks_like_json(lowered)) return kJson;

  const std::string extension = extension_of(stream.name());
  if (is_one_of(extension, "gml graphml gexf dot gv paj")) return format_named(extension);
  if (content != Content::kEdges) return kTable;
  const std::size_t numbers = leading_numbers(body);
  if (extension == "mtx" && (numbers == 3 || body.empty())) return kMatrixMarket;
  if (numbers < 2 || numbers > 4 || is_one_of(extension, "csv tsv edges edgelist el e")) return kTable;
  if (is_one_of(extension, "graph metis chaco")) return kMetis;
  const bool whole = head.size() < Stream::kBlock;
  return looks_like_metis(whole ? head : whole_lines(head), whole) ? kMetis : kTable;
}

}  // namespace tvgraph::formats

// GML: nested lists of keys and values, as in graph [ node [ id 1 ] edge [ source 1 target 2 ] ].
#include <fmt/format.h>

#include <charconv>

#include "storage/base/text.h"
#include "storage/formats/format.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/graph/scanner.h"
#include "storage/formats/text/ascii.h"
#include "storage/formats/text/utf8.h"

namespace tvgraph::formats {
namespace {

// The character of "&amp;", "&eacute;", "&#233;" or "&#xE9;", given what is between the marks; 0 if there is none.
std::uint64_t entity_code(std::string_view name) {
  if (name.starts_with('#')) {
    const bool hex = name.starts_with("#x") || name.starts_with("#X");
    std::uint64_t code = 0;
    const char* end = name.data() + name.size();
    return std::from_chars(name.data() + (hex ? 2 : 1), end, code, hex ? 16 : 10).ptr == end ? code : 0;
  }
  // The characters of kAscii, then those of ISO 8859-1 from 160 on.
  constexpr std::string_view kAscii = "\"&'<>";
  std::string_view names =
      "quot amp apos lt gt nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc "
      "Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc "
      "Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring "
      "aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml "
      "divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
  for (std::size_t i = 0; !names.empty(); ++i) {
    if (take_word(names) == name) return i < kAscii.size() ? kAscii[i] : 160 + i - kAscii.size();
  }
  return 0;
}

// An ampersand that starts no entity stays, as in "Texas A&M".
std::string without_entities(std::string_view text) {
  constexpr std::size_t kLongestEntity = 10;
  std::string plain;
  for (std::size_t mark = text.find('&'); mark != kNowhere; mark = text.find('&')) {
    plain += text.substr(0, mark);
    text.remove_prefix(mark + 1);
    const std::size_t end = text.substr(0, kLongestEntity).find(';');
    const std::uint64_t code = end == kNowhere ? 0 : entity_code(text.substr(0, end));
    if (code != 0 && append_utf8(code, plain)) {
      text.remove_prefix(end + 1);
    } else {
      plain += '&';
    }
  }
  return plain.append(text);
}

class GmlReader {
 public:
  GmlReader(Stream& stream, GraphOutput& output) : file_(stream.name()), scanner_(stream), output_(output) {}

  void read() {
    bool found = false;
    while (next_pair(0)) {
      if (!is_list_) continue;
      if (lower(key_) != "graph") {
        skip_list(1);
      } else if (std::exchange(found, true)) {
        scanner_.fail("a second graph starts here; put each in a file of its own");
      } else {
        read_graph();
      }
    }
    if (!found) scanner_.fail("there is no \"graph [ ... ]\", which a GML file must have");
  }

 private:
  void skip_space() {
    for (scanner_.skip_space(); scanner_.peek() == '#'; scanner_.skip_space()) scanner_.next_line();
  }

  void read_bare(std::string& text) {
    text.clear();
    for (int c = scanner_.peek(); c != Scanner::kEnd && c != '[' && c != ']' && c != '"'; c = scanner_.peek()) {
      if (is_space(static_cast<char>(c))) break;
      if (is_junk(static_cast<char>(c))) scanner_.fail("the line holds binary data; mend it");
      scanner_.take_onto(text);
    }
  }

  void read_string() {
    const std::uint64_t line = scanner_.line();
    value_.clear();
    while (!scanner_.take_if("\"")) {
      if (scanner_.peek() == Scanner::kEnd) fail_at(file_, line, "a string is not closed; is the file whole?");
      scanner_.take_onto(value_);
    }
    if (contains(value_, "&")) value_ = without_entities(value_);
  }

  // Reads a key and its value, or the bracket that opens its list. False at the end of the list at that depth.
  bool next_pair(std::size_t depth) {
    skip_space();
    if (scanner_.peek() == Scanner::kEnd) {
      if (depth > 0) scanner_.fail("the file ends before its last \"]\"; is it whole?");
      return false;
    }
    if (depth > 0 && scanner_.take_if("]")) return false;
    read_bare(key_);
    if (key_.empty() || is_digit(key_[0])) {
      scanner_.fail(fmt::format("{} stands where a key should; is a quote or a bracket missing?",
                                quote(key_.empty() ? scanner_.word() : key_)));
    }
    skip_space();
    is_list_ = scanner_.take_if("[");
    if (is_list_) {
      if (depth >= kDeepestNesting) scanner_.fail("lists are nested deeper than the limit of 256");
    } else if (scanner_.take_if("\"")) {
      read_string();
    } else if (read_bare(value_); value_.empty()) {
      scanner_.fail(fmt::format("the key {} has no value; is the file whole?", quote(key_)));
    }
    return true;
  }

  void skip_list(std::size_t depth) {
    while (next_pair(depth)) {
      if (is_list_) skip_list(depth + 1);
    }
  }

  // The next pair of a node or an edge that is not a list.
  bool next_value() {
    while (next_pair(2)) {
      if (!is_list_) return true;
      skip_list(3);
    }
    return false;
  }

  void read_graph() {
    while (next_pair(1)) {
      if (!is_list_ && lower(key_) == "directed") output_.declare_direction(value_ == "1");
      if (!is_list_) continue;
      if (const std::string kind = lower(key_); kind == "node") {
        read_node();
      } else if (kind == "edge") {
        read_edge();
      } else {
        skip_list(2);
      }
    }
  }

  void read_node() {
    const std::uint64_t line = scanner_.line();
    std::string id;
    NodeValues values;
    while (next_value()) {
      if (key_ == "id") id = value_;
      output_.set(values, key_, value_);
    }
    output_.node(id, line, values);
  }

  void read_edge() {
    const std::uint64_t line = scanner_.line();
    const bool any_weight = !output_.request().unweighted && output_.request().weight_attribute.empty();
    std::string source;
    std::string target;
    std::optional<std::string> weight;
    std::optional<std::string> value;
    while (next_value()) {
      if (key_ == "source") source = value_;
      if (key_ == "target") target = value_;
      if (output_.is_weight(key_)) weight = value_;
      if (key_ == "value" && any_weight && parse_number(value_)) value = value_;
    }
    // Newman's collection and Gephi call the weight "value".
    if (!weight && value) output_.remark("weights from the attribute \"value\"");
    output_.edge(source, target, weight ? weight : value, line);
  }

  const std::string& file_;
  Scanner scanner_;
  GraphOutput& output_;
  std::string key_;
  std::string value_;
  bool is_list_ = false;
};

void read_gml(Stream& stream, GraphOutput& output) { GmlReader(stream, output).read(); }

// A few pairs such as Creator "...", then graph [
bool looks_like_gml(const Head& head) {
  std::string_view text = head.body;
  constexpr int kMostPairs = 8;
  for (int pair = 0; pair < kMostPairs; ++pair) {
    const std::string_view key = take_token(text);
    if (take_token(text) == "[") return key == "graph";
  }
  return false;
}

}  // namespace

const Format kGml = {.title = "GML",
                     .names = "gml",
                     .extensions = "gml",
                     .has_signature = looks_like_gml,
                     .read_graph = read_gml,
                     .node_attributes = true,
                     .edge_attributes = true};

}  // namespace tvgraph::formats

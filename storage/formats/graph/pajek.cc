// Pajek networks (.net) and projects (.paj): sections that each start with a *keyword, over vertices numbered from 1.
#include <fmt/format.h>

#include "storage/base/text.h"
#include "storage/formats/format.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/graph/scanner.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

class PajekReader {
 public:
  PajekReader(Stream& stream, GraphOutput& output) : file_(stream.name()), scanner_(stream), output_(output) {}

  void read() {
    for (scanner_.skip_space(); scanner_.peek() != Scanner::kEnd; scanner_.skip_space()) {
      try {
        if (scanner_.peek() == '*') {
          begin_section();
        } else if (scanner_.peek() != '%' && scanner_.peek() != '#') {
          read_line();
        }
      } catch (const BadLine& fault) {
        output_.bad_lines().add(scanner_.line(), fault.message());
      }
      scanner_.next_line();
    }
    end_section();
    if (!vertices_) scanner_.fail("there is no *Vertices line, which a Pajek network starts with");
    output_.check_declared_nodes(vertices_.value(), listed_ + edges_, vertices_line_);
    if (listed_ < vertices_.value()) output_.numbered_nodes(first_, vertices_.value());
  }

 private:
  enum class Section { kNone, kVertices, kEdges, kLists, kMatrix, kValues, kIgnored };

  // A word, or a string in double quotes.
  std::string token() {
    if (!scanner_.more_on_line() || !scanner_.take_if("\"")) return std::string(scanner_.word());
    std::string text;
    for (int c = scanner_.peek(); c != Scanner::kEnd && c != '\n' && c != '\r' && !scanner_.take_if("\"");
         c = scanner_.peek()) {
      scanner_.take_onto(text);
    }
    return text;
  }

  std::string vertex(std::string_view text) const {
    return std::to_string(node_number(text, vertices_.value(), first_));
  }

  void begin_section() {
    const std::string word(scanner_.word());
    const std::string keyword = lower(word.substr(1, word.find(':') - 1));
    // A partition or a vector has a *Vertices line of its own.
    if (keyword == "vertices" && std::exchange(awaits_count_, false)) {
      if (section_ == Section::kValues && parse_whole(scanner_.word()) != vertices_) section_ = Section::kIgnored;
      return;
    }
    end_section();
    section_line_ = scanner_.line();
    awaits_count_ = is_one_of(keyword, "partition vector permutation");
    if (vertices_ && !other_network_ && (keyword == "network" || keyword == "vertices")) {
      other_network_ = true;
      output_.reading().context.warn(Place(file_, scanner_.line()),
                                     "another network starts here; only the first is read");
    }
    if (other_network_ || is_one_of(keyword, "network permutation cluster hierarchy description")) {
      section_ = Section::kIgnored;
    } else if (keyword == "vertices") {
      begin_vertices();
    } else if (awaits_count_) {
      attribute_ = token();
      while (scanner_.more_on_line() && attribute_.size() < kLongestId) attribute_ += " " + token();
      section_ = vertices_ && output_.wants(attribute_) ? Section::kValues : Section::kIgnored;
    } else if (!is_one_of(keyword, "arcs edges arcslist edgeslist matrix")) {
      scanner_.fail(fmt::format("{} is not a section of a Pajek network; remove it", quote(word)));
    } else if (!vertices_) {
      scanner_.fail(fmt::format("{} comes before *Vertices; put that first", quote(word)));
    } else {
      output_.declare_direction(keyword.starts_with("arcs"));
      section_ = keyword == "matrix" ? Section::kMatrix : keyword.ends_with("list") ? Section::kLists : Section::kEdges;
    }
  }

  void begin_vertices() {
    const std::string_view count = scanner_.word();
    vertices_ = parse_whole(count);
    if (!vertices_) scanner_.fail(fmt::format("{} is not a number of vertices; mend the *Vertices line", quote(count)));
    vertices_line_ = scanner_.line();
    output_.check_declared_nodes(vertices_.value(), kMostDeclaredNodes, vertices_line_);
    first_mode_ = parse_whole(scanner_.word()).value_or(0);
    if (first_mode_ >= vertices_.value()) first_mode_ = 0;
    section_ = Section::kVertices;
  }

  // The matrix of a two-mode network has the first mode for rows and the second for columns.
  std::uint64_t matrix_rows() const { return first_mode_ > 0 ? first_mode_ : vertices_.value(); }
  std::uint64_t matrix_columns() const { return vertices_.value() - first_mode_; }

  void end_section() {
    const std::uint64_t found = std::exchange(cells_, 0);
    if (section_ != Section::kMatrix && section_ != Section::kValues) return;
    const std::uint64_t expected = section_ == Section::kMatrix ? matrix_rows() * matrix_columns() : vertices_.value();
    if (found == expected) return;
    fail_at(file_, section_line_,
            fmt::format("*Vertices calls for {} here, but there are {}; get the whole file, or mend the count",
                        counted(expected, "value"), with_commas(found)));
  }

  void read_line() {
    switch (section_) {
      case Section::kNone:
        scanner_.fail(
            fmt::format("{} stands before *Vertices, which a Pajek network starts with", quote(scanner_.word())));
      case Section::kVertices:
        return read_vertex();
      case Section::kEdges:
        return read_edge();
      case Section::kLists:
        return read_list();
      case Section::kMatrix:
        return read_cells();
      case Section::kValues:
        return read_values();
      case Section::kIgnored:
        return;
    }
  }

  // NUMBER [LABEL [X Y [Z]] [SHAPE] [KEY VALUE]...]
  void read_vertex() {
    const std::string_view number = scanner_.word();
    if (listed_ == 0 && number == "0") first_ = 0;  // as some other programs write it
    const std::uint64_t index = node_number(number, vertices_.value(), first_);
    NodeValues values;
    if (scanner_.more_on_line()) output_.set(values, "label", token());
    while (scanner_.more_on_line()) {
      const std::string key = token();
      if (is_one_of(key, "ellipse box diamond triangle cross empty house man woman")) {
        output_.set(values, "shape", key);
      } else if (!key.empty() && is_letter(key[0])) {
        output_.set(values, key, token());
      }
    }
    if (index == first_ + listed_) ++listed_;
    output_.node(std::to_string(index), scanner_.line(), values);
  }

  // The first word of a line of edges, after any relation's number, "2:".
  std::string source() {
    const std::string_view word = scanner_.word();
    return vertex(word.ends_with(':') ? scanner_.word() : word);
  }

  // SOURCE TARGET [WEIGHT] [KEY VALUE]... [TIMES]
  void read_edge() {
    const std::string from = source();
    const std::string to = vertex(scanner_.word());
    const std::string third(scanner_.word());
    const bool is_key = !third.empty() && is_letter(third[0]) && !parse_number(third) && scanner_.more_on_line();
    add_edge(from, to,
             third.empty() || is_key || third[0] == '[' ? std::nullopt : std::optional<std::string_view>(third));
  }

  void read_list() {
    const std::string from = source();
    while (scanner_.more_on_line()) {
      scanner_.take_if("-");  // the sign says how to draw the line
      add_edge(from, vertex(scanner_.word()), std::nullopt);
    }
  }

  void read_cells() {
    for (; scanner_.more_on_line(); ++cells_) {
      const std::string_view value = scanner_.word();
      if (cells_ >= matrix_rows() * matrix_columns() || parse_number(value) == 0) continue;
      add_edge(std::to_string(first_ + cells_ / matrix_columns()),
               std::to_string(first_ + first_mode_ + cells_ % matrix_columns()), value);
    }
  }

  void read_values() {
    for (; scanner_.more_on_line(); ++cells_) {
      NodeValues values;
      output_.set(values, attribute_, scanner_.word());
      if (cells_ < vertices_.value()) output_.node(std::to_string(first_ + cells_), scanner_.line(), values);
    }
  }

  void add_edge(std::string_view from, std::string_view to, std::optional<std::string_view> weight) {
    ++edges_;
    output_.edge(from, to, weight, scanner_.line());
  }

  const std::string& file_;
  Scanner scanner_;
  GraphOutput& output_;
  Section section_ = Section::kNone;
  std::uint64_t section_line_ = 0;
  std::optional<std::uint64_t> vertices_;
  std::uint64_t vertices_line_ = 0;
  std::uint64_t first_mode_ = 0;  // how many vertices it has; 0 in a one-mode network
  std::uint64_t first_ = 1;
  std::uint64_t listed_ = 0;  // the vertices up to this many have had a line
  std::uint64_t edges_ = 0;
  std::uint64_t cells_ = 0;  // values so far in this section
  std::string attribute_;    // the name of this partition or vector
  bool awaits_count_ = false;
  bool other_network_ = false;
};

void read_pajek(Stream& stream, GraphOutput& output) { PajekReader(stream, output).read(); }

bool looks_like_pajek(const Head& head) {
  return head.body.starts_with("*vertices") || head.body.starts_with("*network");
}

}  // namespace

const Format kPajek = {.title = "Pajek",
                       .names = "pajek net paj",
                       .extensions = "paj",
                       .has_signature = looks_like_pajek,
                       .read_graph = read_pajek,
                       .node_attributes = true};

}  // namespace tvgraph::formats

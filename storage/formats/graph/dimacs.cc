// The formats of the DIMACS and PACE challenges: "p PROBLEM NODES EDGES", then "e U V", "a U V WEIGHT" or "U V" for
// each edge, with nodes numbered from 1. A line that starts with "c" is a comment.
#include <fmt/format.h>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/format.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/graph/scanner.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

struct Problem {
  std::string kind;
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  std::uint64_t line = 0;
};

std::vector<Phrase> if_plain() { return {phrase("use {} if it is a plain edge list", option("format", "edges"))}; }

// The first word of the next line that is no comment; empty at the end.
std::string next_tag(Scanner& scanner) {
  for (scanner.skip_space(); scanner.peek() == 'c' || scanner.peek() == '%' || scanner.peek() == '#';
       scanner.skip_space())
    scanner.next_line();
  return std::string(scanner.word());
}

Problem read_problem(Scanner& scanner, GraphOutput& output) {
  const bool tagged = next_tag(scanner) == "p";
  Problem problem{.kind = lower(scanner.word()), .line = scanner.line()};
  const std::optional<std::uint64_t> nodes = parse_whole(scanner.word());
  const std::optional<std::uint64_t> edges = parse_whole(scanner.word());
  if (!tagged || !nodes || !edges) scanner.fail("DIMACS needs the line \"p PROBLEM NODES EDGES\" first", if_plain());
  if (is_one_of(problem.kind, "cnf wcnf sat")) scanner.fail("is a formula of logic, not a graph");
  output.check_declared_nodes(problem.nodes = *nodes, problem.edges = *edges, problem.line);
  return problem;
}

// An arc of a minimum-cost flow has its least flow, its capacity and its cost.
void read_edge(Scanner& scanner, std::string_view first, const Problem& problem, GraphOutput& output) {
  const std::uint64_t source = node_number(first, problem.nodes);
  const std::uint64_t target = node_number(scanner.word(), problem.nodes);
  const std::string weight(scanner.word());
  if (scanner.more_on_line() && !output.request().unweighted)
    throw BadLine("the edge has several numbers, and none is known to be its weight",
                  {phrase("use {} to ignore them", option("unweighted"))});
  output.edge(std::to_string(source), std::to_string(target),
              weight.empty() ? std::nullopt : std::optional<std::string_view>(weight), scanner.line());
}

void read_dimacs(Stream& stream, GraphOutput& output) {
  Scanner scanner(stream);
  const Problem problem = read_problem(scanner, output);
  if (problem.kind == "sp" && !output.request().unweighted && !output.request().distances)
    warn_of_distances(stream.name(), "a problem of shortest paths", output.reading());
  std::uint64_t edges = 0;
  for (std::string tag; scanner.next_line(), !(tag = next_tag(scanner)).empty();) {
    if (is_one_of(tag, "n v d x")) continue;  // of the nodes, or of how the graph was made
    try {
      if (tag != "e" && tag != "a" && !all_digits(tag))
        throw BadLine(fmt::format("{} starts no line of DIMACS", quote(tag)));
      ++edges;
      read_edge(scanner, all_digits(tag) ? tag : std::string(scanner.word()), problem, output);
    } catch (const BadLine& fault) {
      output.bad_lines().add(scanner.line(), fault.message());
    }
  }
  // Files for colouring disagree on whether an edge counts from both ends, and on whether it is listed so.
  if (edges != problem.edges && edges != 2 * problem.edges) {
    const std::string fault =
        fmt::format("the header declares {}, but the file has {}", counted(problem.edges, "edge"), with_commas(edges));
    if (2 * edges != problem.edges)
      fail_at(stream.name(), problem.line, fault, {"get the whole file", "mend the header"});
    output.reading().context.warn(Place(stream.name(), problem.line), fault + "; is it whole?");
  }
  output.numbered_nodes(1, problem.nodes);
}

bool has_problem_line(const Head& head) {
  for (std::string_view text = head.body; !text.empty();) {
    std::string_view line = take_line(text);
    const std::string_view tag = take_word(line);
    if (tag.empty() || tag.starts_with('c')) continue;
    const std::string_view kind = take_word(line);
    return tag == "p" && !kind.empty() && is_letter(kind[0]) && all_digits(take_word(line)) &&
           all_digits(take_word(line)) &&
           (is_one_of(kind, "edge edges col clq sp max min asn mat tw td cep ds cnf wcnf") || contains(text, "\ne "));
  }
  return false;
}

}  // namespace

const Format kDimacs = {
    .title = "DIMACS", .names = "dimacs", .has_signature = has_problem_line, .read_graph = read_dimacs};

}  // namespace tvgraph::formats

// METIS: "NODES EDGES [FORMAT [WEIGHTS]]", then a line for each node that lists its neighbours, numbered from 1.
#include <fmt/format.h>

#include <bit>
#include <vector>

#include "storage/base/phrase.h"
#include "storage/base/random.h"
#include "storage/base/text.h"
#include "storage/formats/format.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/graph/scanner.h"
#include "storage/formats/table/chunks.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

struct Header {
  std::uint64_t nodes = 0;
  std::uint64_t edges = 0;
  std::uint64_t node_values = 0;  // the size and the weights that stand before a node's neighbours
  bool edge_weights = false;
};

// FORMAT is three digits, each 0 or 1: whether there are node sizes, node weights and edge weights.
std::optional<Header> parse_header(std::string_view line) {
  std::vector<std::uint64_t> numbers;
  for (std::string_view word; numbers.size() <= 4 && !(word = take_word(line)).empty();) {
    const std::optional<std::uint64_t> number = parse_whole(word);
    if (!number) return std::nullopt;
    numbers.push_back(*number);
  }
  if (numbers.size() < 2 || numbers.size() > 4) return std::nullopt;
  numbers.resize(4);
  const std::uint64_t format = numbers[2];
  if (format > 111 || format / 10 % 10 > 1 || format % 10 > 1 || numbers[3] > kMostColumns) return std::nullopt;
  const std::uint64_t node_weights = format / 10 % 10 * std::max<std::uint64_t>(numbers[3], 1);
  return Header{numbers[0], numbers[1], format / 100 + node_weights, format % 10 == 1};
}

// Checks in constant memory that each edge is listed from both ends: their hashes then cancel.
class Mutuality {
 public:
  void add(std::uint64_t from, std::uint64_t to, double weight = 1) {
    if (from == to) {
      ++loops_;
      return;
    }
    const std::uint64_t hash =
        mix(mix(std::min(from, to) << 32 ^ std::max(from, to)) + std::bit_cast<std::uint64_t>(weight));
    balance_ += from < to ? hash : 0 - hash;
    ++arcs_;
  }
  bool holds() const { return balance_ == 0; }
  std::uint64_t arcs() const { return arcs_; }
  // Programs disagree on whether a loop is listed once or twice, and on whether it counts.
  bool makes(std::uint64_t edges) const { return arcs_ % 2 == 0 && edges >= arcs_ / 2 && edges <= arcs_ / 2 + loops_; }

 private:
  std::uint64_t balance_ = 0;
  std::uint64_t arcs_ = 0;
  std::uint64_t loops_ = 0;
};

// Each edge is sent from its lower end only, so that it is not counted as a duplicate.
void read_neighbours(Scanner& scanner, const Header& header, std::uint64_t node, Mutuality& mutuality,
                     GraphOutput& output) {
  const std::string id = std::to_string(node);
  output.node(id, scanner.line());
  for (std::uint64_t i = 0; i < header.node_values; ++i) {
    const std::string_view value = scanner.word();
    if (!parse_number(value))
      throw BadLine(fmt::format("{} is not the node weight that the header announces", quote(value)));
  }
  while (scanner.more_on_line()) {
    const std::uint64_t neighbour = node_number(scanner.word(), header.nodes);
    const std::optional<std::string_view> weight = header.edge_weights ? std::optional(scanner.word()) : std::nullopt;
    if (weight && weight->empty()) throw BadLine(fmt::format("the neighbour {} has no weight", neighbour));
    mutuality.add(node, neighbour, weight && !output.request().unweighted ? parse_number(*weight).value_or(0) : 1);
    if (neighbour >= node) output.edge(id, std::to_string(neighbour), weight, scanner.line());
  }
}

std::vector<Phrase> remedies() {
  return {"get the whole file", phrase("use {} if it is a plain edge list", option("format", "edges"))};
}

void read_metis(Stream& stream, GraphOutput& output) {
  Scanner scanner(stream);
  for (scanner.skip_space(); scanner.peek() == '%'; scanner.skip_space()) scanner.next_line();
  const std::uint64_t header_line = scanner.line();
  std::string text;
  while (scanner.more_on_line() && text.size() < kKiB) text.append(text.empty() ? "" : " ").append(scanner.word());
  const std::optional<Header> header = parse_header(text);
  if (!header)
    scanner.fail(fmt::format("{} is not a METIS header, \"NODES EDGES [FORMAT [WEIGHTS]]\"", quote(text)), remedies());
  output.check_declared_nodes(header->nodes, kMostDeclaredNodes, header_line);

  Mutuality mutuality;
  std::uint64_t nodes = 0;
  for (scanner.next_line(); scanner.peek() != Scanner::kEnd; scanner.next_line()) {
    const bool empty = !scanner.more_on_line();
    if (scanner.peek() == '%' || (empty && nodes == header->nodes)) continue;
    if (++nodes > header->nodes) {
      scanner.fail(fmt::format("the header declares {}, but there are more lines", counted(header->nodes, "node")),
                   remedies());
    }
    try {
      read_neighbours(scanner, *header, nodes, mutuality, output);
    } catch (const BadLine& fault) {
      output.bad_lines().add(scanner.line(), fault.message());
    }
  }

  const auto fail = [&](const std::string& what) { fail_at(stream.name(), header_line, what, remedies()); };
  if (nodes < header->nodes) {
    fail(
        fmt::format("the header declares {}, but the file has {}", counted(header->nodes, "node"), with_commas(nodes)));
  }
  if (output.bad_lines().count() > 0) return;
  if (!mutuality.makes(header->edges)) {
    fail(fmt::format("the header declares {}, each listed from both ends, but the lists hold {}",
                     counted(header->edges, "edge"), counted(mutuality.arcs(), "neighbour")));
  }
  if (!mutuality.holds()) fail("an edge is not listed alike from both of its ends, as METIS requires");
}

// METIS has no mark of its own: this is whether the lines are the mutual neighbour lists that a first line declares.
// `head` is the first lines of a file, and `whole` says that it has no others.
bool looks_like_metis(std::string_view head, bool whole) {
  std::optional<Header> header;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> arcs;
  std::uint64_t nodes = 0;
  while (!head.empty()) {
    std::string_view line = trim(take_line(head));
    if (line.starts_with('%') || (line.empty() && header && nodes == header->nodes)) continue;
    if (!header) {
      if (header = parse_header(line); !header) return false;
      continue;
    }
    if (++nodes > header->nodes) return false;
    for (std::uint64_t i = 0; i < header->node_values && !line.empty(); ++i) take_word(line);
    while (!line.empty()) {
      const std::uint64_t neighbour = parse_whole(take_word(line)).value_or(0);
      if (neighbour < 1 || neighbour > header->nodes || neighbour == nodes) return false;
      if (header->edge_weights && take_word(line).empty()) return false;
      arcs.emplace_back(nodes, neighbour);
    }
  }
  Mutuality seen;
  for (const auto& [from, to] : arcs) {
    if (to <= nodes) seen.add(from, to);
  }
  return seen.arcs() > 0 && seen.holds() && (!whole || (nodes == header->nodes && seen.makes(header->edges)));
}

bool is_likely_metis(const Head& head) {
  const std::size_t numbers = head.leading_numbers();
  if (numbers < 2 || numbers > 4 || is_one_of(head.extension, "csv tsv edges edgelist el e")) return false;
  return is_one_of(head.extension, "graph metis chaco") ||
         looks_like_metis(head.whole ? head.raw : whole_lines(head.raw), head.whole);
}

}  // namespace

const Format kMetis = {
    .title = "METIS", .names = "metis chaco", .is_likely = is_likely_metis, .read_graph = read_metis};

}  // namespace tvgraph::formats

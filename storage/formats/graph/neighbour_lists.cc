// Two formats with a line for each node: adjacency lists, "NODE NEIGHBOUR ...", as NetworkX writes them, and
// Cytoscape's SIF, "NODE RELATION NEIGHBOUR ...".
#include <map>
#include <set>

#include "storage/base/phrase.h"
#include "storage/base/text.h"
#include "storage/formats/format.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/graph/scanner.h"
#include "storage/formats/sniff/name_words.h"
#include "storage/formats/table/chunks.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using Lines = std::vector<std::string_view>;

// What may stand between numbers in a list that a person or a program has written: "1: [2, 3]".
constexpr std::string_view kBetweenNumbers = " \t,;:[]\"";

bool is_comment(std::string_view line) { return line.starts_with('#') && (line.size() == 1 || !is_letter(line[1])); }

Lines first_lines(std::string_view text) {
  constexpr std::size_t kMostLines = 500;
  Lines lines;
  while (!text.empty() && lines.size() < kMostLines) {
    const std::string_view line = trim(take_line(text));
    if (!line.empty() && !line.starts_with('#')) lines.push_back(line);
  }
  return lines;
}

// Where a file has tabs or commas, blanks are part of its ids.
std::string_view separators_of(const Lines& lines, bool sif) {
  const auto any_has = [&](std::string_view marks) {
    return std::any_of(lines.begin(), lines.end(),
                       [&](std::string_view line) { return line.find_first_of(marks) != kNowhere; });
  };
  if (sif) return any_has("\t") ? "\t" : " ";
  const auto is_numbers = [](std::string_view line) {
    return std::all_of(line.begin(), line.end(), [](char c) {
      return is_digit(c) || contains(kBetweenNumbers, {&c, 1});
    });
  };
  if (!lines.empty() && std::all_of(lines.begin() + (lines.size() > 1 ? 1 : 0), lines.end(), is_numbers))
    return kBetweenNumbers;
  // One id with a comma in it does not make a file comma-separated.
  const auto has_mark = [](std::string_view line) {
    return line.find_first_of("\t,;") != kNowhere || !contains(line, " ");
  };
  return 10 * std::count_if(lines.begin(), lines.end(), has_mark) >= 9 * std::ssize(lines) ? "\t,;" : " \t";
}

// The line's next id; empty at its end.
std::string take_id(Scanner& scanner, std::string_view separators) {
  const auto at_separator = [&] { return separators.find(static_cast<char>(scanner.peek())) != kNowhere; };
  const auto at_end = [&] { return scanner.peek() == Scanner::kEnd || is_line_end(static_cast<char>(scanner.peek())); };
  while (scanner.more_on_line() && at_separator()) scanner.take();
  std::string id;
  if (scanner.at("# ")) return id;
  if (scanner.take_if("\"")) {
    while (!at_end() && !scanner.take_if("\"")) scanner.take_onto(id);
  }
  while (!at_end() && !at_separator()) scanner.take_onto(id);
  return std::string(trim(id));
}

void read_lists(Stream& stream, GraphOutput& output, bool sif) {
  const Lines lines = first_lines(stream.peek(Stream::kBlock));
  const std::string_view separators = separators_of(lines, sif);
  const auto has_colon = [&](std::string_view line) {
    return line.substr(0, line.find_first_of(separators)).ends_with(':');
  };
  const bool colons = !sif && !lines.empty() && std::all_of(lines.begin(), lines.end(), has_colon);
  Scanner scanner(stream);
  bool first = true;
  for (scanner.skip_space(); scanner.peek() != Scanner::kEnd; scanner.next_line(), scanner.skip_space()) {
    const std::uint64_t line = scanner.line();
    if (!sif && scanner.peek() == '#') continue;
    std::string node = take_id(scanner, separators);
    if (node.empty() || is_comment(node)) continue;
    if (colons && node.ends_with(':')) node.pop_back();
    std::string next = take_id(scanner, separators);
    if (std::exchange(first, false) && !sif && is_column_name(node) &&
        (next.starts_with("neighbo") || (separators == kBetweenNumbers && !all_digits(next)))) {
      output.remark("the first line is a header");
      continue;
    }
    if (next.empty()) output.node(node, line);
    const bool has_relation = sif && !next.empty();
    const std::string relation = has_relation ? std::exchange(next, take_id(scanner, separators)) : "";
    if (has_relation && next.empty())
      output.bad_lines().add(line,
                             {.fault = "the line has two names, and SIF needs a relation between them",
                              .remedies = {phrase("if it is a plain edge list, use {}", option("format", "edges"))}});
    for (; !next.empty(); next = take_id(scanner, separators)) {
      if (!sif && next.starts_with('{'))
        scanner.fail(quote(next) + " starts attributes, which an adjacency list has none of",
                     {"write it as an edge list"});
      has_relation ? output.typed_edge(node, relation, next, line) : output.edge(node, next, std::nullopt, line);
    }
  }
}

std::vector<Lines> first_rows(const Head& head, bool sif) {
  const Lines lines = first_lines(head.whole ? head.raw : whole_lines(head.raw));
  const std::string_view separators = separators_of(lines, sif);
  std::vector<Lines> rows;
  for (std::string_view line : lines) {
    Lines row;
    for (line = line.substr(0, line.find(" # ")); !line.empty();) {
      const std::string_view id = line.substr(0, line.find_first_of(separators));
      if (!trim(id).empty()) row.push_back(trim(id));
      line.remove_prefix(std::min(id.size() + 1, line.size()));
    }
    if (!row.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

// Lines of many lengths, each about another node, that list nothing but nodes.
bool is_likely_adjacency(const Head& head) {
  if (head.lowered.starts_with('%')) return false;
  const std::vector<Lines> rows = first_rows(head, false);
  std::map<std::size_t, std::size_t> widths;
  std::set<std::string_view> nodes;
  for (const Lines& row : rows) {
    ++widths[row.size()];
    if (!nodes.insert(row[0].substr(0, row[0].size() - (row[0].ends_with(':') ? 1 : 0))).second) return false;
  }
  const auto by_networkx = contains(head.lowered.substr(0, kKiB), "\n# gmt ");
  const auto is_common = [&](const auto& width) { return 10 * width.second > 6 * rows.size(); };
  if (!by_networkx &&
      (widths.size() < 3 || widths.rbegin()->first < 4 || std::any_of(widths.begin(), widths.end(), is_common)))
    return false;
  std::size_t neighbours = 0;
  std::size_t known = 0;
  for (const Lines& row : rows) {
    neighbours += row.size() - 1;
    known += std::count_if(row.begin() + 1, row.end(), [&](std::string_view id) {
      return nodes.contains(id) || (all_digits(id) && all_digits(row[0]));
    });
  }
  // Empty cells make the rows of a table or a matrix look uneven too.
  const bool has_gaps = contains(head.raw, ",,") || contains(head.raw, ";;") || contains(head.raw, "\t\t");
  return by_networkx || (10 * known >= 9 * neighbours && !has_gaps);
}

// By Cytoscape's own names for relations.
bool is_likely_sif(const Head& head) {
  const std::vector<Lines> rows = first_rows(head, true);
  const auto is_lone = [](const Lines& row) { return row.size() == 1; };
  const auto is_relation = [](const Lines& row) {
    return row.size() > 2 && is_one_of(row[1], "pp pd pr rc cr gl pm mp");
  };
  const auto names_node = [](const Lines& row) {
    return row.size() > 2 && all_digits(row[0]) == all_digits(row[2]) && (all_digits(row[2]) || !parse_number(row[2]));
  };
  return std::any_of(rows.begin(), rows.end(),
                     [&](const Lines& row) { return is_relation(row) && row[1][0] == 'p'; }) &&
         std::all_of(rows.begin(), rows.end(),
                     [&](const Lines& row) { return is_lone(row) || (is_relation(row) && names_node(row)); });
}

}  // namespace

const Format kSif = {.title = "SIF",
                     .names = "sif",
                     .extensions = "sif",
                     .is_likely = is_likely_sif,
                     .read_graph = [](Stream& stream, GraphOutput& output) { read_lists(stream, output, true); }};

const Format kAdjacencyList = {
    .title = "an adjacency list",
    .names = "adjlist",
    .extensions = "adjlist",
    .is_likely = is_likely_adjacency,
    .read_graph = [](Stream& stream, GraphOutput& output) { read_lists(stream, output, false); }};

}  // namespace tvgraph::formats

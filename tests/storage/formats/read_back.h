#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/formats/files.h"
#include "tvgraph/options.h"

// Reads a file as the program would, and returns everything that came of it in a form that is easy to compare.
namespace tvgraph::testing {

using Lines = std::vector<std::string>;

struct Outcome {
  Lines rows;         // "a|b" or "a|b|2.5" for an edge, "a|red" for a label, "red|0.5" for a share, or an id
  Lines nodes;        // all that a graph names, sorted
  std::string notes;  // a line each, like the two below without the scratch directory's path
  std::string warnings;
  std::string error;  // starts with "usage: " for a UsageError
  std::uint64_t skipped = 0;
};

// How Outcome::rows spells an edge.
std::string edge_row(std::string_view source, std::string_view target, double weight = 1);

Outcome read_edge_paths(const std::vector<std::string>& paths, const EdgeFileOptions& options = {},
                        unsigned threads = 1);

// `name` is that of the file, and may go on with a member of it.
Outcome read_edges(std::string_view content, const EdgeFileOptions& options = {}, std::string_view name = "f",
                   unsigned threads = 1);
Outcome read_labels(std::string_view content, const LabelFileOptions& options = {}, std::string_view name = "f",
                    const Lines& graph = {});
// A row is "a age=31 city=Oslo", without its zeros and the cycles of its times; a matrix's columns go by their numbers.
Outcome read_features(std::string_view content, FeatureFileOptions options = {}, const ColumnOptions& columns = {});
Outcome read_nodes(std::string_view content);
Outcome read_shares(std::string_view content);

// A file that must be refused, and a part of the message.
struct Refusal {
  std::string content;
  std::string message;
};

void expect_refusals(const std::vector<Refusal>& refusals, const std::function<Outcome(const std::string&)>& read);
void expect_refused_edges(const std::vector<Refusal>& refusals, const EdgeFileOptions& options = {});

// Fails the test unless `text` holds `part`.
void expect_says(const std::string& text, const std::string& part);
// Fails the test unless the file was read with a warning that holds `part`; if that is empty, with none.
void expect_warning(const Outcome& outcome, const std::string& part);
// Fails the test unless the file was read, and gave those rows.
void expect_rows(const Outcome& outcome, const Lines& rows);

std::string repeated(std::string_view text, std::size_t times);

}  // namespace tvgraph::testing

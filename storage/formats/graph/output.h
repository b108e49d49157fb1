#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/formats/cells/numbers.h"
#include "storage/formats/reading.h"
#include "storage/ingest/edge_source.h"
#include "storage/store/label_source.h"

namespace tvgraph::formats {

class Renamer;

// What is wanted from a graph file: its edges, or its nodes' labels.
struct GraphRequest {
  const EdgeSink* edges = nullptr;
  const LabelSink* labels = nullptr;
  bool unweighted = false;
  std::string weight_attribute;  // empty for the usual one
  std::string label_attribute;
  std::string id_attribute;  // what to call nodes by, in place of their ids
  bool bipartite = false;
  bool distances = false;  // the weights will be taken as such
};

// The attributes of a node that were asked for.
struct NodeValues {
  std::optional<std::string> label;
  std::optional<std::string> name;
};

// Where the reader of a graph format puts what it finds. It checks ids and weights, and passes on what was asked for.
class GraphOutput {
 public:
  GraphOutput(std::string file, GraphRequest request, Reading& reading);
  ~GraphOutput();

  Reading& reading() const { return reading_; }
  const GraphRequest& request() const { return request_; }
  BadLines& bad_lines() { return bad_; }

  void read_numbers_as(const NumberColumn& numbers) { numbers_ = numbers; }
  // Whether an edge attribute of that name is the weight.
  bool is_weight(std::string_view attribute) const;
  // Whether a node attribute of that name is wanted. The name is remembered, for the message when none is.
  bool wants(std::string_view attribute);
  void set(NodeValues& values, std::string_view attribute, std::string_view value);

  // A node may be given again, with other attributes.
  void node(std::string_view id, std::uint64_t line, const NodeValues& values = {});
  // An edge with no weight weighs 1.
  void edge(std::string_view source, std::string_view target, std::optional<std::string_view> weight,
            std::uint64_t line);
  // One of that type, with no weight.
  void typed_edge(std::string_view source, std::string_view type, std::string_view target, std::uint64_t line);
  // Whether the edges from now on have a direction.
  void declare_direction(bool directed);
  // For a format of numbers, whose nodes have no attributes.
  void edge(std::string_view source, std::string_view target, double weight, std::uint64_t line);
  // Declares the nodes `prefix` + first, ... of a format that numbers them.
  void numbered_nodes(std::uint64_t first, std::uint64_t count, std::string_view prefix = {});

  // Throws unless a header on `line` may declare that many nodes, for a file that has at most that many edges.
  void check_declared_nodes(std::uint64_t nodes, std::uint64_t edges, std::uint64_t line) const;

  // Adds to what finish() says of how the file was read.
  void remark(std::string_view text);
  // For a reader that sends its edges to the sink itself.
  void count_edges(std::uint64_t edges, bool weighted);
  void finish(std::string_view format);

 private:
  void send_edge(std::string_view source, std::string_view target, double weight);
  void flush();
  std::string describe_weights() const;
  [[noreturn]] void fail_no_attribute(const std::string& name, std::string_view option_name) const;

  std::string file_;
  GraphRequest request_;
  Reading& reading_;
  BadLines bad_;
  NumberColumn numbers_;
  EdgeBatch batch_;
  std::unique_ptr<Renamer> renamer_;
  std::vector<std::string> attributes_;  // the first few that nodes have
  std::string remarks_;
  std::uint64_t edges_ = 0;
  std::uint64_t weighted_edges_ = 0;
  bool label_found_ = false;
  bool name_found_ = false;
};

// The number from `first` to `first + count - 1` that `text` spells. Throws BadLine if there is none.
std::uint64_t node_number(std::string_view text, std::uint64_t count, std::uint64_t first = 1);

}  // namespace tvgraph::formats

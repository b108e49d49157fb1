#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

namespace tvgraph {

// What a result says of a node.
struct NodeResult {
  std::string_view label;  // empty if it has none
  std::optional<float> confidence;
  std::string_view status;  // empty if there is no result
};

// Spells a graph as the readers read it back: all its nodes, then each edge once. It holds one buffer, which it hands
// to `output` when full. node() and edge() throw InputError for text that the format has no way to write.
class GraphWriter {
 public:
  using Output = std::function<void(std::string_view)>;

  struct Options {
    bool weighted = false;
    bool labelled = false;
    bool numeric_labels = false;
  };

  virtual ~GraphWriter() = default;

  virtual void node(std::string_view id, const NodeResult& result) = 0;
  virtual void edge(std::string_view source, std::string_view target, float weight) = 0;
  virtual void finish() = 0;
};

std::unique_ptr<GraphWriter> make_graphml_writer(GraphWriter::Options options, GraphWriter::Output output);
std::unique_ptr<GraphWriter> make_dot_writer(GraphWriter::Options options, GraphWriter::Output output);

}  // namespace tvgraph

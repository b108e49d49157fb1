// GraphML: <key> declares an attribute, and <data> gives it a value. Nested graphs are read as one, and ports ignored.
#include "storage/formats/format.h"
#include "storage/formats/graph/output.h"
#include "storage/formats/graph/xml_graph.h"
#include "storage/formats/text/ascii.h"

namespace tvgraph::formats {
namespace {

using Owner = XmlGraph::Owner;

class GraphmlHandler final : public XmlHandler {
 public:
  explicit GraphmlHandler(GraphOutput& output) : output_(output), graph_(output) {}

  bool start(const XmlTag& tag) override {
    if (data_depth_ > 0) {
      ++data_depth_;
      return tag.name == "NodeLabel" && in_item() && graph_.wants("label");  // where yEd keeps a node's text
    }
    if (tag.name == "data") {
      data_depth_ = 1;
      attribute_ = graph_.name_of(tag["key"]);
      return in_item() && graph_.wants(attribute_);
    }
    is_item_.push_back(tag.name == "node" || tag.name == "edge");
    if (is_item_.back()) graph_.open(tag.name == "node" ? Owner::kNode : Owner::kEdge, tag);
    if (tag.name == "key") declare(tag);
    if (tag.name == "graph") output_.declare_direction(tag["edgedefault"] == "directed");
    if (tag.name == "hyperedge") output_.bad_lines().add(tag.line, "a hyperedge cannot be read; write it as edges");
    if (tag.name == "locator")
      throw BadLine("a <locator> points to another document, which is never read; put its graph here");
    return tag.name == "default";
  }

  void end(std::string_view name, std::string_view text) override {
    // A value on a line of its own is only indented.
    if (text.starts_with('\n') && !trim(text).empty() && is_blank(text.back())) text = trim(text);
    if (data_depth_ > 0) {
      --data_depth_;
      if (in_item() && data_depth_ == 0) graph_.set(attribute_, text);
      if (in_item() && name == "NodeLabel" && !trim(text).empty()) graph_.set("label", text);
      return;
    }
    if (name == "default" && for_nodes_) graph_.set_default(Owner::kNode, key_, text);
    if (name == "default" && for_edges_) graph_.set_default(Owner::kEdge, key_, text);
    if (is_item_.back()) graph_.close();
    is_item_.pop_back();
  }

 private:
  bool in_item() const { return is_item_.back(); }

  void declare(const XmlTag& tag) {
    const std::string_view domain = tag.find("for").value_or("all");
    key_ = tag["id"];
    for_nodes_ = domain == "node" || domain == "all";
    for_edges_ = domain == "edge" || domain == "all";
    if (for_nodes_) graph_.declare(Owner::kNode, key_, tag["attr.name"]);
    if (for_edges_) graph_.declare(Owner::kEdge, key_, tag["attr.name"]);
  }

  GraphOutput& output_;
  XmlGraph graph_;
  std::vector<bool> is_item_;   // for each open element outside <data>: whether it is a node or an edge
  std::size_t data_depth_ = 0;  // <data> may hold any XML
  std::string attribute_;
  std::string key_;
  bool for_nodes_ = false;
  bool for_edges_ = false;
};

void read_graphml(Stream& stream, GraphOutput& output) {
  GraphmlHandler handler(output);
  read_xml(stream, "graphml", handler);
}

bool looks_like_graphml(const Head& head) { return head.xml_root() == "graphml"; }

}  // namespace

const Format kGraphml = {.title = "GraphML",
                         .names = "graphml",
                         .extensions = "graphml",
                         .has_signature = looks_like_graphml,
                         .read_graph = read_graphml,
                         .make_writer = make_graphml_writer,
                         .node_attributes = true,
                         .edge_attributes = true};

}  // namespace tvgraph::formats
